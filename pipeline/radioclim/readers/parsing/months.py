"""The names of months, in English and in the languages of Unicode's CLDR that users write in."""

import re
from collections.abc import Iterable
from functools import cache

from radioclim.core.units import words

_LANGUAGES = (
    "de fr es pt it nl sv da nb fi is pl cs sk sl hr sr_Latn hu ro lt lv et ru uk bg el tr id ms "
    "ca sw vi th zh ja ko ar"
)
_ENGLISH_NAMES = (
    "january february march april may june july august september october november december"
)
_ROMAN = "i ii iii iv v vi vii viii ix x xi xii"
#: With Roman and Arabic numerals. `calendar` would follow the computer's language.
ENGLISH = {"sept": 9} | {
    spelling: month
    for month, name, roman in zip(range(1, 13), _ENGLISH_NAMES.split(), _ROMAN.split(), strict=True)
    for spelling in (name, name[:3], roman, str(month), f"{month:02}")
}


def months_named(labels: Iterable[str]) -> dict[str, int]:
    """The month of each label that names one, in the one language that explains the most.

    A word can be another month in another language, as listopad is in Czech and Croatian.
    """
    plain = {label: " ".join(words(label)) for label in labels}
    found = {label: ENGLISH[text] for label, text in plain.items() if text in ENGLISH}
    if len(found) == len(plain):
        return found
    for language in _LANGUAGES.split():
        names = ENGLISH | _names_in(language)
        own = {label: names[text] for label, text in plain.items() if text in names}
        found = max(found, own, key=len)
        if len(found) == len(plain) or len(set(found.values())) == 12:
            break
    return found


def month_of(title: str) -> int | None:
    """The month that a title such as "Enero" or "Feb-20" is named after."""
    name = re.sub(r"[-_. ]*\b(\d\d){1,2}$", "", title)
    return months_named([name]).get(name) if len(name) > 2 and name.isalpha() else None


@cache
def _names_in(language: str) -> dict[str, int]:
    from babel.dates import get_month_names

    names = {
        " ".join(words(name)): month
        for width in ("abbreviated", "wide")
        for context in ("format", "stand-alone")
        for month, name in get_month_names(width, context, language).items()
    }
    # People cut a name to three letters, whatever the standard says.
    meant: dict[str, set[int]] = {}
    for name, month in names.items():
        meant.setdefault(name[:3], set()).add(month)
    return {short: min(months) for short, months in meant.items() if len(months) == 1} | names
