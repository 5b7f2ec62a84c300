"""Countries by name or code, and which of their parts to map."""

import unicodedata
from functools import lru_cache
from pathlib import Path

import numpy as np
import pyarrow.parquet
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from radioclim.core.errors import InputError, suggest
from radioclim.core.points import earth_xyz, nearest_km

OUTLINES = Path(__file__).with_name("data") / "countries.parquet"
#: Names in common use that the outlines abbreviate, or that have changed.
_OTHER_NAMES = {
    "Bosnia and Herzegovina": "BIH",
    "Cape Verde": "CPV",
    "Central African Republic": "CAF",
    "Czech Republic": "CZE",
    "Democratic Republic of the Congo": "COD",
    "Dominican Republic": "DOM",
    "Equatorial Guinea": "GNQ",
    "Faroe Islands": "FRO",
    "Ivory Coast": "CIV",
    "North Macedonia": "MKD",
    "Solomon Islands": "SLB",
    "South Sudan": "SSD",
    "Türkiye": "TUR",
    "UK": "GBR",
    "United States": "USA",
    "Western Sahara": "ESH",
}
#: Land with no wider gap than this hangs together, as Corsica does with France.
_STRAIT_KM = 300
#: A part farther than this from the main one would make a map of mostly sea.
_OVERSEAS_KM = 1500


@lru_cache(maxsize=8)
def find_country(text: str) -> tuple[str, shapely.Geometry]:
    """The name and outline of a country."""
    table = pyarrow.parquet.ParquetFile(OUTLINES).read().to_pydict()
    rows: dict[str, int] = {}
    for column in ("name", "iso3", "iso2"):
        for row, key in enumerate(table[column]):
            rows.setdefault(_plain(key or "-"), row)
    rows |= {_plain(name): rows[_plain(code)] for name, code in _OTHER_NAMES.items()}
    if _plain(text) not in rows:
        remedy = "Give its English name or ISO code, a vector file, or [west, south, east, north]."
        hint = suggest(text, [*table["name"], *_OTHER_NAMES], otherwise=remedy)
        raise InputError(f"region: there is no country '{text}'. {hint}")
    row = rows[_plain(text)]
    outline = shapely.from_wkb(table["geometry"][row])
    return table["name"][row], shapely.make_valid(outline, method="structure", keep_collapsed=False)


def parts_near(
    outline: shapely.Geometry, stations: np.ndarray, *, even_without: bool = False
) -> tuple[shapely.Geometry, int]:
    """The parts to map for stations at these places, and how many stations lie on others.

    With `even_without`, the stations have no say: it is the largest part and all that are close.
    """
    parts = shapely.get_parts(outline)
    groups, coasts = _groups(parts)
    lands = [shapely.multipolygons(parts[groups == group]) for group in range(len(coasts))]
    counts = np.array(
        [
            np.count_nonzero(
                shapely.contains_xy(land, stations)
                | (nearest_km(earth_xyz(*stations.T), coast) < 100)
            )
            for land, coast in zip(lands, coasts, strict=True)
        ]
    )
    main = (
        np.argmax(shapely.area(lands))
        if even_without
        else np.lexsort((shapely.area(lands), counts))[-1]
    )
    close = np.array([nearest_km(coast, coasts[main]).min() < _OVERSEAS_KM for coast in coasts])
    kept = (close & ((counts > 0) | even_without)) | (np.arange(len(coasts)) == main)
    return shapely.multipolygons(parts[kept[groups]]), int(counts[~kept].sum())


def _groups(parts: np.ndarray) -> tuple[np.ndarray, list[np.ndarray]]:
    """The group of each part, and points along the coasts of each group."""
    lonlat, part = shapely.get_coordinates(shapely.segmentize(parts, 0.5), return_index=True)
    xyz = earth_xyz(*lonlat.T)
    _, thinned = np.unique(np.c_[part, xyz // 40], axis=0, return_index=True)
    xyz, part = xyz[thinned], part[thinned]
    pairs = part[KDTree(xyz).query_pairs(_STRAIT_KM, output_type="ndarray")]
    touching = coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(len(parts), len(parts)))
    count, groups = connected_components(touching, directed=False)
    return groups, [xyz[groups[part] == group] for group in range(count)]


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.strip().casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
