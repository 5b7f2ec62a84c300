"""What the program says as it goes, as records of the logger "radioclim"."""

import logging
from typing import Any

LOGGER = logging.getLogger("radioclim")


def log(event: str, message: str, level: int = logging.INFO, **facts: Any) -> None:
    LOGGER.log(level, "%s", message, extra={"facts": {"event": event, **facts}})


def warn(message: str, **facts: Any) -> None:
    log("warning", message, logging.WARNING, **facts)
