"""Files to records."""

from radioclim.readers.sources import FORMATS, Reading, read_sources

__all__ = ["FORMATS", "Reading", "read_sources"]
