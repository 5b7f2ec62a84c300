"""Antenna patterns: their files, their aim, and what they take from a map's signal."""

import numpy as np
import pytest
from pytest import approx

import radioclim
from landscapes import GEOD, MAST, Landscape
from radio import warns
from radioclim import InputError
from radioclim.quantities.links.antennas import Beam, Measured
from radioclim.readers.radio.patterns import read_pattern

ANGLES = np.arange(360)
#: It loses 0.1 dB a degree clockwise up to 270°, and 0.5 dB a degree away from 4° down.
HORIZONTAL = np.interp(ANGLES, [0, 270, 360], [0, 27, 0])
VERTICAL = np.minimum(0.5 * np.abs((ANGLES - 4 + 180) % 360 - 180), 18)


def msi(gain="GAIN 15 dBd", horizontal=HORIZONTAL):
    def lines(levels):
        return "".join(f"{angle}.0\t{level:.2f}\r\n" for angle, level in enumerate(levels))

    head = f"NAME Panel\r\nFREQUENCY 800\r\n{gain}\r\nTILT ELECTRICAL\r\nCOMMENT 4° down\r\n"
    return f"{head}HORIZONTAL 360\r\n{lines(horizontal)}VERTICAL 360\r\n{lines(VERTICAL)}"


@pytest.fixture
def read(tmp_path):
    def pattern(text, name="panel.msi", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return read_pattern(tmp_path / name)

    return pattern


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return Landscape(tmp_path_factory.mktemp("plain"), 200)


@pytest.mark.parametrize(
    ("text", "encoding", "gain"),
    [
        (msi(), "cp1252", 17.15),
        (msi("Gain 15"), "utf-16", 17.15),
        (msi("GAIN 17,5 dBi").replace(".", ",").replace("\r\n", "\n"), "utf-8-sig", 17.5),
        (msi("", -HORIZONTAL), "utf-8", None),
    ],
    ids=["dBd", "no unit", "commas", "negative"],
)
def test_an_msi_file(read, text, encoding, gain):
    pattern = read(text, encoding=encoding)
    assert pattern.horizontal.at([90, -90, 359.5]) == approx([9, 27, 0.15])
    assert pattern.vertical.at([4, -6]) == approx([0, 5])
    assert pattern.gain_dbi == approx(gain)


@pytest.mark.parametrize(
    ("text", "gain"),
    [
        ("angle_deg,horizontal_db,vertical_db\n0,0,0\n10,,2\n90,6,9\n180,20,\n270,8,9\n", None),
        (
            "Azimuth;Gain (dBi);Elevation;V gain (dBi)\n"
            "0;12;0;12\n90;6;-10;10,0\n180;-8;10;1\n270;4;;\n",
            12,
        ),
        (
            "plane,angle,attenuation\nH,0,0\nH,90,6\nH,180,20\nH,270,8\nV,0,0\nV,10,2\nV,350,7\n",
            None,
        ),
        ("Panel 7\nV,H,Angle,Note,\n0,0,0,a,\n2,,10,,\n9,6,90,,\n,20,180,,\n9,8,270,,\n", None),
    ],
    ids=["wide", "gains", "long", "untidy"],
)
def test_a_table(read, text, gain):
    pattern = read(text, "panel.csv")
    assert pattern.horizontal.at([45, 270]) == approx([3, 8])
    assert (pattern.vertical.at(10), pattern.gain_dbi) == (2, gain)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (msi()[:-300], "VERTICAL should have 360 lines"),
        ("", "is empty"),
        ("angle,horizontal_db\n0,0\n90,3\n180,20\n", "a gap of 180°"),
        ("angle,horizontal_db\n0,12\n90,3\n180,-8\n270,3\n", "both signs"),
        ("angle,phase\n0,0\n", "column 'phase' is unknown"),
    ],
    ids=["cut short", "empty", "half", "gains", "unknown"],
)
def test_a_pattern_that_is_in_doubt_is_refused(read, text, words):
    with pytest.raises(InputError, match=words):
        read(text, "panel.csv")


def test_a_beam_is_3_db_down_at_half_its_width():
    bearing, elevation = np.array([350, 20, 320, 350, 350, 170]), np.array([-4, -4, -4, 1, 60, -4])
    assert Beam(60, 10, 350, 4).attenuation(bearing, elevation) == approx([0, 3, 3, 3, 20, 25])
    assert Beam(360, 10, 0, 4).attenuation(bearing, elevation) == approx([0, 0, 0, 3, 20, 0])


def test_a_mechanical_tilt_lowers_the_front_only(read):
    antenna, level = Measured(read(msi()), 100, 6), Measured(read(msi()), 100, 0)
    assert antenna.attenuation(np.array([100, 100]), np.array([-10, 0])) == approx([0, 5], abs=1e-6)
    side, horizon = np.array([190]), np.zeros(1)
    assert antenna.attenuation(side, horizon) == approx(level.attenuation(side, horizon))
    assert level.attenuation(side, horizon) == approx(9 + (2 + 0) / 2)


def directions(plain):
    """Each cell's bearing, and how far below the horizontal the mast sees it."""
    bearing, km = (plain.each_cell(lambda a, b, n=n: GEOD.inv(*a, *b)[n]) for n in (0, 2))
    km /= 1000
    return bearing, np.degrees(np.arctan(0.298 / km + km / (2 * 6371 * 157 / 112)))


def test_the_pattern_lowers_the_field_and_leaves_the_loss(plain):
    even = plain.coverage(tx_height_m=300)
    aimed = plain.coverage(tx_height_m=300, antenna=[90, 20], azimuth_deg=60, downtilt_deg=3)
    bearing, below = directions(plain)
    aside = (bearing - 60 + 180) % 360 - 180
    expected = np.minimum(12 * (aside / 90) ** 2 + np.minimum(12 * ((below - 3) / 20) ** 2, 20), 25)
    far = below < 20
    for raster in (even.values - aimed.values, even.parts["field"] - aimed.parts["field"]):
        assert raster.to_numpy()[far] == approx(expected[far], abs=0.01)
    assert aimed.parts["loss"].equals(even.parts["loss"])


def test_a_list_names_its_patterns_and_their_gain_serves_where_none_is_given(plain, tmp_path):
    (tmp_path / "panel.msi").write_text(msi(), newline="")
    place = f"{MAST['latitude']},{MAST['longitude']}"
    (tmp_path / "tx.csv").write_text(
        "Site,Lat,Lon,Gain (dBi),Antenna,Azimuth (°),Tilt,Beam width\n"
        f"A,{place},,panel,90,2,\nB,{place},10,panel.msi,210,0,\nC,{place},8,K 742,330,,65\n"
        f"D,{place},8,lost.msi,0,0,\nE,{place},8,65,,,\nF,{place},2,omni,,,\n",
        "utf-8",
    )
    found = plain.coverage(transmitters=tmp_path / "tx.csv")
    table = found.vectors["transmitters"].set_index("name")
    assert table["tx_gain_dbi"].to_dict() == {"A": 17.15, "B": 10, "C": 8, "F": 2}
    assert table["antenna"].tolist() == ["panel.msi", "panel.msi", "65°", "360°"]
    assert table.loc["A", ["azimuth_deg", "downtilt_deg"]].tolist() == [90, 2]
    errors = [row["error"] for row in found.details["reading"]["rejected"]]
    assert "no antenna file" in errors[0]
    assert "no `azimuth_deg`" in errors[1]
    assert len(found.warnings) == 1


def test_a_changed_pattern_rebuilds_the_map(plain, tmp_path):
    (tmp_path / "tx.csv").write_text("lat,lon,antenna,azimuth\n54.05,24.1,panel.msi,0\n")
    (tmp_path / "w.toml").write_text(
        f"[grid]\nregion = [24, 54, 24.2, 54.1]\nresolution_m = 3000\nelevation = '{plain.path}'\n"
        "[[map]]\nquantity = 'coverage'\npropagation = 'diffraction'\ntransmitters = 'tx.csv'\n"
        "frequency_ghz = 2\nk_factor = 1\ntx_height_m = 50\npower_dbm = 30\nthreshold_dbm = -90\n"
    )
    means = []
    for gain in (10, 13):
        (tmp_path / "panel.msi").write_text(msi(f"GAIN {gain}"), newline="")
        built = radioclim.build(tmp_path / "w.toml", tmp_path / "out", write=["tif"])
        means.append(built.manifest["maps"]["coverage"]["statistics"]["mean"])
    assert means[1] - means[0] == approx(3, abs=1e-3)


def test_an_aim_without_a_pattern_is_warned_of(plain):
    assert warns(plain.coverage(azimuth_deg=90), "has no effect")
    assert warns(plain.coverage(antenna=65, azimuth_deg=90, downtilt_deg=3), "has no effect")
    with pytest.raises(InputError, match="no `azimuth_deg`"):
        plain.coverage(antenna=65)
