"""A chart as a CSV file and a picture."""

from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from radioclim.core.chart import Chart
from radioclim.core.text import write_csv
from radioclim.writers.fonts import plain_text


def write_chart(chart: Chart, subtitle: str, folder: Path) -> list[Path]:
    files = [folder / f"{chart.name}.csv", folder / f"{chart.name}.png"]
    write_csv(chart.table.round(6).reset_index(), files[0])
    if chart.kind is None:
        return files[:1]
    draw_chart(chart, subtitle, files[1])
    return files


def draw_chart(chart: Chart, subtitle: str, path: Path) -> None:
    with plain_text(chart.title, subtitle, *map(str, chart.table.columns)):
        figure = Figure((7, 4.6), layout="constrained")
        axes = figure.add_subplot(xlabel=chart.x_label, ylabel=chart.y_label)
        figure.suptitle(chart.title, x=0.01, ha="left", size=13, weight="bold")
        axes.set_title(subtitle, loc="left", size=9)
        (_cells if chart.kind == "cells" else _lines)(axes, chart)
        figure.savefig(path, dpi=120)


def _lines(axes: Axes, chart: Chart) -> None:
    for name, values in chart.table.items():
        axes.plot(
            values.dropna(), label=name, marker="o" if len(values) < 30 else None, markersize=3
        )
    for axis, scale, is_log in (
        (axes.xaxis, axes.set_xscale, chart.kind != "linear"),
        (axes.yaxis, axes.set_yscale, chart.kind == "log-log"),
    ):
        if is_log:
            scale("log")
            axis.set_major_formatter("{x:g}")
            axis.set_minor_formatter(NullFormatter())
    if chart.kind != "linear" and len(chart.table) < 10:
        axes.set_xticks(chart.table.index)
    axes.grid(which="both", alpha=0.25)
    axes.legend(frameon=False)


def _cells(axes: Axes, chart: Chart) -> None:
    table = chart.table
    axes.figure.colorbar(axes.imshow(table.T.to_numpy(float), aspect="auto"))
    axes.set_xticks(range(len(table)), [f"{hour:g}" for hour in table.index])
    axes.set_yticks(range(table.shape[1]), [str(name) for name in table])
