"""The table of models. It drives range checks, `list`, `calc`, metadata and the reference page."""

from radioclim_models._definition import DEFINED, Model, Parameter

__all__ = ["MODELS", "Model", "Parameter"]

#: By name, such as "rain.p838". Importing the package has defined them all.
MODELS: dict[str, Model] = dict(sorted(DEFINED.items()))
