"""A small made-up file in each layout of the declared formats, and what it must give.

The expected values follow by arithmetic from the units and clocks in docs/formats.md.
"""

import json
from typing import NamedTuple


class Sample(NamedTuple):
    format: str
    content: str | bytes
    #: Every rain period: its end in UTC, millimetres and minutes.
    rain: list
    #: A time in UTC, and values at that time.
    time: str = ""
    values: dict = {}  # noqa: RUF012
    keys: dict = {}  # noqa: RUF012
    name: str = "download.csv"


DAY, FEBRUARY = 1440, 29 * 1440
POSTE = "NUM_POSTE;NOM_USUEL;LAT;LON;ALTI;"
SMHI = (
    "Stationsnamn;Stationsnummer\nByn;12340\n\nParameternamn;Beskrivning;Enhet\n{0};{1};x\n\n"
    "Tidsperiod (fr.o.m);Tidsperiod (t.o.m);Höjd (meter över havet);Latitud;Longitud\n"
    "1990-01-01 00:00:00;1999-12-31 23:59:59;10.0;57.0;14.0\n"
    "2000-01-01 00:00:00;2024-12-31 23:59:59;20.0;57.01;14.0\n\n{2};{0};Kvalitet;;Tidsutsnitt:\n"
)
SMHI_SPAN = "Från Datum Tid (UTC);Till Datum Tid (UTC);Representativt dygn"
IRISH = "Station Name: HILL\nStation Height: 30 M\nLatitude:53.5  ,Longitude: -7.5\n\n"
BDMEP = "Nome: SERRA\nCodigo Estacao: 83001\nLatitude: -20.5\nLongitude: -45\nAltitude: 900\n\n"
NOAA = '"STATION","DATE","LATITUDE","LONGITUDE","ELEVATION",'
LCD = (
    NOAA
    + '"REPORT_TYPE","HourlyDryBulbTemperature","HourlyPrecipitation","HourlyStationPressure"\n'
)
GSDR = (
    "Station ID: XX_1\nCountry: X\nPath to original data: B:/a.txt\nLatitude: 50.0\n"
    "Longitude: {}\nStart datetime: 2020070110\nEnd datetime: 2020070112\nElevation: 40.0m\n"
    "New Timestep: 1hr\nNew Units: mm\nTime Zone: CET\nNo data value: -999\nOther:\n0\n-999\n2.5\n"
)
DAVIS = (
    "\t\tTemp\tHi\tLow\tOut\tDew\t\t\tRain\tIn \tArc.\n"
    "Date\tTime\tOut\tTemp\tTemp\tHum\tPt.\tBar  \tRain\tRate\tTemp\tInt.\n"
)


def hidroweb(level, amounts, statuses):
    cells = [*amounts, *[""] * (31 - len(amounts)), *statuses, *["0"] * (31 - len(statuses))]
    return f"1234;{level};01/02/2020;" + ";".join(cells) + ";\n"


LAYOUTS = {
    "Météo-France SYNOP": Sample(
        "meteo_france",
        "lat;lon;geo_id_wmo;reference_time;validity_time;pmer;t;n;hbas;pres;rr1;rr3\n"
        "45;2;7100;2020-07-01T06:10:00Z;2020-07-01T06:00:00Z;101000;283.15;0;;99000;0.2;1.5\n",
        [("2020-07-01 06:00", 1.5, 180)],
        "2020-07-01 06:00",
        {"station": "07100", "temperature_c": 10, "pressure_hpa": 990, "sky_clear": True},
    ),
    "Météo-France 6 minutes": Sample(
        "meteo_france",
        POSTE + "AAAAMMJJHHMN;RR;QRR\n1001001;A;45;2;300;202007011206;1.2;9\n"
        "1001001;A;45;2;300;202007011212;9.0;2\n",
        [("2020-07-01 12:06", 1.2, 6)],
        "2020-07-01 12:06",
        {"elevation_m": 300},
    ),
    "Météo-France hours overseas": Sample(
        "meteo_france",
        POSTE
        + "AAAAMMJJHH;RR1;QRR1;T;QT;PSTAT;VV\n97400001;A;-21;55;8;2020070112;3;1;25;1;1011;800\n",
        [("2020-07-01 08:00", 3, 60)],
        "2020-07-01 08:00",
        {"temperature_c": 25, "pressure_hpa": 1011, "visibility_km": 0.8},
        {"timezone": "UTC+4"},
    ),
    "Météo-France days": Sample(
        "meteo_france",
        POSTE + "AAAAMMJJ;RR;QRR;TN;TM\n1001001;A;45;2;300;20200710;4.4;1;9;15\n",
        [("2020-07-11 06:00", 4.4, DAY)],
        "2020-07-10",
        {"temperature_c": 15},
    ),
    "Météo-France months": Sample(
        "meteo_france",
        POSTE + "AAAAMM;RR;QRR;TM;TMM;UMM\n1001001;A;45;2;300;202002;61;1;5.5;5;80\n",
        [("2020-03-01 00:00", 61, FEBRUARY)],
        "2020-02-15",
        {"temperature_c": 5, "humidity_pct": 80},
    ),
    "KNMI hours": Sample(
        "knmi",
        "# STN   LON(east)  LAT(north)  ALT(m)  NAME\n# 901:    5.100   52.200   -1.30  DORP\n#\n"
        "# STN,YYYYMMDD,   HH,    T,   RH,    P,   VV,    U\n# \n"
        "  901,20200701,   23,  150,   -1,     ,    3,   90\n"
        "  901,20200701,   24,  145,   26,10105,   82,   95\n",
        [("2020-07-01 23:00", 0, 60), ("2020-07-02 00:00", 2.6, 60)],
        "2020-07-02",
        {
            "temperature_c": 14.5,
            "sea_level_pressure_hpa": 1010.5,
            "visibility_km": 40,
            "longitude": 5.1,
        },
    ),
    "KNMI days": Sample(
        "knmi",
        "BRON: KNMI\n\n# STN,YYYYMMDD,DDVEC,   TG,   RH,   UG\n\n"
        "  901,20200710,  200,  171,   52,   80\n",
        [("2020-07-11 00:00", 5.2, DAY)],
        "2020-07-10",
        {"temperature_c": 17.1, "humidity_pct": 80},
    ),
    "KNMI gauge": Sample(
        "knmi",
        "RD = rain\n\nSTN,YYYYMMDD,   RD,   SX,\n002,20200710,   85,    0,\n"
        "002,20200711,     ,    0,\n",
        [("2020-07-10 08:00", 8.5, DAY)],
    ),
    "Met Éireann hours": Sample(
        "met_eireann",
        IRISH + "date,ind,rain,ind,temp,rhum,msl,vis\n01-jul-2020 07:00,0,1.1,0,12.5, ,1001,600\n",
        [("2020-07-01 07:00", 1.1, 60)],
        "2020-07-01 07:00",
        {"station": "HILL", "longitude": -7.5, "elevation_m": 30, "visibility_km": 0.6},
    ),
    "Met Éireann days": Sample(
        "met_eireann",
        IRISH + "date,ind,rain\n10-jul-2020,0,6.5\n",
        [("2020-07-11 00:00", 6.5, DAY)],
    ),
    "Met Éireann months": Sample(
        "met_eireann",
        IRISH + "year,month,meant,maxtp,rain\n2020,2,6.0,12.0,150\n",
        [("2020-03-01 00:00", 150, FEBRUARY)],
        "2020-02-15",
        {"temperature_c": 6},
    ),
    "Met Office": Sample(
        "met_office",
        "Seaton\nLocation: 1E 2N, Lat 51.500 Lon -0.500, 25 metres amsl\n"
        "   yyyy  mm   tmax    tmin      af    rain     sun\n"
        "              degC    degC    days      mm   hours\n"
        "   2020   1    ---     1.0       3     ---     ---\n"
        "   2020   2   10.0*    3.0       2    99.5*   70.1#  Provisional\nSite Closed\n",
        [("2020-03-01 00:00", 99.5, FEBRUARY)],
        "2020-02-15",
        {"station": "Seaton", "temperature_c": 6.5, "longitude": -0.5, "elevation_m": 25},
    ),
    "AEMET hours": Sample(
        "aemet",
        json.dumps(
            [
                {
                    "idema": "1X",
                    "lat": 40,
                    "lon": -3,
                    "fint": "2020-07-01T06:00:00",
                    "prec": 2,
                    "pres": 940,
                }
            ]
        ),
        [("2020-07-01 06:00", 2, 60)],
        "2020-07-01 06:00",
        {"station": "1X", "pressure_hpa": 940, "longitude": -3},
    ),
    "AEMET days": Sample(
        "aemet",
        json.dumps(
            [
                {"fecha": f"2020-07-1{day}", "indicativo": "1X", "prec": mm, "tmed": "20,5"}
                for day, mm in enumerate(["Ip", "3,5", "Acum", "30,0"])
            ],
            indent=1,
        ),
        [("2020-07-11 07:00", 0, DAY), ("2020-07-12 07:00", 3.5, DAY)],
        "2020-07-10",
        {"temperature_c": 20.5},
    ),
    "MeteoSwiss ten minutes": Sample(
        "meteoswiss",
        "station_abbr;reference_timestamp;tre200s0;prestas0;rre150z0\n"
        "ABC;01.07.2020 00:10;9;900;0.7\n",
        [("2020-07-01 00:10", 0.7, 10)],
        "2020-07-01 00:10",
        {"temperature_c": 9, "pressure_hpa": 900},
    ),
    "MeteoSwiss days": Sample(
        "meteoswiss",
        "station_abbr;reference_timestamp;tre200d0;rre150d0;rka150d0\nABC;10.07.2020 00:00;9;7;5\n",
        [("2020-07-11 06:00", 7, DAY)],
    ),
    "MeteoSwiss calendar days": Sample(
        "meteoswiss",
        "station_abbr;reference_timestamp;rka150d0\nABC;10.07.2020 00:00;5\n",
        [("2020-07-11 00:00", 5, DAY)],
    ),
    "MeteoSwiss months": Sample(
        "meteoswiss",
        "station_abbr;reference_timestamp;rre150m0\nABC;01.02.2020 00:00;75\n",
        [("2020-03-01 00:00", 75, FEBRUARY)],
    ),
    "SMHI hours": Sample(
        "smhi",
        SMHI.format("Nederbördsmängd", "summa 1 timme", "Datum;Tid (UTC)")
        + "2020-07-01;06:00:00;1.5;Y;;Text\n2020-07-01;07:00:00;30;R\n",
        [("2020-07-01 06:00", 1.5, 60)],
        "2020-07-01 06:00",
        {"station": "12340", "latitude": 57.01, "elevation_m": 20},
    ),
    "SMHI daily rain": Sample(
        "smhi",
        SMHI.format("Nederbördsmängd", "summa 1 dygn", SMHI_SPAN)
        + "2020-07-10 06:00:01;2020-07-11 06:00:00;2020-07-10;8;G;;Text\n",
        [("2020-07-11 06:00", 8, DAY)],
    ),
    "SMHI daily temperature": Sample(
        "smhi",
        SMHI.format("Lufttemperatur", "medelvärde 1 dygn", SMHI_SPAN)
        + "2020-07-10 00:00:01;2020-07-11 00:00:00;2020-07-10;16;Y\n",
        [],
        "2020-07-10",
        {"temperature_c": 16},
    ),
    "FMI days": Sample(
        "fmi",
        "Vuosi,Kk,Pv,Klo,Aikavyöhyke,Sademäärä (mm),Ilman lämpötila (degC)\n"
        "2020,7,10,00:00,UTC,-1,18\n"
        "2020,7,10,06:00,UTC,,\n2020,7,11,00:00,UTC,4,17\n2020,7,12,00:00,UTC,-,16\n",
        [("2020-07-11 00:00", 0, DAY), ("2020-07-12 00:00", 4, DAY)],
        "2020-07-10",
        {"temperature_c": 18},
    ),
    "FMI local hours": Sample(
        "fmi",
        '"Observation station","Year","Month","Day","Time [Local time]","Average temperature [°C]",'
        '"Precipitation [mm]"\n"Kylä",2020,7,1,"09:00",15,0.4\n"Kylä",2020,7,1,"10:00",16,-\n',
        [("2020-07-01 06:00", 0.4, 60)],
        "2020-07-01 06:00",
        {"station": "Kylä", "temperature_c": 15},
    ),
    "FMI months": Sample(
        "fmi",
        "Year,m,d,Time,Time zone,Monthly precipitation amount (mm)\n2020,2,1,00:00,UTC,44\n",
        [("2020-03-01 00:00", 44, FEBRUARY)],
    ),
    "ECCC hours": Sample(
        "eccc",
        '"Longitude (x)","Latitude (y)","Climate ID","Date/Time (LST)","Dew Point Temp (°C)",'
        '"Dew Point Temp Flag","Precip. Amount (mm)","Precip. Amount Flag","Stn Press (kPa)"\n'
        '"-75.5","45.5","610A","2020-07-01 01:00","10","","0.6","","99.5"\n',
        [("2020-07-01 06:00", 0.6, 60)],  # Standard time, though it is July.
        "2020-07-01 06:00",
        {"station": "610A", "dew_point_c": 10, "pressure_hpa": 995, "longitude": -75.5},
        {"timezone": "America/Toronto"},
    ),
    "ECCC older days": Sample(
        "eccc",
        '"Station Name","LAKE"\n"Latitude","45.5"\n"Longitude","-75.5"\n"Elevation","80.0"\n'
        '"Climate Identifier","6100001"\n"WMO Identifier","71000"\n\n"Legend"\n"T","Trace"\n\n'
        '"Date/Time","Year","Mean Temp (°C)","Total Precip (mm)","Total Precip Flag"\n'
        '"2020-07-10","2020","20","0.0","T"\n"2020-07-11","2020","21","0.0","C"\n'
        '"2020-07-12","2020","","9","A"\n',
        [("2020-07-11 00:00", 0, DAY)],
        "2020-07-10",
        {"station": "6100001", "temperature_c": 20, "longitude": -75.5, "elevation_m": 80},
    ),
    "INMET hours to 2018": Sample(
        "inmet",
        (
            "REGIÃO:;S\nESTAÇÃO:;VALE\nCODIGO (WMO):;A800\nLATITUDE:;-25,5\nLONGITUDE:;-49\n"
            "ALTITUDE:;900,5\n"
            "DATA (YYYY-MM-DD);HORA (UTC);PRECIPITAÇÃO TOTAL, HORÁRIO (mm);"
            "PRESSAO ATMOSFERICA AO NIVEL DA ESTACAO, HORARIA (mB);"
            "TEMPERATURA MÁXIMA NA HORA ANT. (AUT) (°C);"
            "TEMPERATURA DO AR - BULBO SECO, HORARIA (°C);\n"
            "2015-07-01;06:00;,6;912,5;13;12,5;\n2015-07-01;07:00;0;912;13;12;\n"
            "2015-07-01;08:00;-9999;-9999;-9999;-9999;\n"
        ).encode("latin-1"),
        [("2015-07-01 06:00", 0.6, 60), ("2015-07-01 07:00", 0, 60)],
        "2015-07-01 06:00",
        {"station": "A800", "latitude": -25.5, "pressure_hpa": 912.5, "temperature_c": 12.5},
    ),
    "INMET days": Sample(
        "inmet",
        BDMEP + "Data Medicao;PRECIPITACAO TOTAL, DIARIO(mm);\n2020-07-10;5,5;\n2020-07-11;null;\n",
        [("2020-07-10 12:00", 5.5, DAY)],
        "2020-07-10 12:00",
        {"station": "83001", "elevation_m": 900},
    ),
    "INMET months": Sample(
        "inmet",
        BDMEP + "Data Medicao;PRECIPITACAO TOTAL, MENSAL(mm);\n2020-02-29;210,5;\n",
        [("2020-03-01 00:00", 210.5, FEBRUARY)],
    ),
    "Hidroweb": Sample(
        "hidroweb",
        "// Sistema\n\nEstacaoCodigo;NivelConsistencia;Data;"
        + "".join(f"Chuva{day:02}{end};" for end in ("", "Status") for day in range(1, 32))
        + "\n"
        + hidroweb(1, ["9", "9", "9"], "111")
        + hidroweb(2, ["1,5", "7", "40"], "124"),
        [("2020-02-02 00:00", 1.5, DAY), ("2020-02-03 00:00", 7, DAY)],
    ),
    "BoM days": Sample(
        "bom",
        "Product code,Bureau of Meteorology station number,Year,Month,Day,"
        "Rainfall amount (millimetres),"
        "Period over which rainfall was measured (days),Quality\n"
        "IDCJAC0009,001,2020,01,10,0.0,,Y\nIDCJAC0009,001,2020,01,11,,,\n"
        "IDCJAC0009,001,2020,01,12,12.0,2,N\n",
        [("2020-01-09 22:00", 0, DAY), ("2020-01-11 22:00", 12, 2 * DAY)],  # 09:00 at UTC+11.
        keys={"timezone": "Australia/Sydney"},
    ),
    "BoM months": Sample(
        "bom",
        "Product code,Station number,Year,Month,Monthly Precipitation Total (millimetres),Quality\n"
        "IDCJAC0001,001,2020,02,88.0,Y\n",
        [("2020-03-01 00:00", 88, FEBRUARY)],
    ),
    "BoM a column a month": Sample(
        "bom",
        "Product code,Station Number,Year,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec,Annual\n"
        "IDCJAC0001,001,2020,null,88.0" + ",null" * 11 + "\n",
        [("2020-03-01 00:00", 88, FEBRUARY)],
    ),
    "JMA hours of two stations": Sample(
        "jma",
        (
            "ダウンロードした時刻：2021/01/01 10:00:00\n\n,東,東,東,東,東,西,西\n"
            "年月日時,降水量(mm),降水量(mm),降水量(mm),気温(℃),気温(℃),降水量(mm),降水量(mm)\n,,,,,,,\n"
            ",,現象なし情報,品質情報,,品質情報,,品質情報\n"
            "2020/7/1 15:00:00,2.5,0,8,24,5,4,8\n2020/7/1 16:00:00,50,0,2,23,8,,1\n"
        ).encode("cp932"),
        [("2020-07-01 06:00", 2.5, 60), ("2020-07-01 06:00", 4, 60)],
        "2020-07-01 06:00",
        {"station": "東", "temperature_c": 24},
    ),
    "JMA days with marks": Sample(
        "jma",
        "ダウンロードした時刻\n\n,,,東\n年,月,日,降水量の合計(mm)\n"
        "2020,7,10,--\n2020,7,11,3.5 )\n2020,7,12,9 ]\n",
        [("2020-07-10 15:00", 0, DAY), ("2020-07-11 15:00", 3.5, DAY)],
    ),
    "BMKG": Sample(
        "bmkg",
        "ID WMO,: 96001\nLintang,: -6.25\nBujur,: 106.5\n\nTANGGAL,TAVG,RR\n10-07-2020,27.5,8888\n"
        "11-07-2020,9999,9999\n\nKETERANGAN:,,\n8888: Data tidak terukur,,\n",
        [("2020-07-11 00:00", 0, DAY)],
        "2020-07-10",
        {"station": "96001", "temperature_c": 27.5, "latitude": -6.25},
    ),
    "GSOD": Sample(
        "gsod",
        NOAA + '"TEMP","TEMP_ATTRIBUTES","STP","STP_ATTRIBUTES","PRCP","PRCP_ATTRIBUTES"\n'
        '"01","2020-07-10","55","24","70","  50.0","24","003.5","24"," 0.50","G"\n'
        '"01","2020-07-11","55","24","70","9999.9"," 0","999.9"," 0"," 0.00","I"\n',
        [("2020-07-11 00:00", 12.7, DAY)],
        "2020-07-10",
        {"temperature_c": 10, "pressure_hpa": 1003.5},
    ),
    "GSOM in mm": Sample(
        "gsom",
        NOAA + '"PRCP","PRCP_ATTRIBUTES","TAVG"\n'
        '"USW00011111","2020-02","31","-85","9","40.5",",,,W","12.25"\n'
        '"USW00011111","2020-03","31","-85","9","900.0",",,X,W",""\n',
        [("2020-03-01 00:00", 40.5, FEBRUARY)],
        "2020-02-15",
        {"temperature_c": 12.25},
    ),
    "GSOM in inches": Sample(
        "gsom",
        '"STATION","NAME","DATE","PRCP","TAVG"\n"USW00011111","A, FL US","2020-02","2.00","50.0"\n',
        [("2020-03-01 00:00", 50.8, FEBRUARY)],
        "2020-02-15",
        {"temperature_c": 10},
    ),
    "LCD in US units": Sample(
        "lcd",
        LCD
        + "".join(
            f'"7200011","2020-07-01T{clock}:00","40","-75","9","{kind}","{f}","{inches}","30.00"\n'
            for clock, kind, f, inches in [
                ("00:54", "FM-15", "50", "T"),
                ("01:00", "FM-12", "50", "0.90"),
                ("01:20", "FM-16", "50", "0.05"),
                ("01:54", "FM-15", "99s", "0.10"),
                ("02:54", "FM-15", "50", "3.00s"),
                ("23:59", "SOD  ", "", ""),
            ]
        ),
        [("2020-07-01 05:54", 0, 60), ("2020-07-01 06:54", 2.54, 60)],
        "2020-07-01 06:54",
        {"temperature_c": None, "pressure_hpa": 1015.917},
        {"timezone": "America/New_York"},
    ),
    "LCD in metric units": Sample(
        "lcd",
        LCD + "USW00011111,2020-07-01T00:54:00,40,-75,9,FM-15,21.5,0.8,1010.5\n",
        [("2020-07-01 05:54", 0.8, 60)],
        "2020-07-01 05:54",
        {"temperature_c": 21.5, "pressure_hpa": 1010.5},
        {"timezone": "UTC-5"},
    ),
    "ISD-Lite": Sample(
        "isd_lite",
        "2020 07 01 06   155   -12 10085   200    30     4 -9999    24\n"
        "2020 07 01 07 -9999 -9999 -9999   200    30     4    -1 -9999\n",
        [("2020-07-01 06:00", 2.4, 360), ("2020-07-01 07:00", 0, 60)],
        "2020-07-01 06:00",
        {"station": "26000199999", "dew_point_c": -1.2, "sea_level_pressure_hpa": 1008.5},
        name="260001-99999-2020",
    ),
    "GSDR": Sample(
        "gsdr",
        GSDR.format(10.0),
        [("2020-07-01 09:00", 0, 60), ("2020-07-01 11:00", 2.5, 60)],
        "2020-07-01 09:00",
        {"station": "XX_1", "latitude": 50, "elevation_m": 40},
    ),
    "TOA5": Sample(
        "toa5",
        '"TOA5","Ridge","CR300","1"\n"TIMESTAMP","RECORD","PTemp_C","AirTF_Max","AirTF_Avg","RH",'
        '"BP_kPa","Rain_in_Tot"\n'
        '"TS","RN","Deg C","Deg F","Deg F","%","kPa","inch"\n'
        '"","","Smp","Max","Avg","Smp","Smp","Tot"\n'
        '"2020-07-01 08:00:00",0,30,55,50,80,90.5,0.1\n'
        '"2020-07-01 08:05:00",1,30,55,"NAN",80,90.5,0\n',
        [("2020-07-01 06:00", 2.54, 5), ("2020-07-01 06:05", 0, 5)],
        "2020-07-01 06:00",
        {"station": "Ridge", "temperature_c": 10, "humidity_pct": 80, "pressure_hpa": 905},
        {"timezone": "UTC+2"},
    ),
    "HOBO": Sample(
        "hobo",
        '"Plot Title: Roof"\n"#","Date Time, GMT-08:00","Temp, °C (LGR S/N: 5, SEN S/N: 5)",'
        '"Event, units (LGR S/N: 5, SEN S/N: 5)","Host Connected (LGR S/N: 5)"\n'
        "1,07/20/20 01:00:00 PM,21.5,0.00,\n2,07/20/20 01:10:05 PM,,1.00,\n"
        "3,07/20/20 01:10:45 PM,,2.00,\n"
        "4,07/20/20 01:15:30 PM,,3.00,\n5,07/20/20 01:30:00 PM,,,Logged\n",
        [(f"2020-07-20 21:{m:02}", {11: 0.5, 16: 0.25}.get(m, 0), 1) for m in range(17)],
        "2020-07-20 21:00",
        {"station": "Roof", "temperature_c": 21.5},
        {"tip_mm": 0.25},
    ),
    "FLUXNET, whose _F is no °F": Sample(
        "fluxnet",
        "TIMESTAMP_START,TIMESTAMP_END,TA_F,TA_F_QC,PA_F,P_F,P_F_QC\n"
        "202007201200,202007201230,21.5,0,98.1,0.4,0\n202007201230,202007201300,21,0,-9999,3,2\n",
        [("2020-07-20 11:30", 0.4, 30)],
        "2020-07-20 11:30",
        {"temperature_c": 21.5, "pressure_hpa": 981},
        {"timezone": "Europe/Rome"},
    ),
    "BoM by the minute": Sample(
        "bom",
        "hd,Station Number,Year Month Day Hour Minutes in YYYY,MM,DD,HH24,MI format in Local time,"
        "Year Month Day Hour Minutes in YYYY,MM,DD,HH24,MI format in Universal coordinated time,"
        "Precipitation since last (AWS) observation in mm,"
        "Quality of precipitation since last (AWS) observation value,"
        "Air temperature (1-minute maximum) in degrees Celsius,"
        "Air Temperature in degrees Celsius,#\n"
        "hd, 90001,2020,01,20,13,01,2020,01,20,02,01,  0.4,Y, 30.0, 21.5,#\n"
        "hd, 90001,2020,01,20,13,02,2020,01,20,02,02,  9.0,W, 30.0, 21.5,#\n",
        [("2020-01-20 02:01", 0.4, 1)],
        "2020-01-20 02:01",
        {"temperature_c": 21.5},
    ),
    "INMET near the equator, with no 0 before the comma": Sample(
        "inmet",
        "CODIGO (WMO):;A900\nLATITUDE:;-,5\nLONGITUDE:;-51,25\nALTITUDE:;16,5\n"
        "Data;Hora UTC;PRECIPITAÇÃO TOTAL, HORÁRIO (mm);\n2020/01/01;0000 UTC;,2;\n"
        "2020/01/01;0100 UTC;-9999;\n2020/01/01;0200 UTC;1;\n",
        [("2020-01-01 00:00", 0.2, 60), ("2020-01-01 02:00", 1, 60)],
        "2020-01-01 00:00",
        {"latitude": -0.5, "longitude": -51.25},
    ),
    "Davis in metric units": Sample(
        "davis",
        DAVIS + "20/07/20\t13:00\t35.0\t36\t34\t40\t19.4\t760.0\t0.40\t1.2\t22\t5\n",
        [("2020-07-20 13:00", 0.4, 5)],
        "2020-07-20 13:00",
        {"temperature_c": 35, "sea_level_pressure_hpa": 1013.2502},
        {"timezone": "UTC"},
    ),
    "Davis in US units": Sample(
        "davis",
        DAVIS + "7/20/20\t12:30a\t68.0\t69.0\t67.0\t70\t59.0\t30.000\t0.10\t1.2\t72.0\t30\n"
        "7/20/20\t1:00p\t77.0\t79.0\t76.0\t---\t59.0\t30.000\t0.00\t0.0\t72.0\t30\n",
        [("2020-07-20 00:30", 2.54, 30), ("2020-07-20 13:00", 0, 30)],
        "2020-07-20 00:30",
        {"temperature_c": 20, "dew_point_c": 15, "sea_level_pressure_hpa": 1015.917},
        {"timezone": "UTC"},
    ),
}
