"""Figures that were found independently on the outside data."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest

import radioclim
from support import cli, manifest


def load(path, region, **keys):
    records = radioclim.check(radioclim.read(path, **keys))[0]
    grid = radioclim.make_grid(region, records, resolution_m=15000)
    return lambda quantity, **keys: radioclim.make_map(quantity, grid, records, **keys)


def test_czech_normals(outside):
    make = load(outside / "czechia-normals", "Czechia")
    layer = make("rain_rate", method="lithuania")
    assert len(layer.stations) == 526
    assert layer.cross_validation["rmse"] <= 1.75
    assert make("rain_rate", method="p837").values.mean() == pytest.approx(28, abs=1)


def test_france(outside):
    make = load(outside / "france-2019", "France")
    assert make("refractivity").cross_validation["rmse"] <= 2.5
    assert make("refractivity", percent=1).cross_validation["rmse"] <= 4.6
    assert 1.3 <= make("fog_occurrence").values.mean() <= 2.5
    cloud = make("cloud_attenuation", frequency_ghz=38, percent=1).stations["value"]
    assert cloud.between(0.58, 0.72).mean() > 0.6
    assert cloud.min() > 0


def test_lithuania_2022(outside):
    make = load(outside / "lithuania-2022", "Lithuania")
    mean = make("refractivity")
    assert mean.stations["value"].mean() == pytest.approx(319.9, abs=0.5)
    assert mean.cross_validation["rmse"] <= 1
    swing = (
        make("refractivity", period="2022-07", by="hour")
        .stations.groupby("station")["value"]
        .agg(np.ptp)
    )
    assert swing["klaipedos-ams"] == pytest.approx(5, abs=1)
    assert swing[["kauno-ams", "vilniaus-ams"]].between(10.5, 13.5).all()
    with pytest.raises(radioclim.InputError, match="less than one sample"):
        make("rain_rate", method="gauge", conversion="moupfouma")


@pytest.mark.parametrize(("name", "expected"), [("lyngby_1min", 38.3), ("goerlitz_5min", 28.8)])
def test_gauges(outside, name, expected):
    make = load(
        outside / "gauges" / f"{name}.csv.gz", None, stations=outside / "gauges" / "stations.csv"
    )
    layer = make("rain_rate", method="gauge", conversion="none")
    assert layer.stations["value"][0] == pytest.approx(expected, abs=0.06)


def test_luxembourg(outside, tmp_path):
    keys = ["method=gauge", "conversion=none", "source.crs=2169", "--region", "Luxembourg"]
    cli("map", "rain_rate", outside / "luxembourg-10min", *keys, "--out", tmp_path, "--write=gpkg")
    assert gpd.read_file(tmp_path / "rain_rate.gpkg", layer="stations")[
        "value"
    ].mean() == pytest.approx(22.2, abs=0.15)
    assert len(gpd.read_file(tmp_path / "rain_rate.gpkg", layer="isolines")) > 3
    assert any(
        "(7.5 against" in text for text in manifest(tmp_path)["maps"]["rain_rate"]["warnings"]
    )


def test_vienna(outside, tmp_path):
    cli("site", outside / "soundings", "--out", tmp_path)
    ascents = pd.read_csv(tmp_path / "ascents.csv")
    assert 0.4 < ascents["gradient_100m_n_km"].isna().mean() < 0.6
    assert -50 < ascents["gradient_1km_n_km"].median() < -30
    assert ascents["vapour_p676_20ghz_db"].count() > 300
