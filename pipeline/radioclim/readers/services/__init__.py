"""The formats of weather services, one module each."""

FORMATS = ()
