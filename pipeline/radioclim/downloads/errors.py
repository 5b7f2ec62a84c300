"""The ways in which a download fails."""

from radioclim.core.errors import InputError


class DownloadError(RuntimeError):
    """Something cannot be had from a service, or from the cache."""


class NotAllowedError(DownloadError, InputError):
    """The user's own settings forbid the download: the cap, or working offline."""


class MissingError(DownloadError):
    """The server says that it has no such file."""


class PassingError(DownloadError):
    """A fault that may be gone at the next try."""

    def __init__(self, cause: str, tries: int = 5, wait_s: float = 0) -> None:
        super().__init__(cause)
        #: How many tries such a fault is worth, and how long the server asks to be left alone.
        self.tries, self.wait_s = tries, wait_s


class UnreachableError(PassingError):
    """The host does not answer at all."""
