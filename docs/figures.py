"""Redraw the manual's pictures: the papers' figures, and the gallery from its own commands."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from PIL import Image

import radioclim
from radioclim.core.chart import Chart
from radioclim.writers.charts import draw_chart
from radioclim_models import droplets, rain

DOCS = Path(__file__).parent
WORKFLOW = DOCS.parent / "workflows" / "lithuania.toml"
#: The Lithuanian mean at 0.01 % (Tamošiūnaitė et al. 2010), and the cloud of their 2008 figures.
RATE_MM_H, WATER_G_M3 = 60.23, 0.5


def draw(
    name: str, title: str, subtitle: str, units: str, f: np.ndarray, lines: dict[str, np.ndarray]
) -> None:
    chart = Chart(name, title, pd.DataFrame(lines, f), "Frequency, GHz", units, "linear")
    draw_chart(chart, subtitle, DOCS / "images" / f"{name}.png")


def papers() -> None:
    """Each has the current ITU-R method beside the paper's."""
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


def gallery() -> None:
    """The page shows as images/gallery/NAME what its commands write as gallery/NAME."""
    page = (DOCS / "gallery.md").read_text("utf-8")
    with TemporaryDirectory() as folder:
        for name in ("inputs", "workflows"):
            shutil.copytree(DOCS.parent / name, Path(folder, name))
        for command in re.findall(r"(?m)^radioclim .*", page):
            subprocess.run([sys.executable, "-m", *shlex.split(command)], cwd=folder, check=True)
        for name in re.findall(r"\]\(images/(.*?)\)", page):
            keep(Path(folder, name), name)


def keep(picture: Path, name: str) -> None:
    """With a palette, which makes the file several times smaller."""
    target = DOCS / "images" / name
    target.parent.mkdir(parents=True, exist_ok=True)
    image = Image.open(picture).convert("RGB")
    image.quantize(256, Image.Quantize.MEDIANCUT).save(target, optimize=True)


def layout() -> None:
    """It takes QGIS, which has a Python of its own."""
    script = DOCS.parent / "tests" / "writers" / "in_qgis.py"
    with TemporaryDirectory() as folder:
        out = Path(folder, "out")
        radioclim.build(WORKFLOW, out, only=["rain_rate"], write="qgis,gpkg")
        environment = os.environ | {"QT_QPA_PLATFORM": "offscreen"}
        subprocess.run(
            ["/usr/bin/python3", script, "print", out, folder], env=environment, check=True
        )
        keep(Path(folder, "rain_rate.png"), "qgis.png")


def viewer() -> None:
    """It takes Chromium, and the test extra's playwright."""
    from playwright.sync_api import sync_playwright

    with TemporaryDirectory() as folder, sync_playwright() as playwright:
        radioclim.build(WORKFLOW, folder, write="viewer")
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1200, "height": 720})
        page.goto(Path(folder, "viewer.html").as_uri() + "#54.69,25.28")
        page.screenshot(path=DOCS / "images" / "viewer.png")


if __name__ == "__main__":
    viewer()
    layout()
    papers()
    gallery()
