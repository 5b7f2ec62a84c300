"""A fingerprint changes with any file that a raster reads, and with no other."""

import subprocess
import sys
import zipfile

import numpy as np
import pytest
import rasterio

from geodata import write, write_vrt
from radioclim.runner.job import Job
from radioclim.runner.manifest import fingerprint
from radioclim.runner.workflow import parse_workflow
from support import cells, cli

ONES = np.ones((4, 4))


def marks(folder, name, key):
    """The build's fingerprint, and that of the part which names the raster."""
    grid = {"region": [22, 54.6, 22.4, 55]} | ({key: name} if key == "elevation" else {})
    loss = {"quantity": "rain_attenuation", "frequency_ghz": 38, "rain_rate": 40}
    document = {"grid": grid, "map": loss | ({key: name} if key in loss else {})}
    job = Job(parse_workflow(document, folder), folder)
    spec = job.workflow.grids[0]
    part = spec.elevation or job.workflow.maps[0]
    return job.fingerprint(spec), fingerprint(part, hashes=job.hashes)


def replace_tile(folder):
    write(folder / "tiles" / "a.tif", 2 * ONES)


def add_scale(folder):
    (folder / "tiles" / "a.tif.aux.xml").write_text(
        '<PAMDataset><PAMRasterBand band="1"><Scale>2</Scale></PAMRasterBand></PAMDataset>'
    )


def add_overviews(folder):
    with rasterio.Env(TIFF_USE_OVR=True), rasterio.open(folder / "tiles" / "a.tif", "r+") as file:
        file.build_overviews([2])


def add_mask(folder):
    with rasterio.open(
        write(folder / "tiles" / "a.tif.msk", 0 * ONES, dtype="uint8"), "r+"
    ) as mask:
        mask.update_tags(INTERNAL_MASK_FLAGS_1=2)


@pytest.mark.parametrize("change", [replace_tile, add_scale, add_overviews, add_mask])
@pytest.mark.parametrize(
    ("key", "name"),
    [
        ("elevation", "outer.vrt"),
        ("elevation", "tiles"),
        ("elevation", "tiles/*.tif"),
        ("rain_rate", "outer.vrt"),
        ("rain_rate", "tiles/a.tif"),
    ],
)
def test_every_file_behind_a_raster_counts(tmp_path, change, key, name):
    (tmp_path / "tiles").mkdir()
    write(tmp_path / "tiles" / "a.tif", ONES)
    write_vrt(tmp_path / "inner.vrt", "tiles/a.tif")
    write_vrt(tmp_path / "outer.vrt", "inner.vrt")
    before = marks(tmp_path, name, key)
    (tmp_path / "tiles" / "notes.txt").write_text("No raster reads this.")
    assert marks(tmp_path, name, key) == before
    change(tmp_path)
    assert set(marks(tmp_path, name, key)).isdisjoint(before)


@pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
@pytest.mark.parametrize(
    ("name", "beside", "texts"),
    [
        ("a.tif", "a.tfw", [f"0.1\n0\n0\n-0.1\n{west}\n55\n" for west in (22, 23)]),
        ("a.txt", "a.prj", [rasterio.CRS.from_epsg(code).to_wkt() for code in (4326, 4258)]),
    ],
)
def test_the_files_that_place_a_raster_count(tmp_path, name, beside, texts):
    write(tmp_path / "a.tif", ONES, None, None)
    (tmp_path / "a.txt").write_text("ncols 1\nnrows 1\nxllcorner 22\nyllcorner 54\ncellsize 1\n5\n")
    found = set()
    for text in texts:
        (tmp_path / beside).write_text(text)
        found.update(marks(tmp_path, name, "elevation"))
    assert len(found) == 4


def test_a_zip_behind_a_vrt_and_a_maps_standard_error_count(tmp_path):
    write_vrt(tmp_path / "a.vrt", f"/vsizip/{tmp_path}/a.zip/a.tif")
    write(tmp_path / "rate.tif", ONES)
    found = set()
    for value in (1, 2):
        with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
            archive.write(write(tmp_path / "rate_stderr.tif", value * ONES), "a.tif")
        found.update(
            marks(tmp_path, "a.vrt", "elevation"), marks(tmp_path, "rate.tif", "rain_rate")
        )
    assert len(found) == 8


def test_a_map_is_made_again_when_a_tile_of_its_input_is_replaced(tmp_path):
    rate, found = write_vrt(tmp_path / "rate.vrt", "tile.tif"), []
    keys = f"rain_rate={rate}", "frequency_ghz=38", "resolution_deg=0.1", "--region=22,54.6,22.4,55"
    for rate_mm_h in (10, 40):
        write(tmp_path / "tile.tif", rate_mm_h * ONES)
        cli("map", "rain_attenuation", *keys, "--out", tmp_path / "out", "--write=tif")
        found.append(cells(tmp_path / "out" / "rain_attenuation.tif").mean())
    # ITU-R P.838-3, table 5: k = 0.4001 and α = 0.8816 at 38 GHz, horizontal.
    assert found == pytest.approx(0.4001 * np.array([10, 40]) ** 0.8816, rel=1e-3)


def test_tables_and_vector_files_are_hashed_without_a_raster_library(tmp_path):
    for name in ("a.csv", "a.txt", "a.csv.gz", "a.xlsx", "a.shp", "a.geojson", "a.zip"):
        (tmp_path / name).touch()
    script = (
        "import sys, pathlib; from radioclim.runner.job import files_behind\n"
        "for file in pathlib.Path().iterdir(): files_behind(file)\n"
        "assert 'rasterio' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
