"""Class limits, and colours as they look in grey and to colour-blind readers."""

import numpy as np
import pytest
from matplotlib.colors import to_rgba_array

from radioclim.writers.style import band_style

#: On linear RGB. Machado, Oliveira and Fernandes (2009), at severity 1.
SIGHTS = {
    "usual": np.eye(3),
    "protanopia": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deuteranopia": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritanopia": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}


def lightness(colours, sight):
    """CIE L*, from sRGB."""
    rgb = to_rgba_array(colours)[:, :3]
    linear = np.where(rgb < 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    seen = (linear @ np.transpose(SIGHTS[sight])).clip(0, 1)
    return 116 * (seen @ [0.2126, 0.7152, 0.0722]) ** (1 / 3) - 16


@pytest.mark.parametrize("sight", SIGHTS)
@pytest.mark.parametrize("scale", ["sequential", "warm", "error", "margin"])
def test_each_class_is_darker_than_the_one_below(scale, sight):
    colours = band_style(np.linspace(-35, 55, 100), scale)["colours"]
    assert len(colours) >= 8
    assert np.diff(lightness(colours, sight)).max() < (-4 if sight == "usual" else -2)


def test_limits_are_round():
    assert band_style(np.linspace(25.27, 27.9, 99))["breaks"][1:4] == [25.4, 25.6, 25.8]
    assert band_style(np.linspace(283, 329, 99))["breaks"][1:-1] == list(range(285, 330, 5))


@pytest.mark.parametrize(("low", "high"), [(-0.3, 4.4), (2, 4.4), (-4.4, -1)])
def test_a_difference_is_centred_on_zero(low, high):
    style = band_style(np.linspace(low, high, 99), "diverging")
    assert style["breaks"] == [-4.4, *range(-4, 5), 4.4]
    shades = lightness(style["colours"], "usual")
    assert shades == pytest.approx(shades[::-1], abs=3)
    assert all(low < level < high for level in style["isolines"])


def test_a_margin_has_the_same_colour_on_every_map():
    wide, narrow = (band_style(np.linspace(*ends, 99), "margin") for ends in ((-50, 70), (-3, 12)))
    assert narrow["labels"] == ["≤ 0", "0 – 10", "> 10"]
    assert narrow["colours"] == wide["colours"][2:5]
