"""Small rasters and vector files for the tests to read."""

import geopandas as gpd
import numpy as np
import rasterio
from affine import Affine
from pyproj import CRS

DEGREES = CRS(4326)
TENTHS = Affine(0.1, 0, 22, 0, -0.1, 55)


def write(path, values, transform=TENTHS, crs=4326, dtype="float32", tags=None, **properties):
    values = np.array(values, dtype, ndmin=3)
    count, height, width = values.shape
    with rasterio.open(path, "w", "GTiff", width, height, count, crs, transform, dtype) as file:
        file.write(values)
        file.update_tags(**tags or {})
        for name, value in properties.items():
            setattr(file, name, value)
    return path


def at(raster, longitude, latitude, cell_m=0):
    x, y = np.broadcast_arrays(np.atleast_1d(longitude), np.atleast_1d(latitude))
    return raster.sample(x.astype(float), y.astype(float), DEGREES, cell_m)


def write_shapes(path, shapes, crs=4326, layer=None, **columns):
    gpd.GeoDataFrame(columns, geometry=shapes, crs=crs).to_file(path, layer=layer)
    return path


def write_vrt(path, source, size=4):
    """Over one file of `size` × `size` pixels, at the place of TENTHS."""
    path.write_text(
        f'<VRTDataset rasterXSize="{size}" rasterYSize="{size}"><SRS>EPSG:4326</SRS>'
        "<GeoTransform>22, 0.1, 0, 55, 0, -0.1</GeoTransform>"
        '<VRTRasterBand dataType="Float32" band="1"><SimpleSource>'
        f'<SourceFilename relativeToVRT="1">{source}</SourceFilename><SourceBand>1</SourceBand>'
        "</SimpleSource></VRTRasterBand></VRTDataset>"
    )
    return path
