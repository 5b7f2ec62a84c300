"""The services' formats: made-up files, damaged ones, and the real samples."""

import contextlib
import gzip
import io
import zipfile

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import radioclim
from format_samples import SAMPLES
from radioclim.checks import check_records
from radioclim.readers import merge, read_sources
from radioclim.workflow.source import Source
from support import cli, refusal


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize("packing", ["plain", "gzip", "zip"])
def test_each_format_is_recognised_and_read(tmp_path, name, packing):
    file, text, expected = SAMPLES[name]
    path = tmp_path / (file + {"plain": "", "gzip": ".gz", "zip": ".zip"}[packing])
    path.write_bytes(gzip.compress(text.encode()) if packing == "gzip" else text.encode())
    if packing == "zip":
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr(f"folder/{file}", text)
    reading = read_sources([Source(path=path, timezone="UTC-6" if name == "ghcn_daily" else None)])
    row = reading.records.set_index("time").loc["2020-01-02T06:00Z"]
    assert reading.files[0]["format"] == name
    assert row[list(expected)].to_dict() == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize("name", SAMPLES)
@settings(max_examples=25)
@given(
    at=st.floats(0, 1),
    skip=st.sampled_from([0, 1, 5, 10**6]),
    noise=st.binary(max_size=3) | st.sampled_from([b",", b"\n", b'"', b";", b"9"]),
)
def test_damage_gives_records_or_a_message(tmp_path_factory, name, at, skip, noise):
    file, text, _ = SAMPLES[name]
    data, path = text.encode(), tmp_path_factory.mktemp("damaged") / file
    cut = int(at * len(data))
    path.write_bytes(data[:cut] + noise + data[cut + skip :])
    with contextlib.suppress(radioclim.InputError):
        assert "station" in radioclim.check(radioclim.read(path))[0]


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b"\n \n",
        bytes(range(256)),
        b"station,lat\n",
        b"PAR1xx",
        b"\x89HDF\r\n",
        b"PK\x03\x04x",
        b"SQLite format 3\0",
        gzip.compress(b"a,b\n1,2\n" * 99, mtime=0)[:-12],
    ],
)
def test_an_empty_or_binary_file_gets_a_message(tmp_path, content):
    (tmp_path / "bad.csv").write_bytes(content)
    assert "bad.csv" in refusal("inspect", tmp_path / "bad.csv")


def test_limits_refuse(tmp_path, inputs, monkeypatch):
    (tmp_path / "zeros.gz").write_bytes(gzip.compress(bytes(80 * 2**20)))
    assert "unpacks to more" in refusal("inspect", tmp_path / "zeros.gz")
    monkeypatch.setattr(merge, "MOST_STATIONS", 10)
    assert "the limit is 10" in refusal("inspect", inputs / "florida_day.csv")
    monkeypatch.setattr("radioclim.workflow.source.LARGEST_FILE", 1000)
    assert "larger than the limit" in refusal("inspect", inputs / "florida_day.csv")


def test_the_expected_rows_of_the_real_samples(outside):
    folder, misses = outside / "formats", []
    for file, rows in pd.read_csv(folder / "expected.csv", dtype={"station": str}).groupby("file"):
        zone = "UTC+2" if "LDZA" in file else "UTC-6" if "ghcnd" in file else None
        reading = read_sources([Source(path=folder / file, timezone=zone)], totals_as_reported=True)
        table = (
            check_records(reading.records).records
            if reading.soundings is None
            else reading.soundings
        )
        for row in rows.itertuples():
            own = table[table["time"] == pd.Timestamp(row.time_utc)]
            own = own if row.station == "OUN" else own[own["station"] == row.station]
            found = own.reindex(columns=[row.variable])[row.variable].astype(float)
            fits = found.isna() if pd.isna(row.value) else (found - row.value).abs() <= 0.06
            if not fits.any():
                misses.append((file, row.time_utc, row.variable, row.value, found.tolist()[:3]))
    assert misses == []


def printed(*arguments):
    return pd.read_csv(
        io.StringIO(cli("inspect", *arguments, "--csv").stdout), parse_dates=["time"]
    )


def test_overlapping_totals_count_once(outside):
    istanbul = printed(*(outside / "formats" / "rp5").glob("17060*"))
    assert (
        191.6 <= istanbul["rain_mm"].sum() < 215
    )  # Its 12-hour reports alone; the plain sum is 283.7.
    laguardia = printed(*(outside / "formats" / "iem").glob("asos_lga*")).set_index("time")
    day = laguardia["rain_mm"]["2013-06-07T05:00Z":"2013-06-08T05:00Z"]
    assert day.sum() / 25.4 == pytest.approx(3.32, abs=0.005)


def test_the_four_files_of_one_station_agree(outside):
    first, *others = [radioclim.read(path) for path in (outside / "formats" / "rp5").glob("29866*")]
    assert len(others) == 3
    for other in others:
        pd.testing.assert_frame_equal(other, first)


@pytest.mark.parametrize(
    ("folder", "listed"), [("lithuania-2022", "stations.csv"), ("france-2019", "postesSynop.csv")]
)
def test_whole_downloads_are_read_as_they_are(outside, folder, listed):
    records = radioclim.read(outside / folder / "*.gz", stations=outside / folder / listed)
    rejected = radioclim.check(records)[1]
    assert records["latitude"].notna().all()
    assert len(rejected) < 0.005 * records["temperature_c"].count()
