"""The maps, one module a subject. Each quantity is a class: its keys, its needs and its physics.

Validating a workflow imports these modules, so what needs pandas or a raster library is imported
inside `compute`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from radioclim.engine.quantity import QUANTITIES

# isort: off
from radioclim.quantities import field, rain, attenuation, fog_cloud, air, soundings, links  # noqa: F401
# isort: on

if TYPE_CHECKING:
    from radioclim.engine.context import Context
    from radioclim.engine.finishing import make_layer
    from radioclim.quantities.links.assessment import make_register

__all__ = ["QUANTITIES", "Context", "make_layer", "make_register"]

_HOMES = {
    "Context": "engine.context",
    "make_layer": "engine.finishing",
    "make_register": "quantities.links.assessment",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'radioclim.quantities' has no attribute '{name}'")
    return getattr(import_module(f"radioclim.{_HOMES[name]}"), name)
