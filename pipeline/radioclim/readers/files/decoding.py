"""Which encoding a file's bytes are in."""

import codecs
import contextlib
import math
import re
from collections import Counter
from typing import IO

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# The accented letters of each language, those most common in place names first.
_ALPHABETS = {
    "cp1252": ("üöäß", "éèâôêçîëàûïœ", "áíóéñúüãçõâêôà", "øåæäöé", "àòèéùì", "íáðóöúéþæý"),
    "cp1250": ("íáěéřýčšžůňúťďó", "áíčšéýžľúňôťäóď", "łóęążśńźć", "áéöőóíüúű", "čšćžđ", "ăşţâî"),
    "cp1257": ("šėžųčūįąę", "āēīšūņļķžčģ", "äõüöšž"),
}
_IDEOGRAPHS = "[\u3000-\u30ff\u4e00-\u9fff\uff01-\uff5e℃°′″]"
#: Tried in this order, since each accepts much of the one before it.
_SCRIPTS = {"euc_kr": "[\uac00-\ud7af℃°]"} | dict.fromkeys(
    ("gb2312", "cp932", "big5", "gbk"), _IDEOGRAPHS
)
_SIGNS = "°º²³µ±·–—‘’“”„«»…€§©№\u00a0"
_BLOCK = 1 << 20


def detect_encoding(stream: IO[bytes]) -> tuple[str, bool]:
    """The encoding, and whether it is beyond doubt. Only Windows code pages leave any."""
    block = stream.read(_BLOCK)
    for mark, encoding in _MARKS:
        if block.startswith(mark):
            return encoding, True
    start = block[:2000]
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(start) / 4:
            return encoding, True
    decoder = codecs.getincrementaldecoder("utf-8")()
    while block:
        try:
            if not block.isascii() or decoder.getstate()[0]:
                decoder.decode(block)
        except UnicodeDecodeError:
            return ("utf-8", False) if _is_mostly_utf8(block) else _code_page(block)
        block = stream.read(_BLOCK)
    return "utf-8", True


def _is_mostly_utf8(block: bytes) -> bool:
    """As when a line was pasted in from a file in another encoding."""
    letters = [letter for letter in block.decode("utf-8", "replace") if not letter.isascii()]
    return 4 * letters.count("\ufffd") < len(letters)


def _code_page(block: bytes) -> tuple[str, bool]:
    """The code page in which the words look most like those of one language."""
    words = set(re.findall(rb"[A-Za-z]?[\x80-\xff]+[A-Za-z]?", block))
    # Cyrillic words have no Latin letters, whereas accented letters stand among them.
    cyrillic = sum(len(word) for word in words if re.fullmatch(rb"[\xa8-\xff]{3,}", word))
    sample = b" ".join(sorted(words))
    if page := _asian_page(block):
        return page, False
    if cyrillic > len(sample) / 3:
        return "cp1251", True
    texts = {page: sample.decode(page, "replace") for page in _ALPHABETS}
    scores = {
        page: max(_likelihood(text, alphabet) for alphabet in _ALPHABETS[page])
        for page, text in texts.items()
    }
    best = max(scores, key=scores.__getitem__)
    rivals = [scores[page] for page in scores if texts[page] != texts[best]]
    return best, all(scores[best] - score > 5 for score in rivals)


def _asian_page(block: bytes) -> str | None:
    """The East Asian code page in which the text is made of common characters, if there is one."""
    runs = re.findall(rb"[\x80-\xff]+", block)
    russian = [run.decode("cp1251", "replace") for run in runs]
    is_word = [w.isalpha() and (w.islower() or w.istitle() or w.isupper()) for w in russian]
    text = block[: block.rfind(b"\n") + 1 or None]
    if sum(map(len, runs)) < 1.5 * len(runs) or (sum(is_word) > 0.8 * len(runs)):
        return None
    for page, script in _SCRIPTS.items():
        with contextlib.suppress(UnicodeDecodeError):
            letters = re.findall(r"[^\x00-\x7f]", text.decode(page))
            if len(re.findall(script, "".join(letters))) > 0.9 * len(letters):
                return page
    return None


def _likelihood(text: str, alphabet: str) -> float:
    letters = Counter(c for c in text.lower() if not c.isascii() and c not in _SIGNS.lower())
    return -sum(
        count * (math.log(alphabet.index(letter) + 2) if letter in alphabet else 8)
        for letter, count in letters.items()
    )
