"""pycraf's fast P.452 map, with its profiles. It runs in pycraf's own environment.

Arguments: the folder of SRTM tiles, the map's middle and size in degrees, and the threads.
Prints the cells, and the seconds of processor time and of the clock that they took.
"""

import sys
import time

from astropy import units as u
from pycraf import pathprof

folder, (longitude, latitude, width, height, threads) = sys.argv[1], map(float, sys.argv[2:])
pathprof.SrtmConf.set(srtm_dir=folder, download="never")
pathprof.set_num_threads(int(threads))


def cells(share: float) -> int:
    profiles = pathprof.height_map_data(
        *(longitude, latitude, share * width, share * height) * u.deg,
        map_resolution=1 * u.arcsec,
    )
    air, heights = (290 * u.K, 1013 * u.hPa), (30 * u.m, 1.5 * u.m)
    return pathprof.atten_map_fast(0.8 * u.GHz, *air, *heights, 50 * u.percent, profiles)[
        "L_b"
    ].size


cells(0.02)
cpu, clock = time.process_time(), time.perf_counter()
print(cells(1), time.process_time() - cpu, time.perf_counter() - clock)
