"""Each column of a link register, against ITU-Rpy and a budget worked by hand."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from itur.models import itu676
from pytest import approx
from scipy.optimize import brentq

import radioclim
from radio import annual_percent, ccir, ccir_scaling, free_space, p530, p838, raster, tiny_grid
from radioclim.quantities import Context, make_register
from radioclim.runner.workflow import parse_workflow
from support import BOX, stations

#: A tenth of a degree of the meridian at 54.55° N, on WGS 84.
KM = 11.13152
LINK = {
    "from_latitude": 54.5,
    "from_longitude": 23,
    "to_latitude": 54.6,
    "to_longitude": 23,
    "frequency_ghz": 23,
    "polarisation": "vertical",
    "fade_margin_db": 30,
}
RESULTS = ["rain_db", "fade_db", "spare_db", "availability_pct", "outage_min_year"]


def register_of(path, **keys):
    document = {"grid": {"region": BOX}, "links": [{"path": str(path), "rain_rate": 35} | keys]}
    return make_register(Context(tiny_grid()), parse_workflow(document, path.parent).links[0])


@pytest.fixture
def assess(tmp_path):
    """Each row says how its link differs from `LINK`."""

    def register(*rows, **keys):
        table = pd.DataFrame([LINK | row for row in rows or [{}]]).dropna(axis=1, how="all")
        table.to_csv(tmp_path / "links.csv", index=False)
        return register_of(tmp_path / "links.csv", **keys)

    return register


def test_each_result_of_a_link(assess):
    register = assess(gas_attenuation=0.2, fog_attenuation=0.07, percent=0.1)
    rain, clear = p530(35, KM, 23, 90, 0.1), 0.27 * KM
    outage = brentq(lambda p: p530(35, KM, 23, 90, p) + clear - 30, 0.001, 1)
    expected = {
        "length_km": KM,
        "frequency_ghz": 23,
        "tilt_deg": 90,
        "fade_margin_db": 30,
        "rain_rate_mm_h": 35,
        "rain_db": rain,
        "gas_db": 0.2 * KM,
        "fog_db": 0.07 * KM,
        "fade_db": rain + clear,
        "spare_db": 30 - rain - clear,
        "outage_min_year": outage / 100 * 365.25 * 24 * 60,
    }
    link = register.links.iloc[0]
    assert link[list(expected)].to_dict() == approx(expected, rel=1e-4)
    assert link["availability_pct"] == approx(100 - outage, abs=2e-6)
    assert link[["name", "remark", "error"]].tolist() == ["1", "", ""]
    assert list(link.geometry.coords) == [(23, 54.5), (23, 54.6)]
    assert register.warnings == []
    assert "0.1 % of the time" in register.source


def test_the_fade_is_of_the_worst_month_and_the_outage_still_of_the_year(assess):
    margin = p530(35, KM, 23, 90, 0.02)
    link = assess({"fade_margin_db": margin}, percent=0.1, worst_month=True).links.iloc[0]
    assert link["fade_db"] == approx(p530(35, KM, 23, 90, annual_percent(0.1)), rel=1e-4)
    assert link["outage_min_year"] == approx(0.02 * 5259.6, rel=1e-4)
    assert "gas_db" not in link


def test_the_ccir_method(assess):
    db_km = p838(35, 23, 90) / ccir_scaling(0.1)
    row = {"fade_margin_db": ccir(db_km, KM, 0.2)}
    link = assess(row, method="ccir", rain_rate_percent=0.1).links.iloc[0]
    assert link["rain_db"] == approx(ccir(db_km, KM), rel=1e-4)
    assert link["availability_pct"] == approx(99.8, abs=1e-5)


def test_a_budget_gives_the_margin_where_none_is_stated(assess):
    budget = {"power_dbm": 18, "tx_gain_dbi": 38, "rx_gain_dbi": 35, "losses_db": 4}
    budget |= {"threshold_dbm": -72}
    links = assess(budget | {"fade_margin_db": None}, budget, fade_margin_db=11).links
    assert links["fade_margin_db"].tolist() == approx([159 - free_space(23, KM), 30], abs=1e-3)


def test_a_budget_needs_only_a_power_and_a_threshold(assess):
    link = assess({"fade_margin_db": None, "power_dbm": 80, "threshold_dbm": -72}).links.iloc[0]
    assert link["fade_margin_db"] == approx(152 - free_space(23, KM), abs=1e-3)


def test_the_tables_keys_serve_rows_that_lack_their_own(assess):
    keys = {"frequency_ghz": 38, "polarisation": "circular", "fade_margin_db": 22}
    links = assess({}, dict.fromkeys(keys), **keys).links
    assert links["fade_margin_db"].tolist() == [30, 22]
    assert links["rain_db"].tolist() == approx(p530(35, KM, [23, 38], [90, 45]), rel=1e-4)


def test_the_ways_to_state_a_polarisation(assess):
    rows = [{"polarisation": text} for text in ("H", "v", "Circular", None)]
    rows += [{"polarisation": None, "tilt_deg": tilt} for tilt in (20, 90)]
    expected = p530(35, KM, 23, [0, 90, 45, 0, 20, 90])
    assert assess(*rows).links["rain_db"].tolist() == approx(expected, rel=1e-4)


def test_a_bound_is_remarked_on(assess):
    """Gas takes 5.6 dB. The last two links are 59.0 and 61.2 km long."""
    rows = [{"fade_margin_db": margin} for margin in (90, 6, 5, 0)]
    rows += [{"to_latitude": north, "fade_margin_db": 80} for north in (55.03, 55.05)]
    links = assess(*rows, gas_attenuation=0.5).links
    assert links["availability_pct"][:4].tolist() == approx([99.999, 99, 0, 0], abs=1e-6)
    assert links["outage_min_year"][:4].tolist() == approx([5.2596, 5259.6, 525_960, 525_960])
    words = ["or better", "or worse", "no margin", "no margin", "", "60 km"]
    for remark, phrase in zip(links["remark"], words, strict=True):
        assert phrase in remark if phrase else remark == ""


def test_the_climate_is_the_mean_along_the_path(assess, tmp_path):
    """The mean of 20 + 3000 u² from u = 0 to 0.1 is 30, and that of a ramp is its middle."""
    box = (22.9, 54.4, 23.3, 54.8)
    rain = raster(tmp_path / "rain.tif", lambda x, y: 20 + 3000 * (y - 54.5) ** 2, box, 0.002)
    gas = raster(tmp_path / "gas.tif", lambda x, y: 4 * (x - 22.9), box, 0.002)
    register = assess({}, {"to_longitude": 23.08}, rain_rate=str(rain), gas_attenuation=str(gas))
    links = register.links
    assert links["rain_rate_mm_h"].tolist() == approx([30, 30], abs=0.02)
    assert links["rain_db"][0] == approx(p530(30, KM, 23, 90), rel=1e-3)
    assert (links["gas_db"] / links["length_km"]).tolist() == approx([0.4, 0.56], rel=1e-3)
    assert "taken as exceeded 0.01 %" in register.warnings[0]


def test_half_of_a_path_must_lie_on_the_rain_map(assess, tmp_path):
    rain = raster(tmp_path / "rain.tif", 35, (22, 54, 25, 54.55))
    rows = [{"to_latitude": north} for north in (54.6, 54.61)]
    links = assess(*rows, rain_rate=str(rain)).links
    assert links["rain_rate_mm_h"][0] == approx(35)
    assert "off the rain map" in links["error"][1]


def test_a_link_without_rain_or_gas_is_assessed(assess):
    link = assess(rain_rate=0, gas_attenuation=0).links.iloc[0]
    assert link[["fade_db", "spare_db", "error"]].tolist() == [0, 30, ""]


def test_each_link_takes_the_gas_map_within_two_percent_of_its_frequency(assess, tmp_path):
    maps = [
        str(raster(tmp_path / f"gas{f}.tif", db_km, frequency_ghz=f))
        for f, db_km in ((23, 0.2), (38, 0.1))
    ]
    rows = [{"frequency_ghz": f} for f in (23, 38, 23.4, 37.3, 23.5, 37.2)]
    links = assess(*rows, gas_attenuation=maps).links
    expected = KM * np.array([0.2, 0.1, 0.2, 0.1, np.nan, np.nan])
    assert links["gas_db"].tolist() == approx(expected, rel=1e-4, nan_ok=True)
    assert links["error"].str.contains("no map for its freq").tolist() == [False] * 4 + [True] * 2
    # The first that fits is taken, and a number fits all.
    links = assess(*rows, gas_attenuation=[maps[1], 0.5]).links
    expected = KM * np.array([0.5, 0.1, 0.5, 0.1, 0.5, 0.5])
    assert links["gas_db"].tolist() == approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ({"to_latitude": None}, "no valid latitude"),
        ({"to_latitude": 90.1}, "latitude"),
        ({"from_latitude": -90.1}, "latitude"),
        ({"from_longitude": -180.1}, "longitude"),
        ({"to_longitude": -180.1}, "longitude"),
        ({"to_latitude": 54.500005}, "same place"),
        ({"frequency_ghz": "2e"}, "'2e' is not a number"),
        ({"frequency_ghz": None}, "frequency_ghz"),
        ({"frequency_ghz": 0.99}, "1 to 1000"),
        ({"frequency_ghz": 1001}, "1 to 1000"),
        ({"polarisation": "X"}, "polarisation"),
        ({"polarisation": None, "tilt_deg": 90.5}, "0 to 90"),
        ({"polarisation": None, "tilt_deg": -0.5}, "0 to 90"),
        ({"fade_margin_db": -0.5}, "negative"),
        ({"fade_margin_db": None, "power_dbm": 20}, "threshold_dbm"),
    ],
)
def test_a_bad_row_says_why_and_the_others_go_on(assess, row, words):
    register = assess({}, row)
    good, bad = register.links.iloc[0], register.links.iloc[1]
    assert good["fade_db"] == approx(p530(35, KM, 23, 90), rel=1e-4)
    assert good["error"] == ""
    assert words in bad["error"]
    assert bad[RESULTS].isna().all()
    assert any("1 link could not" in text for text in register.warnings)


def test_rows_at_the_limits_are_assessed(assess):
    rows = [{"frequency_ghz": 1}, {"frequency_ghz": 1000}, {"to_latitude": 54.50001}]
    rows += [{"from_longitude": 180, "to_longitude": -180}]
    links = assess(*rows).links
    assert links["error"].tolist() == [""] * 4
    assert links["length_km"].tolist() == approx([KM, KM, KM / 10_000, KM], rel=1e-3)


def test_a_register_with_no_usable_link_is_refused(assess):
    with pytest.raises(radioclim.InputError, match=r"no link can be assessed.*negative"):
        assess({"fade_margin_db": -1}, {"polarisation": "X"})
    with pytest.raises(radioclim.InputError, match="no column to_latitude"):
        assess({"to_latitude": None})


def test_a_register_of_lines(tmp_path):
    """The second line strays 0.001° from the straight, and the third 0.003°."""
    lines = [
        shapely.LineString([(23, 54.5), (23 + bend, 54.55), (23, 54.6)])
        for bend in (0, 0.001, 0.003)
    ]
    columns = {"frequency_ghz": [23] * 4, "fade_margin_db": 30, "owner": list("abcd")}
    shapes = gpd.GeoDataFrame(columns, geometry=[*lines, shapely.Point(23, 54.5)], crs=4326)
    shapes.to_crs(3346).to_file(tmp_path / "links.gpkg")
    links = register_of(tmp_path / "links.gpkg").links
    assert links["fade_db"][:2].tolist() == approx(p530(35, [KM, KM]), rel=1e-4)
    assert "bends" in links["error"][2]
    assert "not one line" in links["error"][3]
    assert links["owner"].tolist() == list("abcd")
    assert links.geometry.isna().tolist() == [False, False, False, True]


def test_a_build_gives_each_link_the_gas_of_its_own_frequency(tmp_path):
    air = {"temperature_c": 15, "pressure_hpa": 1013.25, "dew_point_c": 10, "elevation_m": 100}
    stations(8, **air).to_csv(tmp_path / "air.csv", index=False)
    raster(tmp_path / "terrain.tif", 100)
    (tmp_path / "links.csv").write_text(
        "Link;Lat A;Lon A;Lat B;Lon B;Frequency (GHz);Pol;Margin (dB)\n"
        "=1+1;54,5;23;54,6;23;23;V;30\nB;54,5;23;54,6;23;38;V;30\n"
    )
    (tmp_path / "w.toml").write_text(f"""
        grid = {{ region = {BOX}, resolution_deg = 0.25, elevation = "terrain.tif" }}
        source = [{{ path = "air.csv" }}]
        map = [{{ name = "gas", quantity = "gas_attenuation", frequency_ghz = [23, 38] }}]
        links = [{{ path = "links.csv", rain_rate = 35, gas_attenuation = "gas" }}]
    """)
    out = radioclim.build(tmp_path / "w.toml", tmp_path / "out").folder
    links = pd.read_csv(out / "links.csv")
    e = 12.33  # hPa, at a dew point of 10 °C (ITU-R P.453).
    gas = KM * itu676.gamma_exact([23, 38], 1013.25 - e, 216.7 * e / 288.15, 288.15).value
    assert links["gas_db"].tolist() == approx(gas, rel=3e-3)
    assert links["fade_db"].tolist() == approx(gas + p530(35, KM, [23, 38], 90), rel=1e-3)
    assert links["name"].tolist() == ["'=1+1", "B"]


def test_a_users_column_is_kept_only_where_it_differs_and_as_numbers(assess):
    table = assess(
        {"name": "007", "polarisation": None, "tilt_deg": 45, "frequency_ghz": "23000 MHz"}
    ).links
    assert (table["name"][0], table["from_latitude"][0]) == ("007", 54.5)
    assert [name for name in table if "tilt" in name or "from_lat" in name] == [
        "from_latitude",
        "tilt_deg",
    ]
    assert sorted(table.filter(like="frequency").iloc[0].astype(str)) == ["23.0", "23000 MHz"]
