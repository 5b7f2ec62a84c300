"""Text for a console that cannot show every letter."""

import codecs
import os
import sys
import unicodedata

_SPELT = {
    "−": "-",
    "–": "-",
    "—": "-",
    "→": "->",
    "×": "x",
    "±": "+/-",
    "≤": "<=",
    "≥": ">=",
    "°": "deg",
    "µ": "u",
    "μ": "u",
    "©": "(c)",
    "§": "sec. ",
    "·": "*",
    "’": "'",
    "′": "'",
    "α": "alpha",
    "β": "beta",
    "γ": "gamma",
    "Δ": "delta",
    "ł": "l",
    "Ł": "L",
    "ø": "o",
}


def prepare_streams() -> None:
    """A terminal keeps its encoding, as does one named in PYTHONIOENCODING. The rest get UTF-8.

    That is so that a table sent to a file loses nothing, whatever the system's code page.
    """
    codecs.register_error("spelt", _spelt)
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            is_given = stream.isatty() or os.environ.get("PYTHONIOENCODING")
            reconfigure(encoding=stream.encoding if is_given else "utf-8", errors="spelt")


def _spelt(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    letter = error.object[error.start]
    bare = unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode()
    return _SPELT.get(letter) or bare or "?", error.start + 1
