import hashlib
import tomllib
from datetime import UTC, datetime

import numpy as np
import pandas as pd
import pytest

import made_up_services as made
import radioclim
from made_up_services import site
from radioclim.downloads.services import SERVICES
from radioclim.runner.workflow import parse_workflow
from radioclim.workflow.source import SERVICE_NAMES
from support import BOX, cli, hashes, manifest, refusal

#: In the box, 55 km north of it, and 550 km north of it.
PLACES = {"LHM00000001": (54.5, 23.0), "LGM00000002": (55.5, 24.0), "FIM00000003": (60.0, 24.0)}
INSIDE, BEYOND, FAR = PLACES
THIS_YEAR = datetime.now(UTC).year


def download(service, **keys):
    return radioclim.download(service, BOX, **keys)


def means(records, column):
    return records.groupby("station", observed=True)[column].mean().dropna().round(1).to_dict()


def test_the_names_that_a_workflow_knows_are_the_services():
    assert tuple(SERVICES) == SERVICE_NAMES


def test_the_newer_normals_win_at_a_station_and_the_older_fill_its_gaps(mirror):
    mirror.files |= made.normals_files(
        [
            site(1001, 54.5, 23, PRCP=60, TMAX=12, TMIN=4, e0615=50, e0101=6, e1401=9),
            site(1002, 54.2, 24, e0615=[88888.8, *[12] * 11], e0101=10, e1101=50),
            site(1003, 55.9, 24, PRCP=70),
            site(1004, 58, 24, PRCP=80),
            site(1005, -98.6, -986.6, PRCP=90),
            # The same number, but on the mountain above the town.
            site(1006, 54.8, 22.5, PRCP=30),
            site(1006, 54.8, 22.52, 900, e0615=100),
        ]
    )
    records = download("wmo_normals")
    assert means(records, "rain_mm") == {
        "Town 1001 01001": 60,
        "OLD TOWN 01002": 11,
        "Town 1003 01003": 70,
        "Town 1006 01006": 30,
        "OLD TOWN 01006": 100,
    }
    assert means(records, "temperature_c") == {"Town 1001 01001": 8, "OLD TOWN 01002": 10}
    # Air at 10 °C is saturated at 12.3 hPa.
    assert means(records, "vapour_pressure_hpa") == {
        "Town 1001 01001": 9,
        "OLD TOWN 01002": pytest.approx(6.15, abs=0.06),
    }


def test_the_real_normals_give_czechia_its_stations(mirror, outside):
    root = outside / "services"
    mirror.makers.append(
        lambda path: (root / path).read_bytes() if (root / path).is_file() else None
    )
    records = radioclim.download("wmo_normals", "Czechia")
    prague = records[records["station"].str.endswith("11518")]
    row = next(
        line.split(",")
        for line in (root / made.NEW / "wmo_normals_9120_PRCP.csv").read_text("utf-8").splitlines()
        if ",00011518," in line
    )
    assert prague["rain_mm"].tolist() == [float(cell) for cell in row[9:21]]
    assert 28 + 20 < records["station"].nunique() < 400


def serve_hourly(mirror, years=(2021,), places=PLACES, **keys):
    mirror.files |= made.hourly_list(places)
    for name in places:
        for year in years:
            mirror.files |= made.hourly_file(made.hourly_reports(name, year, step="1D"), **keys)


@pytest.mark.parametrize(
    ("kind", "base"), [("psv", made.HOURLY), ("parquet", made.HOURLY_AT_AMAZON)]
)
def test_hourly_reports_come_from_either_host_for_the_period_alone(mirror, kind, base):
    serve_hourly(mirror, (2020, 2021, 2022), kind=kind, base=base)
    records = download("ghcnh", period="2019-07-01/2021-01-31")
    assert records.groupby("station").size().to_dict() == {INSIDE: 366 + 31, BEYOND: 366 + 31}
    assert records["latitude"].max() == 55.5
    assert "rain_mm" not in records
    assert not [r for r in mirror.requests if FAR in r.path or "2022" in r.path]
    assert "temperature_c" not in download("ghcnh", period=2021, variables="visibility_km")


def test_the_producers_flags_survive_the_download(mirror):
    table = made.hourly_reports(INSIDE, 2021, step="1D")
    table.loc[5, "temperature_Quality_Code"] = "3"
    mirror.files |= made.hourly_list(PLACES) | made.hourly_file(table)
    _, rejected = radioclim.check(download("ghcnh", period=2021))
    assert rejected[["value", "check"]].to_numpy().tolist() == [[table["temperature"][5], "flags"]]


def test_max_stations_spreads_them_and_replaces_closed_ones(mirror):
    huddle = {f"LHM0000010{n}": (54.1, 22.1 + n / 20) for n in range(6)}
    apart = {"LHM00000201": (54.9, 24.9), "LHM00000202": (54.9, 23.5)}
    serve_hourly(mirror, places=huddle | apart)
    mirror.files |= made.hourly_list(huddle | apart | {"LHM00000200": (54.1, 24.9)})
    names = set(download("ghcnh", period=2021, max_stations=3)["station"])
    assert len(names) == 3
    assert names > set(apart)


def test_daily_rain_comes_from_gauges_that_span_the_period(mirror):
    mirror.files |= made.daily_files(PLACES, range(2018, 2022))
    inventory = f"{made.DAILY}ghcnd-inventory.txt"
    lines = mirror.files[inventory].splitlines()
    mirror.files[inventory] = b"\n".join(
        [lines[0], lines[1].replace(b"2018 2021", b"1950 1970"), b""]
    )
    records = download("ghcn_daily", period="2019/2020")
    assert (len(records), means(records, "rain_mm")) == (365 + 366, {INSIDE: 2})
    assert not [request for request in mirror.requests if BEYOND in request.path]


def test_soundings_are_the_newest_years_unless_a_period_is_given(mirror):
    mirror.files |= made.sounding_files(PLACES, range(THIS_YEAR - 8, THIS_YEAR - 2), "60D")
    levels = download("igra2")
    assert set(levels["station"]) == {INSIDE, BEYOND}
    assert set(levels["time"].dt.year) == set(range(THIS_YEAR - 5, THIS_YEAR - 2))
    levels = download("igra2", period=[f"{THIS_YEAR - 7}-07", f"{THIS_YEAR - 7}-12"])
    assert (set(levels["time"].dt.year), levels["time"].dt.month.min() >= 7) == (
        {THIS_YEAR - 7},
        True,
    )


GAUGES = {"01684": (54.5, 23.0), "09999": (48.0, 11.0)}


def minutes(day):
    return pd.date_range(f"{day} 00:01", periods=600, freq="min")


def test_rain_by_the_minute_is_found_in_the_folders_listing(mirror):
    folder = "1_minute/precipitation/historical/2021/"
    spans = {f"2021{m}01_2021{m}30_hist": minutes(f"2021-{m}-01") for m in ("04", "06")}
    mirror.files |= made.dwd_files(GAUGES, folder, "ein_hist_rr_Beschreibung_Stationen.txt", spans)
    mirror.files[made.DWD + folder] += (
        b'<a href="../../1minutenwerte_nieder_01684_akt.zip"></a></html>'
    )
    records = download("dwd", period="2021-06")
    assert (set(records["station"]), set(records["rain_period_min"])) == ({"01684"}, {1})
    assert records["rain_mm"].sum() == pytest.approx(6)
    assert sum(request.path.endswith(".zip") for request in mirror.requests) == 1


def test_a_rolling_period_of_rain_comes_from_the_recent_files(mirror):
    times = pd.date_range(end=datetime.now(UTC).date(), periods=144 * 5, freq="10min")
    folder, listed = "10_minutes/precipitation/recent/", "zehn_min_rr_Beschreibung_Stationen.txt"
    mirror.files |= made.dwd_files(GAUGES, folder, listed, {"akt": times}, 10)
    assert len(download("dwd", period="last 2 days", step_min=10)) == 2 * 144


WORKFLOW = f"""
grid = {{ region = {BOX}, resolution_m = 20000 }}
run = {{ write = "tif" }}
source = {{ service = "ghcnh", period = 2021 }}
map = {{ quantity = "field", variable = "temperature_c" }}
"""


@pytest.fixture
def workflow(mirror, tmp_path):
    serve_hourly(mirror)
    (tmp_path / "w.toml").write_text(f'output = "out"{WORKFLOW}')
    return tmp_path / "w.toml"


def test_the_manifest_has_each_address_date_and_hash_and_no_path_of_the_cache(mirror, workflow):
    found = radioclim.build(workflow).manifest
    recorded = {entry["url"]: entry["sha256"] for entry in found["downloads"]}
    served = {path: body for path, body in mirror.files.items() if FAR not in path}
    assert recorded == {f"https://{p}": hashlib.sha256(b).hexdigest() for p, b in served.items()}
    assert {entry["date"][:4] for entry in found["downloads"]} == {str(THIS_YEAR)}
    assert SERVICES["ghcnh"].credit in found["credits"]
    assert "cache/" not in str(found)
    mirror.requests.clear()
    assert (radioclim.build(workflow).built, mirror.sent) == ([], 0)


def test_a_build_uses_the_cache_with_a_warning_or_else_leaves_the_maps(
    mirror, workflow, monkeypatch
):
    out = radioclim.build(workflow).folder
    before, mirror.faults[""] = hashes(out), 503
    assert "warning: GHCN-hourly cannot be brought up to date" in cli("build", workflow).stderr
    monkeypatch.setenv("RADIOCLIM_CACHE", str(out.parent / "empty"))
    assert "cannot be downloaded: the server answers 503" in cli("build", workflow, status=1).stderr
    assert hashes(out) == before


def test_one_stations_failure_is_not_taken_for_no_data(mirror, workflow):
    mirror.faults[f"{BEYOND}_2021.psv"] = 503
    assert BEYOND in cli("build", workflow, status=1).stderr


def test_fetch_fills_a_cache_that_serves_offline_elsewhere(mirror, workflow, monkeypatch):
    assert "is not in the cache" in refusal("build", workflow, "--offline")
    assert cli("fetch", workflow).stdout.startswith("3 files")
    mirror.requests.clear()
    monkeypatch.setenv(
        "RADIOCLIM_CACHE", str((workflow.parent / "cache").rename(workflow.parent / "copy"))
    )
    cli("build", workflow, "--offline")
    assert manifest(workflow.parent / "out")["maps"]["field"]["stations"] == 2
    assert not mirror.requests


def test_a_service_with_no_station_stops_a_build(mirror, workflow):
    workflow.write_text(WORKFLOW.replace("2021", "2015"))
    assert "no station with data in 2015" in refusal("build", workflow, "--out", workflow.parent)


def test_a_workflow_that_names_no_service_asks_nothing(mirror, workflows, tmp_path):
    cli(
        "build",
        workflows / "czechia.toml",
        "--only",
        "temperature",
        "--write",
        "tif",
        "--out",
        tmp_path,
    )
    assert not mirror.requests
    assert not (tmp_path / "cache").exists()


def test_the_scheduled_example_maps_the_last_30_days(mirror, workflows, tmp_path):
    places = {f"EZM000000{n:02}": (49.2 + n % 3 / 2, 13.5 + n / 4) for n in range(11)}
    mirror.files |= made.hourly_list(places)
    now = datetime.now(UTC)
    for name in places:
        for year in {(now - pd.Timedelta(days=60)).year, now.year}:
            table = made.hourly_reports(name, year, step="12h")
            mirror.files |= made.hourly_file(table[table["DATE"] <= now.isoformat()])
    text = (
        (workflows / "rolling.toml")
        .read_text()
        .replace('elevation = "copernicus"', "resolution_m = 20000")
    )
    (tmp_path / "w.toml").write_text(text)
    period = radioclim.build(tmp_path / "w.toml", tmp_path, write="tif").manifest["maps"]["fog"][
        "details"
    ]["period"]
    assert (now - datetime.fromisoformat(period["start"])).days in (29, 30)


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ('service = "ghcn"', "Did you mean 'ghcnh'"),
        ('service = "ghcnh", path = "a.csv"', "ghcnh does not take `path`"),
        ('service = "wmo_normals", period = 2020', "does not take `period`"),
        ('path = "a.csv", max_stations = 3', "files does not take `max_stations`"),
        ("period = 2020", "'path' is missing"),
    ],
)
def test_a_sources_keys_must_fit_together(tmp_path, source, cause):
    document = tomllib.loads(WORKFLOW) | tomllib.loads(f"source = {{ {source} }}")
    with pytest.raises(radioclim.InputError, match=cause):
        parse_workflow(document, tmp_path)


def test_a_period_cuts_a_source_of_files_too(tmp_path):
    times = pd.date_range("2020-12-31", periods=4, tz="UTC")
    table = pd.DataFrame(
        {"station": "A", "time": times, "rain_mm": np.arange(4.0), "rain_period_min": 1440}
    )
    table.to_csv(tmp_path / "a.csv", index=False)
    # The total that ends at midnight on the first fell in the year before.
    assert radioclim.read(tmp_path / "a.csv", period=2021)["rain_mm"].tolist() == [2, 3]


def test_each_service_can_be_tried_and_a_failure_is_told(mirror):
    assert (cli("services").stdout.count("\n"), mirror.requests) == (9, [])
    mirror.files |= made.normals_files([site(1001, 50, 14.4, PRCP=60)])
    lines = cli(
        "services", "--live", "wmo_normals", "dwd", "copernicus", status=1
    ).stdout.splitlines()
    assert [line.split()[1] for line in lines] == ["ok:", "FAILED:", "FAILED:"]
    assert "12 records of 1 station" in lines[0]
