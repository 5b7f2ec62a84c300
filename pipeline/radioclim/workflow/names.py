"""The names of maps and regions, which become those of files and folders."""

import re
from typing import Annotated

from pydantic import AfterValidator

from radioclim.core.layer import BAND_DIMENSIONS

# The build's own files, the NetCDF's own variables, and what Windows cannot use as a file name.
_RESERVED = {
    *("manifest", "report", "project", "region", "zones", "rejected", "latest"),
    *("x", "y", "lat", "lon", "latitude", "longitude", "crs", "spatial_ref", *BAND_DIMENSIONS),
    *("con", "prn", "aux", "nul"),
}


def check_name(name: str) -> str:
    if not re.fullmatch(r"\w[\w.-]{0,99}", name) or ".." in name or name.endswith("."):
        raise ValueError(
            f"'{name}' cannot name a file. Use up to 100 letters, digits, '_', '-' and '.', "
            "and put other words in `title`."
        )
    if name.lower() in _RESERVED:
        raise ValueError(f"'{name}' is a name that the build uses itself. Choose another.")
    return name


Name = Annotated[str, AfterValidator(check_name)]
