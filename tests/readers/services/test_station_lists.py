"""The services' own lists of stations, in which one impossible position costs only its row."""

import sqlite3
from contextlib import closing

import pytest

from radioclim.readers import read_sources
from radioclim.workflow.source import Source

PLACES = [("1", 54.5, 23.5, 70.0), ("2", 135.1, 24.0, 5.0), ("3", 55.5, 25.0, -999.9)]


def lines(layout, head=""):
    return head + "".join(layout.format(*place) + "\n" for place in PLACES)


#: The format, and the list.
LISTS = {
    "isd-history.csv": (
        "isd",
        lines(
            '"26000{}","99999","A, B","{:+07.3f}","{:+08.3f}","{:+07.1f}"',
            '"USAF","WBAN","STATION NAME","LAT","LON","ELEV(M)"\n'
            '"007000","99999","NOWHERE","+00.000","+000.000","+7018.0"\n"007001","99999","","","",""\n',
        ),
    ),
    "isd-history.txt": (
        "isd",
        lines(
            "26000{} 99999 SOME FIELD 2    LH      EYAA  {:+07.3f} {:+08.3f} {:+07.1f} 19730101",
            "History\n\nUSAF   WBAN  STATION NAME  CTRY ST CALL  LAT  LON  ELEV(M) BEGIN\n\n",
        ),
    ),
    "ghcnh-station-list.csv": (
        "ghcnh",
        lines("LHM0002600{0},{1},{2},{3},2600{0}", "GHCN_ID,LATITUDE,LONGITUDE,ELEVATION,WMO_ID\n"),
    ),
    "ghcnd-stations.txt": ("ghcn_daily", lines("LHM0002600{} {:8.4f} {:9.4f} {:6.1f}    FIELD")),
    "igra2-station-list.txt": (
        "igra2",
        lines("LHM0002600{} {:8.4f} {:9.4f} {:6.1f}    " + "FIELD".ljust(30) + " 1950 2020   9000")
        + f"ZZV00000009 -98.8888 -998.8888 -998.8    {'SHIP':30} 1990 1999     10\n",
    ),
}


@pytest.mark.parametrize("name", LISTS)
def test_a_list_loses_only_its_impossible_row(read, name):
    form, text = LISTS[name]
    result = read(text, name)
    assert result.reading.files[0]["format"] == f"{form} (station list)"
    assert result.records["station"].str.fullmatch("26000[13]99999|LHM0002600[13]").all()
    places = result.records[["latitude", "longitude", "elevation_m"]].fillna(-1)
    assert places.to_numpy().tolist() == [[54.5, 23.5, 70], [55.5, 25, -1]]
    assert result.rejected["value"].tolist() == [135.1]
    assert result.reading.warnings == []


def test_the_list_of_ghcnh_also_places_a_wmo_number(read, tmp_path):
    (tmp_path / "list.csv").write_text(LISTS["ghcnh-station-list.csv"][1])
    result = read(
        "station,time,rain_period_min,rain_mm\n26003,2021-01-01T00:00Z,60,1\n",
        stations=tmp_path / "list.csv",
    )
    assert result.at("2021-01-01", "latitude") == 55.5


def test_the_database_of_meteostat_places_its_files(read, tmp_path):
    with closing(sqlite3.connect(tmp_path / "stations.db")) as database, database:
        database.execute("CREATE TABLE stations (id, country, latitude, longitude, elevation)")
        database.execute("INSERT INTO stations VALUES ('0A001', 'LT', 54.5, 23.5, 70)")
    text = "year,month,day,hour,temp,temp_source\n2021,1,1,0,3.5,metar\n"
    result = read(text, "0A001.csv", stations=tmp_path / "stations.db")
    assert result.at("2021-01-01", "latitude", "longitude", "elevation_m") == (54.5, 23.5, 70)


@pytest.mark.parametrize(
    ("name", "least"),
    [
        ("ghcnh-station-list.csv", 38_860),
        ("ghcnd-stations.txt", 9_800),
        ("igra2-station-list.txt", 2_800),
    ],
)
def test_the_real_lists_are_read(outside, name, least):
    reading = read_sources([Source(path=next((outside / "services").rglob(name)))])
    assert reading.records["latitude"].count() > least
    assert reading.warnings == []
