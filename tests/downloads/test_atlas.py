import re
import shlex
import tomllib
from pathlib import Path

import numpy as np
import pytest
import rasterio

import made_up_services as made
import radioclim
from made_up_services import SEASON, site
from made_up_tiles import dem_files
from radioclim import itu
from radioclim.runner.workflow import parse_workflow
from support import cells, cli, manifest, refusal

#: In Lithuania, and within one tile.
BOX = "23.15,54.15,23.85,54.85"
PLACES = [(54.2 + n // 3 * 0.3, 23.2 + n % 3 * 0.3) for n in range(9)]
QUICK = "frequency_ghz=38", "resolution_m=5000"


def plain(longitude, latitude):
    return 100 + 0 * (longitude + latitude)


def normals(*, moist=True):
    air = {"MNVP": 9 + 5 * SEASON, "MSLP": 1014} if moist else {}
    return made.normals_files(
        site(1000 + n, *at, PRCP=80 + n + 30 * SEASON, TAVG=7 + n / 20 + 11 * SEASON, **air)
        for n, at in enumerate(PLACES)
    )


@pytest.fixture
def world(mirror, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    places = {f"LHM0000000{n}": at for n, at in enumerate(PLACES[:6])}
    mirror.files |= normals() | dem_files([(23, 54)], plain) | made.hourly_list(places)
    for name in places:
        mirror.files |= made.hourly_file(made.hourly_reports(name, 2021), "parquet")
    mirror.files |= made.sounding_files(places, [2021])
    return mirror


def atlas(*keys, write="tif", **options):
    return cli("atlas", BOX, *QUICK, *keys, "--write", write, "--out", "out", **options)


def values(name):
    return cells(Path("out", f"{name}.tif"))


def test_a_clean_atlas_has_its_maps_and_no_warning_and_a_second_run_downloads_nothing(world):
    keys = "period=2021", "services=wmo_normals,ghcnh,igra2"
    assert "warning" not in atlas(*keys).stderr
    found = manifest(Path("out"))
    assert {name: entry["stations"] for name, entry in found["maps"].items()} == {
        **dict.fromkeys(["rain_rate", "refractivity", "wet_refractivity"], 9),
        **{f"{name}_38ghz": 9 for name in ("rain_attenuation", "gas_attenuation", "hop_length")},
        **dict.fromkeys(["fog_occurrence", "refractivity_gradient"], 6),
    }
    assert np.nanmean(values("fog_occurrence")) == pytest.approx(4, abs=0.1)
    e, kelvin = 9 + 5 * SEASON, 280.35 + 11 * SEASON
    wet = np.mean(72 * e / kelvin + 3.75e5 * e / kelvin**2)  # ITU-R P.453-14, equation 4
    assert np.nanmean(values("wet_refractivity")) == pytest.approx(wet, rel=0.02)
    assert np.nanmin(values("rain_rate_difference")) > 2  # These stations are wetter than ITU's.
    world.requests.clear()
    assert "Everything is up to date" in atlas(*keys).stderr
    assert "Everything is up to date" in cli("build", "out/workflow.toml", "--write", "tif").stderr
    assert world.sent == 0


def test_with_no_stations_the_maps_are_itus_and_say_so(world):
    world.files |= made.normals_files([site(1001, 55.9, 23.5, PRCP=200)])  # 115 km away.
    printed = atlas("services=wmo_normals").stderr
    assert "no station with rain in the box" in printed
    found = manifest(Path("out"))
    assert (found["services"], len(found["remarks"])) == ([], 2)
    grid = radioclim.make_grid([float(side) for side in BOX.split(",")], resolution_m=5000)
    x, y = grid.to_degrees(grid.x[5:6], grid.y[7:8])
    assert values("rain_rate")[7, 5] == pytest.approx(itu.rain_rate(x, y)[0])
    assert values("wet_refractivity")[7, 5] == pytest.approx(
        itu.air.wet_refractivity(x, y, None)[0]
    )
    for name in ("rain_rate", "refractivity", "wet_refractivity", "gas_attenuation_38ghz"):
        assert "with no local data" in str(found["maps"][name])
        assert found["maps"][name]["method"] == "itu_map"


def test_the_air_comes_from_hourly_reports_where_the_normals_lack_humidity(world):
    world.files |= normals(moist=False)
    assert "warning" not in atlas("period=2021").stderr
    maps = manifest(Path("out"))["maps"]
    assert (maps["rain_rate"]["stations"], maps["wet_refractivity"]["stations"]) == (9, 6)


def test_it_goes_on_without_the_terrain_and_an_optional_service_and_says_so(world):
    world.faults["DEM.tif|GHCNh_"] = 503
    printed = atlas("period=2021", write="tif,report").stderr
    assert "goes on without the Copernicus terrain: " in printed
    assert "goes on without GHCN-hourly: " in printed
    opening = Path("out/report.html").read_text("utf-8").partition('id="map-')[0]
    for words in ("WMO normals: 9 stations", "terrain could not be had", "GHCN-hourly could not"):
        assert words in opening
    found = manifest(Path("out"))
    assert "fog_occurrence" not in found["maps"]
    assert not re.search("WorldDEM|GHCNh", " ".join(found["credits"]))
    with rasterio.open("out/refractivity.tif") as file:
        assert "terrain_notices" not in file.tags()


def test_it_stops_if_the_normals_cannot_be_had(world):
    world.faults["PRCP"] = 503
    assert "With services=none" in atlas(status=1).stderr
    assert not Path("out").exists()


def test_an_edited_workflow_is_built_and_never_overwritten(world):
    atlas("services=wmo_normals")
    path = Path("out/workflow.toml")
    path.write_text(
        path.read_text("utf-8").replace("# [[source]]\n# path =", "[[source]]\npath ="), "utf-8"
    )
    Path("out/gauges").mkdir()
    Path("out/gauges/own.csv").write_text(
        "station,latitude,longitude,annual_rain_mm\nOwn,54.4,23.4,990\n"
    )
    edited = path.read_bytes()
    assert "was edited, and is built as it is" in atlas("services=wmo_normals").stderr
    assert manifest(Path("out"))["maps"]["rain_rate"]["stations"] == 10
    assert "was edited" in refusal("atlas", BOX, "frequency_ghz=11", "--out", "out")
    assert "was edited" in refusal("atlas", "Malta", "--out", "out")
    assert path.read_bytes() == edited


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("Kenia", "Did you mean 'Kenya'"),
        ("South Africa", "Put quotes round"),
        ("Kenya frequency=38", "Did you mean 'frequency_ghz'"),
        ("Kenya frequency_ghz=380", "frequency_ghz"),
        ("Kenya services=[ghcn]", "Did you mean 'ghcnh'"),
        ("Kenya resolution_m=1", "too large to be meant"),
        ("-5,40,-8,45", "west side east"),
    ],
)
def test_a_slip_is_told_before_anything_is_downloaded(world, arguments, cause):
    assert cause in refusal("atlas", *arguments.split())
    assert not world.requests


def test_an_atlas_has_a_countrys_outlying_parts_even_with_no_station_on_them():
    def width_km(**keys):
        return radioclim.make_grid("Malaysia", resolution_m=50_000, **keys).shape[1] * 50

    assert width_km() < 1300 < 2000 < width_km(parts="nearby")


def test_the_manuals_examples_run(world):
    page = (Path(__file__).parents[2] / "docs" / "atlas.md").read_text("utf-8")
    world.files |= made.normals_files(
        [site(1001, 50, 14.4, PRCP=60), site(1002, 54.5, 23.5, PRCP=60)]
    )
    world.files |= made.sounding_files({"EZM00011520": (50, 14.4)}, [2024], "90D")
    for command in re.findall(r"(?m)^radioclim (.*)", page)[1:]:
        cheaply = " --write tif" if command.startswith(("atlas", "build")) else ""
        assert cli(*shlex.split(command.replace("Kenya", BOX) + cheaply)).stdout
    (code,), (text,) = (
        re.findall(rf"(?s)```{kind}\n(.*?)```", page) for kind in ("python", "toml")
    )
    exec(code.replace('"Kenya"', f"[{BOX}]"), {})
    assert parse_workflow(tomllib.loads(text), Path()).has_services
