"""Files in the layouts of the download services, with made-up weather."""

import gzip
import io
import zipfile

import numpy as np
import pandas as pd

NCEI = "www.ncei.noaa.gov/"
NEW = (
    f"{NCEI}data/oceans/archive/arc0216/0253808/6.6/data/0-data/data-composite-primary-parameters/"
)
OLD = f"{NCEI}pub/data/normals/WMO/1961-1990/DATA/"
HOURLY = f"{NCEI}oa/global-historical-climatology-network/hourly/"
HOURLY_AT_AMAZON = "noaa-ghcnh-pds.s3.amazonaws.com/hourly/"
DAILY = "noaa-ghcn-pds.s3.amazonaws.com/"
IGRA = f"{NCEI}data/integrated-global-radiosonde-archive/"
DWD = "opendata.dwd.de/climate_environment/CDC/observations_germany/climate/"

_NEW_HEADER = (
    "Elem,Rgn,ID,  WIGOS_ID ,Latitude,Longitude,Elevation,   Country,  Station  , Jan  , Feb   , "
    "Mar , Apr , May , Jun , Jul , Aug , Sep , Oct , Nov , Dec , Annual"
)
_NEW_CODES = {"PRCP": 1, "TMAX": 3, "TMIN": 4, "TAVG": 5, "MSLP": 6, "MNVP": 7}
#: Warmest in July.
SEASON = -np.cos(np.arange(12) * np.pi / 6)


def text(lines, end="\n"):
    return "".join(line + end for line in lines).encode()


def zipped(name, content):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def site(number, latitude, longitude, height=100, **normals):
    """`normals` are by the element's name of 1991–2020, or by e0615 and the like for 1961–1990."""
    return {"id": number, "at": (latitude, longitude, height), "normals": normals}


def normals_files(sites):
    """Each file has a station in Antarctica too, since none is ever empty."""
    far = dict.fromkeys([*_NEW_CODES, "e0615"], 1)
    files, sites = {}, [*sites, site(89009, -89, 0, **far)]
    for element, code in _NEW_CODES.items():
        rows = [
            f"{code:03},6,{s['id']:08},0-20000-0-{s['id']} ,{_cells(s['at'], 3)},"
            f"Utopia   ,Town_{s['id']}  ,{_cells(_months(s, element), 1)}, -99.9"
            for s in sites
            if element in s["normals"]
        ]
        files[f"{NEW}wmo_normals_9120_{element}.csv"] = text([_NEW_HEADER, *rows])
    values, listed = [], []
    for s in sites:
        key, (north, east, height) = f"6UT{s['id']:05}".ljust(17), s["at"]
        old = [name for name in s["normals"] if name.startswith("e")]
        values += [
            f"{key}196119908{name[1:]}      P" + "".join(map("{:7.1f}A".format, _months(s, name)))
            for name in old
        ]
        place = f"{_minutes(north, 2, 'NS')}{_minutes(east, 3, 'EW')}{height:4}"
        listed += [f"{key}1{'':17}{place}{'':6}{'OLD TOWN':152}"] if old else []
    return files | {
        f"{OLD}ALLNORMS.DAT": text(values, "\r\n"),
        f"{OLD}STNMETA.DAT": text(listed, "\r\n"),
    }


def _cells(numbers, decimals):
    return ",".join(f"{number:8.{decimals}f}" for number in numbers)


def _months(site, name):
    return np.broadcast_to(site["normals"][name], 12)


def _minutes(degrees, digits, letters):
    whole, minutes = divmod(round(abs(degrees) * 60), 60)
    return f"{whole:0{digits}}{minutes:02}{letters[degrees < 0]}"


def noaa_line(name, latitude, longitude, height=100):
    return f"{name} {latitude:8.4f} {longitude:9.4f} {height:6.1f}    {'SOMEWHERE':30}"


def hourly_list(places):
    head = (
        "GHCN_ID,LATITUDE,LONGITUDE,ELEVATION,STATE,NAME,GSN,(US)HCN_(US)CRN,WMO_ID,ICAO,ISO_CODE"
    )
    rows = [f'{name},{north},{east},100.0,,"A, B",,,,,NA' for name, (north, east) in places.items()]
    return {f"{HOURLY}doc/ghcnh-station-list.csv": text([head, *rows])}


def hourly_reports(name, year, mean_c=8.0, dew_c=4.0, swing_c=10.0, foggy=0.04, step="6h"):
    """A year in which the share `foggy` of the reports have fog."""
    time = pd.date_range(str(year), str(year + 1), freq=step, inclusive="left")
    random = np.random.default_rng([year, *name.encode()])
    season = -swing_c * np.cos(2 * np.pi * (time.day_of_year.to_numpy() - 15) / 365)
    wobble = random.normal(0, 0.5, (3, len(time)))
    is_foggy = random.permutation(len(time)) < foggy * len(time)
    elements = {
        "temperature": mean_c + season + wobble[0],
        "dew_point_temperature": dew_c + season + wobble[1],
        "sea_level_pressure": 1013 + wobble[2],
        "visibility": np.where(is_foggy, 0.4, random.uniform(5, 30, len(time))),
        "precipitation": 9.0,
        "wind_speed": 3.0,
    }
    table = {"STATION": name, "Station_name": "A", "DATE": time.strftime("%Y-%m-%dT%H:%M:%S")}
    for element, values in elements.items():
        table |= {element: np.round(values, 1), f"{element}_Quality_Code": "1"}
    return pd.DataFrame(table)


def hourly_file(table, kind="psv", base=HOURLY):
    name, year = table["STATION"].iloc[0], table["DATE"].iloc[0][:4]
    body = table.to_csv(sep="|", index=False).encode() if kind == "psv" else table.to_parquet()
    return {f"{base}access/by-year/{year}/{kind}/GHCNh_{name}_{year}.{kind}": body}


def daily_files(places, years, mm=2.0):
    """Rain on every other day, with that mean."""
    files = {
        f"{DAILY}ghcnd-stations.txt": text(noaa_line(name, *at) for name, at in places.items()),
        f"{DAILY}ghcnd-inventory.txt": text(
            f"{noaa_line(name, *at)[:30]} PRCP {years[0]} {years[-1]}"
            for name, at in places.items()
        ),
    }
    days = pd.date_range(str(years[0]), f"{years[-1]}-12-31").strftime("%Y%m%d")
    for name in places:
        rows = [f"{name},{day},PRCP,{round(20 * mm) * (n % 2)},,,E," for n, day in enumerate(days)]
        rows += [f"{name},{days[0]},TMAX,50,,,E,"]
        files[f"{DAILY}csv.gz/by_station/{name}.csv.gz"] = gzip.compress(text(rows), mtime=0)
    return files


def sounding_files(places, years, step="5D"):
    listed = [
        f"{noaa_line(name, *at)} {years[0]} {years[-1]}   1000" for name, at in places.items()
    ]
    files = {f"{IGRA}doc/igra2-station-list.txt": text(listed)}
    for name, (north, east) in places.items():
        lines = []
        for n, day in enumerate(pd.date_range(str(years[0]), f"{years[-1]}-12-31", freq=step)):
            when = f"{day:%Y %m %d} {n % 2 * 12:02} 9999"
            lines.append(
                f"#{name} {when}    5 {'':17} {round(north * 1e4):7} {round(east * 1e4):8}"
            )
            for level, m in enumerate((100, 400, 800, 1200, 2000)):
                pa, t = round(101325 * np.exp(-m / 8200)), round(100 - 0.065 * m + n % 7)
                lines.append(f"2{int(not level)} -9999 {pa:6} {m:5} {t:5} -9999 {30:5} -9999 -9999")
        files[f"{IGRA}access/data-por/{name}-data.txt.zip"] = zipped(
            f"{name}-data.txt", text(lines)
        )
    return files


def dwd_files(places, folder, listed, spans, step_min=1):
    """A folder with its listing. `spans` has the times under the end of each file's name."""
    head = ["Stations_id von_datum bis_datum Stationshoehe geoBreite geoLaenge Stationsname", "---"]
    rows = [
        f"{n} 19930101 20300101   238  {at[0]:.4f}  {at[1]:.4f} Görlitz  Sachsen"
        for n, at in places.items()
    ]
    files = {listed: "\r\n".join([*head, *rows, ""]).encode("latin-1")}
    column = {1: "RS_01", 5: "RS_05", 10: "RWS_10"}[step_min]
    for name in places:
        for ending, times in spans.items():
            lines = [f"{int(name):6};{t:%Y%m%d%H%M};3;{0.1 * (t.hour == 3):.2f};eor" for t in times]
            product = text([f"STATIONS_ID;MESS_DATUM;QN;{column};eor", *lines])
            files[f"{step_min}minutenwerte_nieder_{name}_{ending}.zip"] = zipped(
                "produkt_rr.txt", product
            )
    page = text(["<html>", *(f'<a href="{name}">{name}</a>' for name in files), "</html>"])
    return {f"{DWD}{folder}{name}": body for name, body in (files | {"": page}).items()}
