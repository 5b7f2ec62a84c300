"""Downloads: one downloader with its cache, and the services that are read through it."""

from radioclim.downloads.downloader import Downloader, Remote, current
from radioclim.downloads.errors import DownloadError

__all__ = ["DownloadError", "Downloader", "Remote", "current"]
