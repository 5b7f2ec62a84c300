"""viewer.html: every map of a build in one page, which needs no server and no network."""

from radioclim.writers.viewer.page import write_viewer

__all__ = ["write_viewer"]
