"""The weather services' formats, one module each."""

from radioclim.readers.services import (
    chmi,
    dwd,
    ghcn_daily,
    ghcnh,
    iem,
    igra2,
    isd,
    meteo_france,
    meteo_lt,
    meteostat,
    rp5,
    wyoming,
)

# IGRA's station list starts like GHCN-Daily's, so it is asked first.
_MODULES = (rp5, meteo_lt, chmi, isd, ghcnh, igra2, ghcn_daily, iem, dwd, meteo_france, meteostat)
SERVICES = tuple(module.FORMAT for module in (*_MODULES, wyoming))
