"""The one error that blames the input, and help with wording it."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """The user's input is at fault. The message names the file, place, cause and remedy."""


def nearest(word: str, choices: Iterable[str]) -> str | None:
    """The choice that the word may be a misspelling of."""
    by_lower_case = {choice.lower(): choice for choice in choices}
    return next(
        (by_lower_case[one] for one in get_close_matches(word.lower(), by_lower_case, 1)), None
    )


def suggest(word: str, choices: Iterable[str], otherwise: str | None = None) -> str:
    """A sentence that offers the nearest choice. With none near, `otherwise` or a list of all."""
    choices = list(dict.fromkeys(choices))
    if meant := nearest(word, choices):
        return f"Did you mean '{meant}'?"
    if otherwise is not None:
        return otherwise
    return f"Choose from: {', '.join(choices)}." if choices else ""
