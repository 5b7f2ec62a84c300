"""Files to records."""

from radioclim.readers.accounts import unused_column_warnings
from radioclim.readers.sources import FORMATS, Reading, read_sources

__all__ = ["FORMATS", "Reading", "read_sources", "unused_column_warnings"]
