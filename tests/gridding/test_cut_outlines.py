"""A region and zones that come as two halves, one on each side of 180°."""

import geopandas as gpd
import pandas as pd
import shapely

import radioclim


def test_outlines_that_are_cut_at_the_antimeridian(tmp_path):
    halves = [shapely.box(178, -19, 180, -16), shapely.box(-180, -19, -178, -16)]
    gpd.GeoSeries(halves, crs=4326).to_file(tmp_path / "halves.gpkg")
    (tmp_path / "w.toml").write_text(
        '[grid]\nregion = "halves.gpkg"\nresolution_deg = 0.5\n[zones]\npath = "halves.gpkg"\n'
        '[[map]]\nquantity = "specific_attenuation"\nmaps = [1]\n'
    )
    assert radioclim.build(tmp_path / "w.toml", tmp_path / "out", write="tif").manifest["grid"][
        "shape"
    ] == [
        6,
        8,
    ]
    assert pd.read_csv(tmp_path / "out" / "zones.csv")["cells"].tolist() == [24, 24]
