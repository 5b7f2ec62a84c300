"""Small made-up files in each format, and what one report of each holds."""

import json

_RP5 = '"{}";"{}";"750.0";"760.0";"80";"Calm";"0";"100%.";"300-600";"10.0";"1.0";"{}";"{}";\n'
_DAYS = "".join(f"{value:5}   " for value in [25, *[0] * 30])

#: Format → file name, text, and values at 2020-01-02 06:00 UTC.
SAMPLES = {
    "rp5": (
        "26730.csv",
        "# Weather station Vilnius, WMO_ID=26730\n#\n"
        '"Local time in Vilnius";"T";"Po";"P";"U";"DD";"Ff";"N";"H";"VV";"Td";"RRR";"tR"\n'
        + _RP5.format("02.01.2020 14:00", "5.0", "", "")
        + _RP5.format("02.01.2020 11:00", "4.5", "", "")
        + _RP5.format("02.01.2020 08:00", "4.0", "Trace of precipitation", "12")
        + _RP5.format("02.01.2020 05:00", "3.0", "", ""),
        {"temperature_c": 4, "pressure_hpa": 999.918, "rain_mm": 0, "cloud_base_m": 300},
    ),
    "meteo_lt": (
        "day.json",
        json.dumps(
            {
                "station": {"code": "x-ams", "coordinates": {"latitude": 55, "longitude": 24}},
                "observations": [
                    {
                        "observationTimeUtc": "2020-01-02 06:00:00",
                        "airTemperature": 4,
                        "precipitation": 0.2,
                    }
                ],
            }
        ),
        {"temperature_c": 4, "rain_mm": 0.2, "rain_period_min": 60, "latitude": 55},
    ),
    "chmi": (
        "dly.csv",
        "STATION,ELEMENT,TIMEFUNC,DT,VALUE,FLAG,QUALITY,\n0-1,SRA,06:00,2020-01-01T06:00Z,2.5,,0.0,\n",
        {"rain_mm": 2.5, "rain_period_min": 1440},
    ),
    "isd": (
        "isd.csv",
        '"STATION","DATE","LATITUDE","LONGITUDE","ELEVATION","REPORT_TYPE","VIS","TMP","AA1"\n'
        '"0123","2020-01-02T06:00:00","55.0","24.0","70","FM-15","009999,1,9,9","+0050,1",\n'
        '"0123","2020-01-02T06:00:00","55.0","24.0","70","FM-12","999999,9,9,9","+0040,1","06,0012,3,1"\n',
        {"temperature_c": 4, "visibility_km": 10, "rain_mm": 1.2, "rain_period_min": 360},
    ),
    "ghcnh": (
        "a.psv",
        "STATION|DATE|LATITUDE|LONGITUDE|ELEVATION|temperature|temperature_Quality_Code|altimeter\n"
        "LHI1|2020-01-02T06:00:00|55|24|-999.9|4.0|1|1010.0\n",
        {"temperature_c": 4, "qnh_hpa": 1010},
    ),
    "ghcn_daily": (
        "LH000026730.dly",
        f"LH000026730202001PRCP{_DAYS}\n",
        {"rain_mm": 2.5, "rain_period_min": 1440},
    ),
    "iem": (
        "asos.csv",
        "station,valid,tmpf,p01i,vsby,metar\n"
        "XYZ,2020-01-02 00:00,41,0.00,10,KXYZ 020500Z\n"
        "XYZ,2020-01-02 00:20,41,0.05,2,KXYZ 020520Z\n"
        "XYZ,2020-01-02 01:00,39.2,0.10,M,KXYZ 020600Z\n",
        {"temperature_c": 4, "rain_mm": 2.54, "rain_period_min": 60},
    ),
    "dwd": (
        "produkt.txt",
        "STATIONS_ID;MESS_DATUM_BEGINN;MESS_DATUM_ENDE;QN;RS_01;eor\n"
        "   44;202001020000;202001020559;3;0.00;eor\n   44;202001020600;202001020600;3;0.30;eor\n",
        {"rain_mm": 0.3, "rain_period_min": 1},
    ),
    "meteo_france": (
        "synop.csv",
        "numer_sta;date;pmer;t;td;rr3;\n07005;20200102060000;101000;277.15;mq;-0.1;\n",
        {"temperature_c": 4, "sea_level_pressure_hpa": 1010, "rain_mm": 0, "rain_period_min": 180},
    ),
    "meteostat": (
        "26730.csv",
        "year,month,day,hour,temp,temp_source,prcp,prcp_source,pres,pres_source\n"
        "2020,1,2,6,4.0,metar,1.0,dwd_mosmix,1010.0,metar\n",
        {"temperature_c": 4, "qnh_hpa": 1010, "rain_mm": float("nan")},
    ),
    "igra2": (
        "LHM00026629-data.txt",
        "#LHM00026629 2020 01 02 06 0530    2 ncdc-gts           548839   238358\n"
        "21 -9999 100000B   77    40B-9999    20   210    41 \n"
        "10 -9999  92500   700B   10B-9999    30   230   118 \n",
        {"latitude": 54.8839},
    ),
    "wyoming": (
        "sounding.html",
        "<TITLE>University of Wyoming</TITLE>\n<H2>26629 Kaunas Observations at 06Z 02 Jan "
        "2020</H2>\n"
        "<PRE>\n 1000.0     77    4.0    2.0     87\n  925.0    700    1.0\n</PRE><PRE>\n"
        "Station latitude: 54.88\nStation longitude: 23.83\n</PRE>\n",
        {"latitude": 54.88},
    ),
    "table": (
        "own.csv",
        "Station,Date,Hour (UTC),Lat,Lon,Temp (°F),RH %\nA,02.01.2020,6,55,24,39.2,80\n",
        {"temperature_c": 4, "humidity_pct": 80},
    ),
}
