"""The formats of weather services and loggers.

A service whose files are only tables is a declaration, in the module of its region. The others
have a module each.
"""

from radioclim.readers.services import (
    chmi,
    dwd,
    ghcn_daily,
    ghcnh,
    iem,
    igra2,
    isd,
    meteo_lt,
    meteostat,
    rp5,
    wmo_normals,
    wyoming,
)
from radioclim.readers.services.americas import ECCC, HIDROWEB, INMET
from radioclim.readers.services.asia_pacific import BMKG, BOM, JMA
from radioclim.readers.services.gsdr import GSDR
from radioclim.readers.services.loggers import DAVIS, FLUXNET, HOBO, TOA5
from radioclim.readers.services.meteo_france import METEO_FRANCE
from radioclim.readers.services.noaa_tables import GSOD, GSOM, ISD_LITE, LCD
from radioclim.readers.services.nordic import FMI, SMHI
from radioclim.readers.services.western_europe import (
    AEMET,
    KNMI,
    MET_EIREANN,
    MET_OFFICE,
    METEOSWISS,
)

_MODULES = (rp5, meteo_lt, chmi, isd, ghcnh, igra2, ghcn_daily, iem, dwd, meteostat, wyoming)
#: In the order in which they are asked. GSOM and IGRA's list would pass for GHCN-Daily.
SERVICES = (
    *(GSOD, GSOM, LCD, ISD_LITE, GSDR, TOA5, HOBO, DAVIS, FLUXNET),
    *(METEO_FRANCE, KNMI, MET_EIREANN, MET_OFFICE, AEMET, METEOSWISS, SMHI, FMI),
    *(ECCC, INMET, HIDROWEB, BOM, JMA, BMKG),
    wmo_normals.FORMAT,
    *(module.FORMAT for module in _MODULES),
)
