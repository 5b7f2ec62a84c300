"""Coverage over terrain, against the models on profiles that are taken straight to each cell."""

import numpy as np
import pandas as pd
import pytest
import rasterio
from affine import Affine
from itur.models import itu453
from pytest import approx

import made_up_tiles
import radioclim
from landscapes import AIR, BOX, GEOD, LAND, MAST, PIXEL, RADIO, Landscape, hills, loss_of
from radio import flagged, free_space, p530, raster, warns
from radioclim import InputError
from radioclim.gridding import sheets, tiles
from radioclim.gridding.blocks import Compute
from radioclim_models import terrain
from support import stations

EAST = {"name": "East", "longitude": 24.173, "latitude": 54.077}


@pytest.fixture(scope="module")
def land(tmp_path_factory):
    return Landscape(tmp_path_factory.mktemp("land"))


@pytest.fixture(scope="module")
def bare(land):
    return land.p1812()


def test_each_cell_has_the_loss_of_its_own_profile_and_what_follows_from_it(land, bare):
    found = land.coverage(power_dbm=30, tx_gain_dbi=12, losses_db=2, rx_gain_dbi=3)
    assert loss_of(found) == approx(bare, abs=0.02)
    assert np.ptp(bare) > 40
    margin = 30 + 12 - 2 + 3 + 90 - bare
    assert found.values.to_numpy() == approx(margin, abs=0.02)
    assert np.array_equal(found.parts["status"], margin < 0)
    # P.525: E = P + 20 log f + 77.2, for the power in dBm at an isotropic antenna, and f in MHz.
    field = 40 - bare + 20 * np.log10(800) + 77.2
    assert found.parts["field"].to_numpy() == approx(field, abs=0.04)
    assert (found.warnings, found.stderr, found.parameters["profile_step_m"]) == ([], None, 100)
    assert "800 MHz for 50 % of the time" in found.title


def test_a_threshold_may_be_a_field_strength(land):
    found = land.coverage(threshold_dbm=None, threshold_dbuv_m=[56, 40])
    assert found.values.to_numpy() == approx(found.parts["field"].to_numpy() - 56, abs=1e-3)


@pytest.mark.parametrize(
    ("keys", "arguments"),
    [
        ({"time_percent": 1}, {"percent": 1}),
        ({"frequency_ghz": 0.05, "polarisation": "vertical"}, None),
        ({"clutter": 12}, {"clutter_m": 12}),
        ({"location_percent": 95, "location_sigma_db": 5.5}, None),
        # Eqs. 64 and 65, for cells of 2,220 m and an antenna 2 m above open ground.
        (
            {"location_percent": 90},
            {"location_percent": 90, "location_sigma_db": 0.8 * 0.5392 * 2220**0.28},
        ),
        (
            {"location_percent": 90, "location_sigma_db": 3, "building_loss_db": 11}
            | {"building_sigma_db": 4},
            {"location_percent": 90, "location_sigma_db": 5, "building_loss_db": 11},
        ),
    ],
)
def test_the_keys_reach_the_model(land, bare, keys, arguments):
    expected = land.p1812(**arguments or keys)
    assert loss_of(land.coverage(**keys)) == approx(expected, abs=0.02)
    assert np.abs(expected - bare).max() > 0.3


def test_a_projected_grid_across_the_antimeridian(tmp_path):
    """In Chukotka, where the land is high."""
    mast, box = {"longitude": 179.96, "latitude": 67.52}, [179.9, 67.5, -179.9, 67.56]
    far = Landscape(tmp_path, hills, (179.8, 67.4, 180.2, 67.6), box, resolution_m=2000)
    found = loss_of(far.coverage(transmitters=[mast]))
    inside = np.isfinite(found)
    assert inside.sum() > 8
    assert found[inside] == approx(far.p1812(mast)[inside], abs=0.05)


def test_the_best_server_is_the_strongest_in_range(land, bare):
    found = land.coverage(transmitters=[MAST, EAST | {"power_dbm": 44}, MAST], range_km=7)
    margins = np.array([140 - bare, 134 - land.p1812(EAST)])
    km = [land.each_cell(lambda a, b: GEOD.inv(*a, *b)[2] / 1000, one) for one in (MAST, EAST)]
    margins[np.array(km) > 7] = -np.inf
    reached = np.isfinite(margins).any(axis=0)
    assert found.values.to_numpy()[reached] == approx(margins.max(axis=0)[reached], abs=0.02)
    assert np.array_equal(
        found.parts["server"].values[reached], margins.argmax(axis=0)[reached] + 1
    )
    assert np.array_equal(found.parts["status"] == 3, ~reached)
    assert not reached.all()
    assert not any(mask.any() for mask in found.flags.values())


def test_the_map_is_the_same_at_any_size_of_tile_and_on_a_cluster(tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    fine = Landscape(tmp_path, resolution_m=300)
    keys = {"transmitters": [MAST, EAST], "range_km": 8, "delta_n": None, "n0": None}
    keys["clutter"] = raster(tmp_path / "trees.tif", lambda x, y: hills(y, x) / 40, LAND, 0.0004)
    whole = fine.coverage(**keys).to_dataset().compute()
    monkeypatch.setattr(tiles, "LARGEST_TILE", 16)
    with monkeypatch.context() as patch:
        patch.setattr(sheets, "BLOCK", 100)
        assert whole.equals(fine.coverage(**keys).to_dataset().compute())
    tiled = fine.coverage(**keys)
    assert tiled.values.data.npartitions > 6
    options = {"n_workers": 1, "host": "127.0.0.1", "dashboard_address": None}
    with (
        distributed.LocalCluster(**options) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        client.run(exec, "import rasterio; rasterio.open = None")  # As if it had no files.
        for rows, columns, (tile,) in Compute(client=client).blocks([tiled.values.data]):
            np.testing.assert_array_equal(tile, whole["value"][rows, columns])


def test_the_real_terrain_at_30_m(outside):
    """The rest of this comparison is in benchmarks/terrain.py."""
    from pyproj import Transformer
    from scipy.ndimage import map_coordinates

    path, mast = outside / "terrain" / "big_tujunga_30m.tif", (-118.15, 34.32)
    grid = radioclim.make_grid([-118.3, 34.25, -118, 34.39], resolution_m=1500, elevation=path)
    keys = {"propagation": "p1812", "power_dbm": 50, "threshold_dbm": -90} | RADIO | AIR
    masts = [{"longitude": mast[0], "latitude": mast[1]}]
    layer = radioclim.make_map("coverage", grid, transmitters=masts, **keys)
    with rasterio.open(path) as file:
        heights, transform = file.read(1).astype(float), file.transform
    to_utm, errors = Transformer.from_crs(4326, 32611, always_xy=True), []
    for (y, x), loss in layer.parts["loss"].to_series().dropna().items():
        end = to_utm.transform(x, y, direction="INVERSE")
        metres = GEOD.inv(*mast, *end)[2]
        line = GEOD.npts(*mast, *end, round(metres / 30) + 1, initial_idx=0, terminus_idx=0)
        column, row = ~transform @ to_utm.transform(*np.transpose(line))
        h = map_coordinates(heights, [row - 0.5, column - 0.5], order=1)
        km, ends = np.linspace(0, metres / 1000, len(h)), (*mast[::-1], *end[::-1])
        errors.append(loss - terrain.p1812(km, h, *RADIO.values(), *ends, **AIR))
    assert len(errors) > 150
    assert np.abs(errors).max() < 0.05


def test_sea_and_coast_come_from_the_built_in_outlines(tmp_path):
    """From Lithuania's shore out over the Baltic, where the terrain has no values."""
    mast, box = {"longitude": 21.11, "latitude": 55.91}, [19.4, 55.8, 21.2, 56]

    def heights(x, y):
        return np.where(x > 21.06, 20, np.nan)

    shore = Landscape(tmp_path, heights, (21, 55.85, 21.2, 55.95), box, resolution_deg=0.2)
    keys = {"transmitters": [mast], "range_km": 150, "time_percent": 1, "clutter": 10}
    found = shore.coverage(**keys, location_percent=95, location_sigma_db=5.5)

    def along(km, h, x, y):
        is_land = x > 21.0598
        zone = np.where(is_land, "coastal", "sea")
        return {"height_m": 20 * is_land, "clutter_m": 10 * is_land, "zone": zone}

    expected, at_sea = shore.p1812(mast, along, percent=1), shore.places()[0] < 21
    assert loss_of(found)[at_sea] == approx(expected[at_sea], abs=0.1)
    inland = shore.p1812(mast, lambda *path: along(*path) | {"zone": "inland"}, percent=1)
    assert (inland - expected).max() > 5
    assert found.warnings == []


@pytest.mark.parametrize(("height_m", "zone"), [(90, "coastal"), (110, "inland")])
def test_low_land_near_the_sea_is_coastal(tmp_path, height_m, zone):
    mast, box = {"longitude": 21.41, "latitude": 55.61}, [21.4, 56, 21.5, 56.1]
    plain = Landscape(tmp_path, height_m, (21.35, 55.55, 21.55, 56.15), box, resolution_deg=0.05)
    found = loss_of(plain.coverage(transmitters=[mast], time_percent=1))
    losses = {one: plain.p1812(mast, percent=1, zone=one) for one in ("coastal", "inland")}
    assert found == approx(losses[zone], abs=0.01)
    assert np.abs(losses["coastal"] - losses["inland"]).min() > 0.1


def test_clutter_from_land_cover_or_heights(land, tmp_path):
    def write(name, west, east, dtype="uint8"):
        values = np.where(np.arange(400) < 200, west, east) * np.ones((300, 1))
        transform = Affine(PIXEL, 0, LAND[0], 0, -PIXEL, LAND[3])
        with rasterio.open(tmp_path / name, "w", "GTiff", 400, 300, 1, 4326, transform, dtype) as f:
            f.write(values.astype(dtype), 1)
        return tmp_path / name

    expected = land.p1812(along=lambda km, h, x, y: {"clutter_m": 15 * (x > 24.1)})
    for keys in (
        {"clutter": write("heights.tif", 0, 15)},
        {"clutter": write("worldcover.tif", 40, 10)},
        {"clutter": write("corine.tif", 211, 312, "int16")},
        {"clutter": write("own.tif", 1, 2), "clutter_classes": {"1": 0, "2": 15}},
    ):
        assert loss_of(land.coverage(**keys)) == approx(expected, abs=0.02), keys
    with pytest.raises(InputError, match=r"may hold heights or classes \(1, 2\)"):
        land.coverage(clutter=tmp_path / "own.tif")
    with pytest.raises(InputError, match=r"classes without a height \(2\)"):
        land.coverage(clutter=tmp_path / "own.tif", clutter_classes={"1": 0})


def test_fine_land_cover_is_averaged_as_heights_and_not_as_classes(land, tmp_path):
    """Stripes of trees (10) and water (80) have a mean height of 7.5 m, and no mean class."""
    stripes = raster(tmp_path / "c.tif", lambda x, y: 10 + 70 * (x // 0.0004 % 2), LAND, 0.0004)
    assert loss_of(land.coverage(clutter=stripes)) == approx(land.p1812(clutter_m=7.5), abs=0.02)


def test_worldcover_is_downloaded(land, tmp_path, monkeypatch):
    for north in (51, 54):
        name = f"ESA_WorldCover_10m_2021_v200_N{north}E0{{}}_Map.tif"
        for west in (21, 24):
            tile = tmp_path / "esa-worldcover.s3.eu-central-1.amazonaws.com/v200/2021/map"
            tile.mkdir(parents=True, exist_ok=True)
            transform = Affine(3 / 1125, 0, west, 0, -3 / 1125, north + 3)
            forest = made_up_tiles.cog(np.full((1125, 1125), 10, "uint8"), transform, 1, "mode")
            (tile / name.format(west)).write_bytes(forest)
    monkeypatch.setenv("RADIOCLIM_MIRROR", str(tmp_path))
    monkeypatch.setenv("RADIOCLIM_CACHE", str(tmp_path / "cache"))
    found = land.coverage(clutter="worldcover", profile_step_m=300)
    assert loss_of(found) == approx(loss_of(land.coverage(clutter=15, profile_step_m=300)))
    assert "clutter from WorldCover" in found.subtitle


def test_the_climate_is_read_at_each_paths_middle(land, tmp_path):
    def delta_n(x, y):
        return 20 + 500 * (x - 23.95)

    def along(km, h, x, y):
        return {"delta_n": delta_n((x[0] + x[-1]) / 2, 0)}

    found = land.coverage(
        delta_n=raster(tmp_path / "dn.tif", delta_n, (23.95, 53, 24.22, 55), 0.01)
    )
    assert loss_of(found) == approx(land.p1812(along=along), abs=0.02)


def test_the_climate_is_itus_unless_it_is_given(land):
    found = land.coverage(delta_n=None, n0=None)
    delta_n = -itu453.DN1(54.05, 24.1, 50).value
    assert loss_of(found) == approx(land.p1812(delta_n=delta_n), abs=0.05)
    assert set(found.details["itu"]) == {"delta_n", "n0"}
    assert found.parameters["delta_n"] == "itu"


def test_the_climate_may_be_a_map_of_refractivity(tmp_path):
    level = Landscape(tmp_path, 200)
    air = stations(elevation_m=200, temperature_c=10.0, dew_point_c=5.0, pressure_hpa=990.0)
    ground, reduced = (
        radioclim.make_map("refractivity", level.grid, air, sea_level=s) for s in (False, True)
    )
    Ns = float(ground.values.mean())
    found = level.coverage(delta_n=ground, n0=reduced)
    expected = level.p1812(delta_n=7.32 * np.exp(0.005577 * Ns), n0=Ns * np.exp(0.2 / 7.35))
    assert loss_of(found) == approx(expected, abs=0.005)
    for keys, words in [({"n0": ground}, "sea_level = true"), ({"delta_n": reduced}, "= false")]:
        with pytest.raises(InputError, match=words):
            level.coverage(**keys)


def diffraction(land, f, weather=lambda km: 0, delta_n=45):
    def loss(start, end):
        km, h = land.profile(start, end)
        slant = np.hypot(km[-1], (h[0] + 40 - h[-1] - 2) / 1000)
        return (
            free_space(f, slant) + terrain.diffraction(km, h, f, 40, 2, delta_n) + weather(km[-1])
        )

    return land.each_cell(loss)


def test_diffraction_adds_to_free_space_and_the_weather(land):
    found = land.coverage("diffraction", frequency_ghz=23, rain_rate=35, gas_attenuation=0.2)
    expected = diffraction(land, 23, lambda km: p530(35, km) + 0.2 * km)
    assert loss_of(found) == approx(expected, abs=0.1)
    low = land.coverage("diffraction", frequency_ghz=0.1, delta_n=None, k_factor=0.5)
    assert loss_of(low) == approx(diffraction(land, 0.1, delta_n=-157), abs=0.02)
    assert "no weather" in low.subtitle


def test_above_6_ghz_the_weather_is_itus_unless_it_is_turned_off(land):
    dry = land.coverage("diffraction", frequency_ghz=60, rain_rate=0)
    km = land.each_cell(lambda a, b: GEOD.inv(*a, *b)[2] / 1000)
    far = km > 1
    assert dry.parts["weather"].to_numpy()[far] / km[far] == approx(15, rel=0.05)  # P.676's oxygen.
    wet = land.coverage("diffraction", frequency_ghz=23, gas_attenuation=0)
    rate = radioclim.itu.rain_rate(np.array([24.1]), np.array([54.05]), 0.01)[0]
    assert wet.parts["weather"].to_numpy()[far] == approx(p530(rate, km[far]), rel=0.02)
    assert "99.99 % of the time" in wet.title


@pytest.mark.parametrize("void", [np.nan, -32768])
def test_a_void_is_never_a_height(tmp_path, void):
    def heights(width):
        return lambda x, y: np.where(abs(x - 24.1) < width, void, 200)

    level = Landscape(tmp_path, 200)
    expected, is_behind = level.p1812(), level.places()[0] > 24.1
    narrow = Landscape(tmp_path, heights(0.002)).coverage()
    assert loss_of(narrow) == approx(expected, abs=0.1)
    assert flagged(narrow, "small void") == is_behind.sum()
    wide = Landscape(tmp_path, heights(0.006))
    found = wide.coverage()
    assert np.array_equal(np.isnan(found.parts["status"]), is_behind)
    assert flagged(found, "no height there") == flagged(found, "nodata") == is_behind.sum()
    both = wide.coverage(transmitters=[MAST, EAST | {"power_dbm": -50}])
    assert np.array_equal(both.parts["server"], 1 + is_behind)
    assert flagged(both, "may serve them better") == is_behind.sum()


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"frequency_ghz": 7}, r'0.03 to 6 GHz. Use propagation = "diffraction"'),
        ({"frequency_ghz": 800}, "Check that it is in GHz"),
        ({"time_percent": 99}, "how strong a signal can be"),
        ({"location_percent": 100}, "location_percent"),
        ({"percent": 1}, "P.1812 takes `time_percent`"),
        ({"rx_height_m": 0.5}, "rx_height_m = 0.5 is outside the range of p1812, 1 to 3000 m"),
        ({"tx_height_m": 4000}, "'Transmitter 1': tx_height_m = 4000 is outside"),
        ({"transmitters": [MAST, EAST | {"longitude": 24.4}]}, "'East': terrain.tif has no height"),
        ({"delta_n": -40}, "It is the fall of refractivity"),
        ({"n0": 32}, "about 320"),
        ({"delta_n": None, "k_factor": 1.3}, "P.1812 takes `delta_n`"),
        ({"threshold_dbuv_m": 50}, "Keep one"),
        ({"building_sigma_db": 5}, "spread of `building_loss_db`"),
        ({"clutter": "worldcovr"}, "Did you mean 'worldcover'"),
        ({"profile_step_m": 1}, "Lengthen the step"),
        ({"propagation": "diffraction", "time_percent": 10}, 'needs propagation = "p1812"'),
        ({"propagation": "sight"}, "`delta_n` needs propagation"),
    ],
)
def test_what_lies_outside_the_method_is_refused(land, keys, words):
    with pytest.raises(InputError, match=words):
        land.coverage(**keys)


def test_a_coarse_terrain_is_refused_or_doubted(land, tmp_path):
    keys = {"transmitters": [MAST], "power_dbm": 50, "threshold_dbm": -90} | RADIO | AIR

    def on(**grid):
        grid = radioclim.make_grid(BOX, resolution_m=200, **grid)
        return radioclim.make_map("coverage", grid, propagation="p1812", **keys)

    with pytest.raises(InputError, match="the built-in terrain has a height only every 9,2"):
        on()
    assert warns(on(elevation=raster(tmp_path / "t.tif", 200, LAND, 0.005)), "every 555 m")
    assert on(elevation=land.path).parameters["profile_step_m"] == 111


def test_keys_without_effect_are_named(land):
    assert warns(land.coverage(frequency_ghz=3, rain_rate=30), "`rain_rate` is not used")
    assert warns(land.coverage(rx_height_m=10, location_percent=95), "has no effect")


def test_in_a_file_a_transmitter_off_the_terrain_costs_one_row(land, bare, tmp_path):
    rows = [EAST | {"longitude": 24.4}, MAST | {"name": "Good"}, {"longitude": 10, "latitude": 50}]
    pd.DataFrame(rows).to_csv(tmp_path / "tx.csv", index=False)
    found = land.coverage(transmitters=tmp_path / "tx.csv")
    assert warns(found, "left out 1 transmitter: 'East' (terrain.tif has no height")
    assert loss_of(found) == approx(bare, abs=0.02)
    assert found.parts["server"].attrs["flag_labels"][0] == "Good"
