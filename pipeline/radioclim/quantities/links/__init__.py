"""The regulator's maps and the link register: what the climate maps mean for a radio path."""

# isort: off
from radioclim.quantities.links import terrestrial, coverage, slant  # noqa: F401
