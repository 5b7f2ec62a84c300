"""Link registers as people have them. Each expected value is the arithmetic beside it."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from pyproj import Transformer
from pytest import approx

import radioclim
from radio import free_space, tiny_grid
from radioclim.quantities import Context, make_register
from radioclim.readers.radio.headings import heading_of
from radioclim.runner.workflow import parse_workflow
from support import BOX, manifest

#: A tenth of a degree of the meridian at 54.55° N, on WGS 84.
KM = 11.13152
ENDS = {"from_latitude": 54.5, "from_longitude": 23, "to_latitude": 54.6, "to_longitude": 23}
LINK = ENDS | {"frequency_ghz": 23, "polarisation": "V", "fade_margin_db": 30}
BUDGET = {"fade_margin_db": None, "power_dbm": 20, "tx_gain_dbi": 38, "rx_gain_dbi": 35}
BUDGET |= {"losses_db": 4, "threshold_dbm": -70}
#: 20 + 38 + 35 − 4 + 70, less free space.
MARGIN = 159 - free_space(23, KM)
NO_ENDS = dict.fromkeys(ENDS)


@pytest.fixture(scope="module")
def context():
    return Context(tiny_grid())


@pytest.fixture
def read(tmp_path, context):
    """Takes a file, its text, or rows that say how each link differs from `LINK`."""

    def register(*rows, **keys):
        path = tmp_path / "links.csv"
        if isinstance(rows[0], dict):
            table = pd.DataFrame([LINK | row for row in rows]).dropna(axis=1, how="all")
            table.to_csv(path, index=False)
        elif isinstance(rows[0], str):
            path.write_text(rows[0], keys.get("encoding", "utf-8"))
        else:
            path = rows[0]
        document = {"grid": {"region": BOX}, "links": [{"path": str(path), "rain_rate": 35} | keys]}
        return make_register(context, parse_workflow(document, tmp_path).links[0])

    return register


def fates(register):
    return {column["name"]: column for column in register.reading["columns"]}


def assert_is_the_link(register):
    expected = ENDS | {"frequency_ghz": 23, "tilt_deg": 90, "fade_margin_db": 30}
    assert register.links.iloc[0][list(expected)].to_dict() == approx(expected)
    assert register.warnings == []


@pytest.mark.parametrize(
    ("name", "meaning"),
    [
        ("Site A Latitude", ("latitude", "from", "")),
        ("SiteBLon", ("longitude", "to", "")),
        ("lat1", ("latitude", "from", "")),
        ("endlon", ("longitude", "to", "")),
        ("A-End Lat (WGS84)", ("latitude", "from", "")),
        ("Far end longitude (°W)", ("longitude", "to", "negative")),
        ("rx_lat_min", ("latitude", "to", "minutes")),
        ("Near Easting (m)", ("x", "from", "")),
        ("TxFreqMHz", ("frequency", "from", "mhz")),
        ("Band (GHz)", ("frequency", "", "ghz")),
        ("Band", None),
        ("Bandwidth (MHz)", None),
        ("Polarisation (H/V)", ("polarisation", "", "")),
        ("Polarity", ("polarisation", "", "")),
        ("Tx polarization", ("polarisation", "from", "")),
        ("Polarisation tilt", ("tilt", "", "")),
        ("Antenna tilt", ("downtilt", "", "")),
        ("TX POWER (WATTS)", ("power", "from", "w")),
        ("Rx power (dBm)", ("level", "to", "dbm")),
        ("Rx threshold BER 1e-6 (dBm)", ("threshold", "to", "dbm")),
        ("Path loss (dB)", ("other", "", "")),
        ("Path feeder loss", ("loss", "", "")),
        ("Antenna height AGL (feet)", ("height", "", "ft")),
        ("Site height", None),
        ("Interference margin", None),
        ("Link ID", ("name", "", "")),
        ("Site A name", None),
        ("Latitude S1", ("latitude", "from", "")),
        ("Rx level threshold", ("threshold", "to", "")),
        ("Antenna gain Tx/Rx", ("gain", "", "")),
        ("dB", None),
        ("", None),
    ],
)
def test_what_a_name_says(name, meaning):
    heading = heading_of(name)
    assert (heading and heading[:3]) == meaning


@pytest.mark.parametrize(
    "text",
    [
        "Site A Latitude,Site A Longitude,Site B Latitude,Site B Longitude,F (MHz),Pol,Margin\n"
        "54°30′N,23°00′E,54 36 00 N,023-00-00E,23000,V,30 dB\n",
        "Links of the north;;\nIssued 2024\n\nSite A;;Site B;;Frequency;Pol;Fade margin\n"
        "Lat;Lon;Lat;Lon;;;\n;;;;MHz;;dB\n54,5;23;54,6;23;23.000;vert.;30\n",
        "Lat,Lon,Lat,Lon,Frequency,Pol,Margin\n54.5,23,54.6,23,23 GHz,V,30\n",
        "Lat,Lon,Remote lat,Remote lon,Freq,Unit,Pol,Margin\n54.5,23,54.6,23,23000,MHz,V,30\n",
        'Tx lat,Tx lon,Lat,Lon,Rx freq,Tx freq MHz,Pol,Margin\n54.5,23,54.6,23,1,"23,000",V,30\n',
        f"{','.join(LINK)}\ndeg,deg,deg,deg,GHz,,dB\n54.5,23,54.6,23,23,V,30\n",
    ],
)
def test_layouts_and_spellings(read, text):
    assert_is_the_link(read(text, frequency_ghz=38))


def test_a_workbook_with_merged_names(read, tmp_path):
    rows = [
        ["Link", "Near", None, "Far", None, "Frequency, GHz", "Polarisation", "Margin, dB"],
        [None, "Lat", "Lon", "Lat", "Lon", None, None, None],
        ["One", 54.5, 23, 54.6, 23, 23, "vertical", 30],
    ]
    pd.DataFrame(rows).to_excel(tmp_path / "l.xlsx", sheet_name="Hops", header=False, index=False)
    register = read(tmp_path / "l.xlsx", sheet="Hops")
    assert_is_the_link(register)
    assert register.links["name"].tolist() == ["One"]


def test_columns_and_header_rows_name_what_is_not_known(read):
    text = "P,,Q,,Kanal,E,R\nu,v,u,v,MHz,,\n54.5,23,54.6,23,23000,V,30\n"
    names = ["p u", "P v", "Q u", "Q v", "Kanal (MHz)", "E", "R"]
    register = read(text, columns=dict(zip(LINK, names, strict=True)), header_rows=2)
    assert_is_the_link(register)
    assert fates(register)["E"]["why"] == "`columns` says so"
    for columns in (
        {"colour": "polarisation"},
        {"frequency_ghz": "F"},
        {"azimuth_deg": "polarisation"},
    ):
        with pytest.raises(radioclim.InputError, match="names nothing"):
            read({}, columns=columns)


def test_an_angle_in_several_columns(read):
    parts = {"a_lat_deg": 54, "a_lat_min": 29, "a_lat_s": 60, "NS": "S", "a_lon_deg": 23}
    parts |= {"b_lat": 54.6, "b_lat_min": 30, "b_lat_dir": "south", "b_lon (W)": 337}
    rows = [NO_ENDS | parts | {"b_lon (W)": 23, "a_lon_deg": 337}]
    rows += [rows[0] | change for change in ({"a_lat_min": 61}, {"a_lat_s": -1}, {"NS": "?"})]
    register = read(*rows)
    assert register.links.loc[0, list(ENDS)].tolist() == approx([-54.5, -23, -54.6, -23])
    assert register.links["error"].tolist() == [
        "",
        "a_lat_min is not from 0 to 60",
        "a_lat_s is not from 0 to 60",
        "NS is not N or S",
    ]
    assert "no link is near the region" in register.warnings[0]


def test_naming_the_degrees_brings_their_minutes_and_seconds(read):
    row = {"from_latitude": None, "SID_DEG": 54, "SID_MIN": 29, "SID_SEC": 60}
    assert_is_the_link(read(row, columns={"from_latitude": "SID_DEG"}))


def test_only_links_that_are_all_far_from_the_region_are_doubted(read):
    """The region ends at 54° N. 51.4° N is 289 km from it, and 51.2° N is 311 km."""
    near, far = ({"from_latitude": north, "to_latitude": 51.3} for north in (51.4, 51.2))
    assert read(near, far).warnings == []
    assert "no link is near" in read(far).warnings[0]


def test_projected_ends_need_their_crs(read):
    x, y = Transformer.from_crs(4326, 32634, always_xy=True).transform([23, 23], [54.5, 54.6])
    row = NO_ENDS | {"Easting A": x[0], "Northing A": y[0], "x2": x[1], "y2": y[1]}
    assert_is_the_link(read(row, crs=32634))
    with pytest.raises(radioclim.InputError, match="Set crs"):
        read(row)
    assert "`crs` is not used" in read({}, crs=32634).warnings[0]
    assert_is_the_link(read({}, crs=4326))
    stated = {"from_x": "Easting A", "from_y": "Northing A"}
    assert_is_the_link(read(row | {"lat_a": 54.4, "lon_a": 23}, crs=32634, columns=stated))


def test_a_layer_is_chosen(read, tmp_path):
    path, line = tmp_path / "l.gpkg", shapely.LineString([(23, 54.5), (23, 54.6)])
    for layer, mhz in (("old", 38_000), ("new", 23_000)):
        columns = {"FREQ_MHZ": [mhz], "POL": "V", "fade_margi": 30}
        gpd.GeoDataFrame(columns, geometry=[line], crs=4326).to_file(path, layer=layer)
    assert_is_the_link(read(path, layer="new"))
    assert_is_the_link(read(path, sheet="new"))
    assert "`encoding` is not used" in read(path, layer="new", encoding="cp1250").warnings[0]
    with pytest.raises(radioclim.InputError, match="several layers"):
        read(path)
    with pytest.raises(radioclim.InputError, match="has no layers"):
        read({}, layer="new")


def test_a_code_page(read, tmp_path):
    text = f"name,{','.join(LINK)}\n東京―横浜,{','.join(map(str, LINK.values()))}\n"
    register = read(text, encoding="cp932")
    assert (register.links["name"][0], register.warnings) == ("東京―横浜", [])
    assert "set `encoding`" in read(tmp_path / "links.csv").warnings[0]
    with pytest.raises(radioclim.InputError, match="unknown encoding"):
        read({}, encoding="no such")


@pytest.mark.parametrize(
    ("cell", "ghz"),
    [(350, 350), (23e3, 23), (350e3, 350), (23e6, 23), (23e9, 23), ("7,125", 7.125)],
)
def test_the_size_of_a_frequency_gives_its_unit(read, cell, ghz):
    register = read({"frequency_ghz": None, "Frequency": cell})
    assert register.links["frequency_ghz"][0] == ghz
    assert "size of its values" in fates(register)["Frequency"]["why"]


def test_900_without_a_unit_is_not_taken_for_gigahertz(read):
    with pytest.raises(radioclim.InputError, match="'351' is not from 1 to 1000 GHz"):
        read({"frequency_ghz": None, "Frequency": 351})


def test_the_rest_of_the_file_tells_a_decimal_comma_from_thousands(read):
    row = BUDGET | {"power_dbm": None, "Power (mW)": "1,000"}
    assert read(row).links["power_dbm"][0] == 30
    assert read(row, decimal=",").links["power_dbm"][0] == 0
    assert read(row | {"from_latitude": "54,5", "to_latitude": "54,6"}).links["power_dbm"][0] == 0


@pytest.mark.parametrize(
    ("without", "given"),
    [
        ("power_dbm", {"Tx power (W)": 0.1}),
        ("power_dbm", {"Power, dBW": -10}),
        ("power_dbm", {"power": "100 mW"}),
        ("power_dbm", {"power_kw": 1e-4}),
        ("power_dbm", {"Site B Tx power dBm": 5, "Site A Tx power dBm": 20}),
        ("rx_gain_dbi", {"rx_gain_db": 35}),
        ("rx_gain_dbi", {"Gain B (dBd)": 32.85}),
        ("tx_gain_dbi", {"Antenna gain": 38}),
        ("threshold_dbm", {"Sensitivity A": -60, "Sensitivity B (dBW)": -100}),
        ("losses_db", {"loss_db": 4}),
        ("losses_db", {"Tx feeder loss": 1, "Rx feeder loss": 2.5, "Branching losses": 0.5}),
        ("losses_db", {"A Tx line loss": 1, "A Rx line loss": 9, "B Rx line loss": 3}),
        ("losses_db", {"Site B Tx loss": 4, "Path loss (dB)": 140}),
        ("power_dbm losses_db", {"EIRP (dBW)": 27, "Tx loss": 1, "Rx loss": 3}),
        ("tx_gain_dbi", {"ERP (dBm)": 55.85}),
        ("", {"EIRP (dBm)": 10, "RSL": -30, "Feeder length": 30, "Net path loss": 70}),
        ("power_dbm", {"Max power dBm": 25, "Nominal power dBm": 20}),
        ("rx_gain_dbi", {"RSL (dBm)": MARGIN - 70}),
    ],
)
def test_the_same_budget_in_other_words(read, without, given):
    register = read(BUDGET | dict.fromkeys(without.split()) | given)
    assert register.links["fade_margin_db"][0] == approx(MARGIN, abs=1e-3)
    assert register.warnings == []


@pytest.mark.parametrize(
    ("without", "given", "change_db", "words"),
    [
        ("power_dbm", {"Power": 20}, 0, "'Power' has no unit"),
        ("rx_gain_dbi", {}, -35, "rx_gain_dbi = 0 is taken for 1 link"),
        ("rx_gain_dbi", {"Dish gain B": 35}, -35, "looks like rx_gain_dbi"),
        ("tx_gain_dbi", {"Dish gain A": 38}, -38, "looks like tx_gain_dbi"),
        ("tx_gain_dbi rx_gain_dbi", {"Gain": 38}, 3, "both ends"),
        ("", {"Feeder loss": 1}, 0, "'losses_db' is taken to include 'Feeder loss'"),
        ("", {"Cable (dB/100 m)": 5}, 0, "looks like other_losses_db"),
        ("frequency_ghz", {"Freq GHz": 23, "GHz freq": 24}, 0, "and not 'GHz freq'"),
        ("frequency_ghz", {"Lower freq": 38}, 0, "looks like frequency_ghz"),
        ("polarisation", {}, 0, "horizontal polarisation is taken"),
        ("threshold_dbm", {}, 11 - MARGIN, "budget is not used"),
    ],
)
def test_a_doubt_is_a_warning(read, without, given, change_db, words):
    row = BUDGET | dict.fromkeys(without.split()) | given
    register = read(row, frequency_ghz=23, fade_margin_db=11)
    assert register.links["fade_margin_db"][0] == approx(MARGIN + change_db, abs=1e-3)
    assert words in register.warnings[-1]


def test_defaults_are_reported_and_those_for_empty_cells_warn(read):
    register = read(BUDGET | {"losses_db": None, "polarisation": None}, polarisation="vertical")
    assert [text.partition(" is")[0] for text in register.reading["defaults"]] == [
        "losses_db = 0",
        "vertical polarisation",
    ]
    assert register.warnings == []
    register = read({}, {"frequency_ghz": None}, {"frequency_ghz": "x2"}, frequency_ghz=38)
    assert "frequency_ghz = 38 is taken for 1 link " in register.warnings[0]


def test_a_further_loss_that_is_named_adds_to_the_others(read):
    row = BUDGET | {"losses_db": 3, "Pad": 1}
    link = read(row, columns={"other_losses_db": "Pad"}).links.iloc[0]
    assert link["fade_margin_db"] == approx(MARGIN, abs=1e-3)


def test_a_refusal_points_at_a_column_that_may_help(read):
    with pytest.raises(radioclim.InputError, match="'Lower freq' is not used, but looks like freq"):
        read({"frequency_ghz": None, "Lower freq": 23})


@pytest.mark.parametrize(
    ("column", "low", "high"),
    [
        ("power_dbm", -60, 100),
        ("tx_gain_dbi", -20, 80),
        ("losses_db", 0, 100),
        ("threshold_dbm", -200, -10),
        ("fade_margin_db", 0, 200),
        ("eirp_dbm", -60, 130),
        ("erp_dbm", -60, 130),
        ("rx_level_dbm", -200, 0),
    ],
)
def test_a_sign_or_size_that_cannot_be_right_costs_its_row(read, column, low, high):
    row = BUDGET if column in BUDGET else BUDGET | {"power_dbm": None}
    links = read(*(row | {column: value} for value in (low, high, low - 0.1, high + 0.1))).links
    assert [error.partition(" ")[0] for error in links["error"]] == ["", "", column, column]


@pytest.mark.parametrize(
    ("row", "error"),
    [
        ({"tx_gain_dbi": None}, "tx_gain_dbi is empty"),
        ({"losses_db": None}, "losses_db is empty"),
        ({"power_dbm": None}, "power_dbm is empty"),
        ({"threshold_dbm": None}, "threshold_dbm is empty"),
        ({"losses_db": -4}, "losses_db '-4' is negative"),
        ({"power_dbm": "20 volts"}, "power_dbm '20 volts' is not a number of dBm"),
        ({"power_dbm": "0 W"}, "power_dbm '0 W' is not from -60 to 100 dBm"),
        ({"to_latitude": "54.6E"}, "to_latitude '54.6E' is not a latitude"),
        ({"to_longitude": "east"}, "to_longitude 'east' is not a longitude"),
        ({"to_latitude": 0, "to_longitude": 0}, "an end has no valid latitude and longitude"),
        ({"to_latitude": 59}, "its ends are over 500 km apart"),  # 501 km.
        ({"to_latitude": 58.98}, ""),
        ({"from_latitude": 0, "to_latitude": 0.1}, ""),
        ({"fade_margin_db": 30, "threshold_dbm": 72, "tx_gain_dbi": None}, ""),
        (dict.fromkeys(BUDGET), ""),
    ],
)
def test_the_fault_of_a_row(read, row, error):
    assert read(BUDGET, BUDGET | row, fade_margin_db=11).links["error"].tolist() == ["", error]


def test_a_line_with_too_many_cells_costs_its_row(read):
    good = ",".join(map(str, LINK.values()))
    links = read("\n".join([",".join(LINK), good, f"{good},5", good, good, ""])).links
    assert [error[:18] for error in links["error"]] == ["", "line 3 has 8 cells", "", ""]


def test_both_polarisations_are_assessed_as_the_worse(read):
    tilts = {"H/V": 0, "V+H": 0, "XPIC": 0, "Hor.": 0, "RHCP": 45, "±45": 45, "Vertikal": 90}
    register = read(*({"polarisation": text} for text in tilts))
    assert register.links["tilt_deg"].tolist() == list(tilts.values())
    assert "3 links with both" in fates(register)["polarisation"]["why"]


def test_a_tilt_never_overrides_the_polarisation(read):
    def tilts(*cells, **keys):
        rows = ({"polarisation": None, "Tilt": cell} for cell in cells)
        return read(*rows, **keys).links["tilt_deg"].tolist()

    assert_is_the_link(read({"Tilt": 1.5}))
    assert_is_the_link(read({"tilt_deg": 90}))
    register = read({"tilt_deg": 1.5})
    assert register.links["tilt_deg"][0] == 90
    assert "differs from the polarisation of 1 link" in register.warnings[0]
    assert tilts(0, 44, polarisation="vertical") == [90, 90]
    assert tilts(0, 45, polarisation="vertical") == [0, 45]
    assert tilts(0, 20) == [0, 20]
    assert tilts(-1, 20) == [0, 0]


def test_the_users_own_columns_are_kept(read):
    own = {"remark": "lease ends", "Length_km": "11", "error": "no", "geometry": "flat"}
    own |= {"remark (given)": "twice", "availability_pct": "99.9", "Name": "007"}
    link = read(own | {"frequency_ghz": "23000 MHz", "to_latitude": "54°36′"}).links.iloc[0]
    assert link.filter(like="(given)").to_dict() == {
        "to_latitude (given)": "54°36′",
        "frequency_ghz (given)": "23000 MHz",
        "remark (given) (given)": "lease ends",
        "remark (given)": "twice",
        "Length_km (given)": "11",
        "error (given)": "no",
        "geometry (given)": "flat",
        "availability_pct (given)": "99.9",
    }
    assert link[["name", "remark", "error"]].tolist() == ["007", "", ""]
    assert link["length_km"] == approx(KM)


def test_the_manifest_and_report_account_for_every_column(tmp_path):
    row = LINK | BUDGET | {"fade_margin_db": 30, "frequency_ghz": np.nan, "Freq (MHz)": 23_000}
    pd.DataFrame([row | {"<b>": "x1", "fid": 7}]).to_csv(tmp_path / "l.csv", index=False)
    (tmp_path / "w.toml").write_text(f"""
        grid = {{ region = {BOX}, resolution_deg = 0.5 }}
        links = [{{ path = "l.csv", rain_rate = 35 }}]
    """)
    out = radioclim.build(tmp_path / "w.toml", tmp_path / "out").folder
    columns = manifest(out)["links"]["links"]["reading"]["columns"]
    found = {one["name"]: (one["used_as"], one["unit"], one["why"]) for one in columns}
    assert list(found) == [*row, "<b>", "fid"]
    assert found["Freq (MHz)"] == ("frequency_ghz", "MHz", "by its name")
    assert found["frequency_ghz"] == (None, "", "it is empty")
    assert found["power_dbm"] == (None, "", "the margin is stated")
    assert found["<b>"] == (None, "", "its name is not known")
    report = (out / "report.html").read_text("utf-8")
    assert "<td>Freq (MHz)</td><td>frequency_ghz</td><td>MHz</td>" in report
    assert "<td>&lt;b&gt;</td><td>unused</td>" in report


def test_an_end_with_both_angles_in_one_cell(read):
    ends = {"Site A coordinates": "54.5, 23", "Site B coordinates": "54°36′N 23°00′E"}
    assert_is_the_link(read(NO_ENDS | ends))
