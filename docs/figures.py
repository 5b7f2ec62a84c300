"""Redraw the papers' figures, with the current ITU-R method beside each."""

from pathlib import Path

import numpy as np
import pandas as pd

from radioclim.core.chart import Chart
from radioclim.writers.charts import draw_chart
from radioclim_models import droplets, rain

#: The Lithuanian mean at 0.01 % (Tamošiūnaitė et al. 2010), and the cloud of their 2008 figures.
RATE_MM_H, WATER_G_M3 = 60.23, 0.5


def draw(
    name: str, title: str, subtitle: str, units: str, f: np.ndarray, lines: dict[str, np.ndarray]
) -> None:
    chart = Chart(name, title, pd.DataFrame(lines, f), "Frequency, GHz", units, "linear")
    draw_chart(chart, subtitle, Path(__file__).with_name("images") / f"{name}.png")


def main() -> None:
    f, rate = np.linspace(1, 100, 100), f"{RATE_MM_H} mm/h"
    lines = {
        f"{method.__name__}, {name}": method(RATE_MM_H, f, tilt)
        for method in (rain.freeman, rain.p838)
        for name, tilt in (("horizontal", 0), ("vertical", 90))
    }
    draw("rain_attenuation", "Rain attenuation", rate, "dB/km", f, lines)
    lines = {
        name: rain.polarisation_contrast(RATE_MM_H, f, method=name) for name in ("freeman", "p838")
    }
    draw("polarisation_contrast", "Polarisation contrast", rate, "(γh − γv) / (γh + γv)", f, lines)
    f = np.linspace(10, 70, 61)
    lines = {
        f"{method.__name__}, {t} °C": WATER_G_M3 * method(f, t)
        for method in (droplets.slobin, droplets.p840)
        for t in (0, 10)
    }
    draw("cloud_attenuation", "Cloud attenuation", f"{WATER_G_M3} g/m³", "dB/km", f, lines)


if __name__ == "__main__":
    main()
