"""The services that a `[[source]]` can name. Each has a module, and a place in `SERVICES`."""

from radioclim.downloads.services import dwd, ghcn_daily, ghcnh, igra2, wmo_normals

SERVICES = {m.SERVICE.name: m.SERVICE for m in (wmo_normals, ghcnh, ghcn_daily, igra2, dwd)}
