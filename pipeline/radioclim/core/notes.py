"""What a user is told about a map, beside its values."""

from typing import NamedTuple


class Note(NamedTuple):
    """A warning. Programs go by its code, since the text may be reworded in any release."""

    code: str
    text: str
