"""The files that a build logs to: lines of text, or of JSON."""

import json
import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from radioclim.core.errors import InputError
from radioclim.core.log import LOGGER, log, warn

__all__ = ["LOGGER", "log", "logging_to", "warn"]

_TIME = "%Y-%m-%dT%H:%M:%SZ"


class _Lines(logging.Formatter):
    def __init__(self, *, as_json: bool) -> None:
        super().__init__()
        self._as_json = as_json

    def format(self, record: logging.LogRecord) -> str:
        when, text = time.strftime(_TIME, time.gmtime(record.created)), record.getMessage()
        if not self._as_json:
            return f"{when} {record.levelname:<7} {' '.join(text.splitlines())}"
        line = {"time": when, "level": record.levelname.lower(), **getattr(record, "facts", {})}
        return json.dumps(line | {"message": text}, ensure_ascii=False, default=str)


@contextmanager
def logging_to(path: Path | None, *, as_json: bool) -> Iterator[None]:
    """Append to a file, if one is named."""
    if path is None:
        yield
        return
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        handler = logging.FileHandler(path, encoding="utf-8")
    except OSError as error:
        raise InputError(f"the log {path} cannot be written ({error.strerror}).") from None
    handler.setFormatter(_Lines(as_json=as_json))
    level = LOGGER.level
    LOGGER.setLevel(logging.INFO)
    LOGGER.addHandler(handler)
    try:
        yield
    finally:
        LOGGER.removeHandler(handler)
        LOGGER.setLevel(level)
        handler.close()
