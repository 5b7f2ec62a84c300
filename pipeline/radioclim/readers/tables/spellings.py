"""The names that columns go by. Where two claim one meaning, the earlier spelling wins."""

USUAL = {
    "station": "station, station id, stationid, station code, stations id, station number, "
    "station no, stid, stn, stn id, site id, site code, wmo, wmo id, wmo code, wmo index, icao, "
    "wsi, staid, gauge id, site, gauge, id, code, stotis, stanice",
    "name": "station name, site name, name, town, city, place, location, locality, nom, fid",
    "time": "time, datetime, date time, timestamp, time stamp, date and time, valid, valid time, "
    "obs time, observation time, observed, observed at, local time, utc, laikas",
    "date": "date, obs date, datum, data",
    "year": "year, yr, yyyy",
    "month": "month, mon, mo, mm",
    "day": "day, dd",
    "day_of_year": "day of year, doy, julian day, jday, yday",
    "hour": "hour, hh",
    "minute": "minute, min",
    "second": "second",
    "time_zone": "time zone, timezone, tz, tz cd, utc offset",
    "latitude": "latitude, lat, platuma, breite",
    "longitude": "longitude, lon, long, lng, ilguma",
    "x": "x, easting, east, x coord",
    "y": "y, northing, north, y coord",
    "elevation_m": "elevation, elev, altitude, alt, station height, station elevation, height, z",
    "temperature_c": "temperature, air temperature, temp, air temp, mean temperature, mean temp, "
    "temp avg, temp mean, avg temp, average temperature, temperature 2m, t2m, tair, tmean, tavg, "
    "tas, ta, t",
    "dew_point_c": "dew point, dewpoint, dew point temperature, dewpoint temperature, "
    "dew point temp, dew point 2m, dew, dewp, dwpt, d2m, td",
    "humidity_pct": "humidity, relative humidity, rel humidity, rel hum, "
    "relative humidity 2m, rh, relh, rhum, hum, hurs",
    "pressure_hpa": "station pressure, station level pressure, surface pressure, "
    "surface air pressure, qfe, stp, pressure, air pressure, atmospheric pressure, "
    "barometric pressure, press, pres, p",
    "sea_level_pressure_hpa": "sea level pressure, sealevel pressure, mean sea level pressure, "
    "air pressure at mean sea level, air pressure at sea level, pressure at sea level, "
    "pressure msl, msl pressure, slp, mslp, msl, pmsl, qff",
    "qnh_hpa": "qnh, altimeter, altimeter setting",
    "visibility_km": "visibility, visibility in air, horizontal visibility, vis, visib, vsby",
    "cloud_base_m": "cloud base, cloud base height, cloudbase, cloud height, cbh",
    "rain_mm": "rain, rainfall, precipitation, precip, prcp, rain amount, rainfall amount, "
    "precipitation amount, lwe thickness of precipitation amount, thickness of rainfall amount, "
    "total precipitation, total precip, total rain, rain total, precipitation sum, rr, "
    "krituliai, srazky",
    "rain_period_min": "rain period",
    "rain_rate_mm_h": "rain rate, rainfall rate, rain intensity, precipitation rate, "
    "precipitation flux, intensity",
    "integration_min": "integration, integration time",
    "percent": "percent",
    "visibility_censored": "visibility censored",
    "sky_clear": "sky clear",
}

#: Rarer names, and those of other languages. A doubt about such a column refuses no file.
RARER = {
    "station": "ghcn id, site no, site number, station abbr, climate id, gauge no, gauge number, "
    "station identifier, stn no, id wmo, codigo wmo, codigo, codigo estacao, cod estacao, "
    "indicativo, estacion, estacao, stazione, stacja, stasiun, istasyon, poste, stationsnummer, "
    "codigo estacion, id climatologique, climate identifier, istasyon no, stasjon, "
    "station nr, source id, станция, индекс вмо, 站号, 区站号, 地点, 지점",
    "name": "gauge name, nombre, nome, nama stasiun, stationsname, stationsnamn, nazwa, nazev, "
    "pavadinimas, nombre estacion, nome estacao, nom de la station, istasyon adi, naam, navn, "
    "название, 站名, 지점명",
    "time": "date heure, fecha hora, fecha y hora, data hora, data ora, datum zeit, datum uhrzeit, "
    "zeitstempel, zeit, uhrzeit, hora, heure, ora, tid, tijd, czas, cas, waktu, время, "
    "datahora, reference time, ob time, ob end time, timestamps, measurement time, "
    "дата и время, 时间, 日時, 年月日時, 일시",
    "date": "yyyymmdd, yyyymm, observation date, fecha, tanggal, tarih, dato, ngay, дата, 日期, "
    "年月日, 날짜",
    "year": "jahr, ano, anos, annee, anno, rok, metai, jaar, tahun, yıl, yil, yy, год, 年",
    "month": "monat, mes, meses, mois, mese, miesiac, mesic, menuo, maand, bulan, ay, месяц, 月",
    "day": "dy, dia, jour, giorno, dzien, diena, dag, tag, gun, den, день, 日",
    "hour": "stunde, godzina, hodina, valanda, uur, saat, jam, час",
    "minute": "minuto, minuta",
    "time_zone": "zeitzone, zona horaria, fuso horario, fuseau horaire, часовой пояс",
    "latitude": "latitud, latitudine, breitengrad, geogr breite, szerokosc, lintang, enlem, "
    "station latitude, широта, 纬度, 緯度",
    "longitude": "longitud, longitudine, lange, laenge, langengrad, geogr lange, geogr laenge, "
    "dlugosc, bujur, boylam, station longitude, долгота, 经度, 経度",
    "elevation_m": "height above sea level, station altitude, altitud, elevacion, altitudine, "
    "quota, hohe, hoehe, stationshohe, stationshoehe, wysokosc, nadmorska vyska, aukstis, "
    "elevasi, rakım, высота, 海拔, 標高",
    "temperature_c": "dry bulb, dry bulb temperature, airtemp, air t, temperatura, temperatur, "
    "lufttemperatur, temperatura do ar, temperatura do ar bulbo seco, temperatura del aire, "
    "temperature de l air, temperatuur, teplota, oro temperatura, suhu, sıcaklık, температура, "
    "температура воздуха, 气温, 温度, 気温, 기온, 평균기온, nhiet đo, sicaklik, ilman lampotila",
    "dew_point_c": "dewpt, dew pt, tdew, taupunkt, taupunkttemperatur, punto de rocio, "
    "ponto de orvalho, temperatura do ponto de orvalho, point de rosee, punto di rugiada, "
    "dauwpunt, rosny bod, rasos taskas, точка росы, 露点温度",
    "humidity_pct": "humedad, humedad relativa, umidade, umidade relativa, "
    "umidade relativa do ar, humidite, humidite relative, umidita, umidita relativa, feuchte, "
    "luftfeuchte, luftfeuchtigkeit, relative feuchte, wilgotnosc, vlhkost, dregme, "
    "santykine dregme, kelembapan, влажность, относительная влажность, 相对湿度, 相対湿度, 湿度, "
    "습도, đo am, hum rel, luftfuktighet, relativ luftfuktighet, luchtvochtigheid",
    "vapour_pressure_hpa": "vapour pressure, vapor pressure, water vapour pressure, "
    "water vapor pressure, water vapor partial pressure in air, vappr, dampfdruck, "
    "tension de vapeur, presion de vapor, pressao de vapor",
    "pressure_hpa": "stn press, stn pressure, absolute pressure, abs pressure, "
    "pression a la station, 현지기압, pression station, "
    "presion en la estacion, pressao atmosferica ao nivel da estacao, 現地気圧, presion, "
    "presion atmosferica, pressao, pressao atmosferica, pression, pressione, luftdruck, cisnienie, "
    "tlak, slegis, давление, barometer, bp, 气压",
    "sea_level_pressure_hpa": "pression mer, presion a nivel del mar, pressao ao nivel do mar, "
    "давление на уровне моря, 海面気圧, 해면기압",
    "visibility_km": "visibilidad, visibilidade, visibilite, sichtweite, matomumas, видимость",
    "rain_mm": "ppt, prec, pcp, pcpn, prcp amt, hauteur de precip, nedbor, "
    "precipitation height, precipitation depth, rain depth, rainfall depth, "
    "precipitacion, precipitacao, precipitations, precipitazione, precipitazioni, "
    "lluvia, chuva, pluie, pioggia, niederschlag, niederschlagshohe, regen, neerslag, nederbord, "
    "nederbordsmangd, nedbør, opad, opady, suma opadow, uhrn srazek, krituliu kiekis, "
    "curah hujan, yagıs, yagis, luong mưa, sademaara, csapadek, oborine, padavine, zrazky, "
    "precipitatii, осадки, количество осадков, опади, 降水量, 降雨量, 雨量, 강수량, 일강수량",
    "rain_period_min": "period over which rainfall was measured, accumulation period, period",
    "rain_rate_mm_h": "precip rate, precipitation intensity, rainfall intensity",
}
#: How many of the first spellings of pressure, in each table, say that it is the station's.
CLEAR_PRESSURES = (6, 10)

#: Words that leave a variable what it is, as in "Temp Out" or "Daily rainfall".
NEUTRAL = (
    "air, out, outdoor, outside, mean, avg, average, smp, tot, total, sum, amount, value, "
    "observed, hourly, daily, monthly, 2m, cumulative, cum, accumulated, accum, horario, horaria, "
    "diaria, media, mensual, mensal, moyenne, mittel, summe, accumulation, acumulada, acumulado, "
    "cumul, cumulata, toplam, since, midnight, today, gauge"
)
#: Labels of a row or column that sums up the others.
SUMMARIES = (
    "total, totals, sum, mean, means, average, averages, avg, annual, min, max, minimum, maximum, "
    "median, normal, normals, std, sd, stdev, highest, lowest, subtotal, grand total, summe, "
    "gesamt, mittel, mittelwert, moyenne, media, promedio, suma, soma, totale, anual, prumer, "
    "celkem, srednia, vidurkis, is viso, jumlah, rata rata, toplam, ortalama, итого, всего, "
    "сумма, среднее, 合计, 合計, 平均"
)

#: Parts of names that hint at a variable. The first that fits counts.
HINTS = {
    "dew_point_c": r"dew|dwp|\btd\b|taupunkt|rocio|orvalho|rosee",
    "vapour_pressure_hpa": r"vapou?r|vapp|dampf",
    "humidity_pct": r"hum|\brh|feucht|umid|vlhk|wilg|влажн",
    "sea_level_pressure_hpa": r"slp|\bmsl\b|sea level pres|pres.*sea level",
    "pressure_hpa": r"\bpres(?!ent)|pressure|\bbaro?\b|barom|druck|\b(bp|hpa|mbar|inhg)\b|давлен",
    "rain_rate_mm_h": r"(rain|prec).*(rate|intens)|\bmm hr?\b",
    "rain_mm": r"rain|prec(?!is)|prcp|\bppt|\brr|niederschl|lluvia|chuva|plu[iv]|piogg|opad|осад|"
    r"nedb|neersl|雨|降水|강수|"
    r"\b(tips?|event units)\b",
    "temperature_c": r"temp|\bair ?t|\bt ?air|dry ?bulb|\btt\b|темпер",
    "visibility_km": r"\bvis|sicht|\bvv\b|видим",
    "cloud_base_m": r"ceil|cloud.*(base|height)",
    "elevation_m": r"\belev|\balti?(tud|\b)|hohe\b",
}
#: Words which say that a column holds something else than the variable itself.
OTHER_THAN_THE_VALUE = (
    r"\b(flags?|quality|qc|code|source|attributes|status|t?max\w*|t?min|minim\w*|hi|high|low|std|"
    r"soil|water temp\w*|indoor|inside|in (temp|hum|dew)|wet|panel|battery|days|annual|summer|"
    r"type|duration|deficit|apparent|probability)\b"
)
