"""Users' own tables: however they are saved, the same records or a message that says why not."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import radioclim
from support import cli


def comma(text):
    return text.replace(",", ";").replace(".", ",")


def read_text(folder, text, name="table.csv", **keys):
    (folder / name).write_text(text, "utf-8")
    return radioclim.read(folder / name, **keys)


SAVINGS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16 with tabs": lambda text: text.replace(",", "\t").encode("utf-16"),
    "windows-1257": lambda text: text.replace("\n", "\r\n").encode("cp1257"),
    "decimal commas": lambda text: comma(text).encode(),
    "title and empty rows": lambda text: f"Stations, 2018\n\n{text}\n,,,\nSource: us\n".encode(),
    "capitals": lambda text: (text[: text.index("\n")].upper() + text[text.index("\n") :]).encode(),
    "-9999": lambda text: text.replace(",,", ",-9999,").replace(",\n", ",-9999\n").encode(),
    "dotted dates": lambda text: text.replace("2018-11-02T12:00Z", "02.11.2018 12:00").encode(),
    "an offset": lambda text: text.replace("2018-11-02T12:00Z", "2018-11-02 14:00+02:00").encode(),
    "month names": lambda text: text.replace("2018-11-02T12:00Z", "2 Nov 2018 12:00").encode(),
    "twice": lambda text: (text + text).encode(),
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("name", ["lithuania_synop.csv", "lithuania_summer_rain.csv"])
def test_text_saved_another_way(inputs, tmp_path, name, saving):
    (tmp_path / name).write_bytes(SAVINGS[saving]((inputs / name).read_text("utf-8")))
    pd.testing.assert_frame_equal(radioclim.read(tmp_path / name), radioclim.read(inputs / name))


@pytest.mark.parametrize("suffix", ["xlsx", "parquet", "gpkg", "geojson", "shp", "nc"])
def test_other_containers(inputs, tmp_path, suffix):
    table = pd.read_csv(inputs / "czechia_synop.csv", dtype={"station": str})
    table = table[["station", "time", "latitude", "longitude", "elevation_m", "temperature_c"]]
    table.to_csv(tmp_path / "plain.csv", index=False)
    path, naive = tmp_path / f"saved.{suffix}", pd.to_datetime(table["time"]).dt.tz_localize(None)
    if suffix == "xlsx":
        table.assign(time=naive).to_excel(path, index=False)
    elif suffix == "parquet":
        table.assign(time=naive).to_parquet(path)
    elif suffix == "nc":
        kelvin = {"standard_name": "air_temperature", "units": "K"}
        coords = {name: ("n", table[name]) for name in ("latitude", "longitude", "elevation_m")}
        coords |= {
            "time": naive[:1].to_numpy(),
            "who": ("n", table["station"].tolist(), {"cf_role": "timeseries_id"}),
        }
        xr.Dataset(
            {"v": (("n", "time"), table[["temperature_c"]] + 273.15, kelvin)}, coords
        ).to_netcdf(path)
    else:
        points = gpd.points_from_xy(table.pop("longitude"), table.pop("latitude"), crs=4326)
        names = {"elevation_m": "elev_m", "temperature_c": "temp_c"}
        gpd.GeoDataFrame(table.rename(columns=names), geometry=points).to_crs(3035).to_file(path)
    pd.testing.assert_frame_equal(radioclim.read(path), radioclim.read(tmp_path / "plain.csv"))


@pytest.mark.parametrize(
    ("header", "cell", "column", "expected"),
    [
        ("Temp (°F)", "50", "temperature_c", 10),
        ("T [K]", "283.15", "temperature_c", 10),
        ("RH %", "80", "humidity_pct", 80),
        ("Station pressure (mmHg)", "750", "pressure_hpa", 999.918),
        ("SLP (Pa)", "101300", "sea_level_pressure_hpa", 1013),
        ("Altimeter inHg", "30", "qnh_hpa", 1015.917),
        ("Visibility (miles)", ">10", "visibility_km", 16.09344),
        ("Rain (in)", "2", "rain_mm", 50.8),
        ("Rainfall, mm", "trace", "rain_mm", 0),
    ],
)
def test_usual_names_and_units(tmp_path, header, cell, column, expected):
    records = read_text(tmp_path, f"ID;Lat;Long;{header}\n007;54°30'N;24;{cell}\n")
    assert records.loc[0, ["station", "latitude"]].tolist() == ["007", 54.5]
    assert records.loc[0, column] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("header", "cell", "key", "settled"),
    [
        ("time", "02/11/2018 12:00", "date_order", {"date_order": "dmy"}),
        ("Local time", "2018-11-02 14:00", "timezone", {"timezone": "Europe/Vilnius"}),
        ("Temp", "68", "columns", {"columns": {"temperature_f": "Temp"}}),
        ("Pressure (hPa)", "1002", "columns", {"columns": {"pressure_hpa": "Pressure (hPa)"}}),
        ("Visibility", "6", "columns", {"columns": {"visibility_mi": "Visibility"}}),
    ],
)
def test_what_is_ambiguous_names_the_key_that_settles_it(tmp_path, header, cell, key, settled):
    text = f"station,lat,lon,value,{header}\nA,55,24,1,{cell}\n"
    with pytest.raises(radioclim.InputError, match=key):
        read_text(tmp_path, text)
    records = read_text(tmp_path, text, **settled)
    assert "time" not in records or records["time"][0] == pd.Timestamp("2018-11-02T12:00Z")


def test_a_wrong_cell_is_named_by_its_line(tmp_path):
    with pytest.raises(radioclim.InputError, match="line 3, column 'temperature_c': '1O'"):
        read_text(tmp_path, "station,lat,lon,temperature_c\nA,55,24,9\nB,55,23,1O\n")


def test_a_column_a_month(inputs, tmp_path):
    long = pd.read_csv(inputs / "lithuania_summer_rain.csv")
    wide = long.pivot(index=["station", "latitude", "longitude"], columns="month", values="rain_mm")
    wide = wide.set_axis(["May", "Jun", "July", "VIII", "Sep"], axis=1).assign(Total=1)
    expected = radioclim.read(inputs / "lithuania_summer_rain.csv")
    pd.testing.assert_frame_equal(read_text(tmp_path, wide.to_csv(), "rainfall.csv"), expected)
    with pytest.raises(radioclim.InputError, match="`variable`"):
        read_text(tmp_path, wide.to_csv())


def test_a_column_a_gauge_with_projected_stations(tmp_path):
    (tmp_path / "list.csv").write_text("name,x,y\nA,500000,6100000\nB,510000,6100000\n")
    text = "time,A,B\n2020-01-01 00:10,0,0.5\n2020-01-01 00:20,0,\n"
    records = read_text(
        tmp_path, text, stations=tmp_path / "list.csv", crs=3346, variable="rain_mm"
    )
    np.testing.assert_array_equal(records["rain_mm"], [0, 0, 0.5, np.nan])
    assert records["longitude"][0] == pytest.approx(24)  # The projection's central meridian.
    assert set(records["rain_period_min"].dropna()) == {10}


def test_six_hour_totals_are_taken_out_of_twelve_hour_ones(tmp_path):
    rows = [("00", 8, 360), ("06", 20, 720), ("12", "", 360), ("18", 3, 720)]
    text = "".join(f"A,2020-01-01T{hour}:00Z,{mm},{minutes}\n" for hour, mm, minutes in rows)
    records = read_text(tmp_path, "station,time,rain_mm,rain_period_min\n" + text)
    np.testing.assert_array_equal(records["rain_mm"], [8, 12, np.nan, 3])
    np.testing.assert_array_equal(records["rain_period_min"], [360, 360, np.nan, 720])


def test_one_name_at_two_places_is_two_stations(tmp_path):
    records = read_text(tmp_path, "town,lat,lon,value\nAlanta,55,24,1\nAlanta,56,25,2\n")
    assert records["station"].nunique() == 2


def test_inspect_needs_no_coordinates_and_its_csv_reads_back(inputs, tmp_path):
    pd.read_csv(inputs / "florida_day.csv").drop(columns=["latitude", "longitude"]).to_csv(
        tmp_path / "a.csv", index=False
    )
    shown = cli("inspect", tmp_path / "a.csv").stdout
    assert all(
        words in shown
        for words in ("43 without coordinates", "60 min", "visibility_km in km", "321.87")
    )
    again = read_text(tmp_path, cli("inspect", inputs / "florida_day.csv", "--csv").stdout)
    pd.testing.assert_frame_equal(
        again, radioclim.check(radioclim.read(inputs / "florida_day.csv"))[0]
    )
