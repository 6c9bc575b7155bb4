"""Our symbols spelled out, for a console or a pipe whose encoding lacks them."""

import re
import sys
import unicodedata
from typing import TextIO

# Applied in turn, each only where the encoding lacks what it matches. Units come out as a case file takes them.
_SPELLINGS = (
    (r"(Pa|si) ?√(mm|m|in)\b", r"\1*\2^0.5"),
    (r"(?<=[\w)])√", "*√"),
    (r"√(?=\()", "sqrt"),
    (r"√(\w+)", r"sqrt(\1)"),
    (r"[Δ∆](?=[A-Za-z])", "d"),
    (r"[µμ](?=m\b)", "u"),
    (r"(?<=\d)°", " deg"),
    (r"π(?=[A-Za-z])", "pi*"),
)
_SYMBOLS = {
    "√": "sqrt",
    "∫": "integral ",
    "∞": "inf",
    "°": "deg",
    "²": "^2",
    "³": "^3",
    "⁴": "^4",
    "±": "+/-",
    "×": "x",
    "≤": "<=",
    "≥": ">=",
    "≈": "~",
    "→": "->",
    "λ": "lambda",  # Unicode's name for it is "lamda"
    **dict.fromkeys("·⋅", "*"),
    **dict.fromkeys("−–—", "-"),
    **dict.fromkeys("⁄∕", "/"),
    **dict.fromkeys("‘’′", "'"),
    **dict.fromkeys("“”„", '"'),
}


def printable(text: str, stream: TextIO | None = None) -> str:
    """`text` as `stream` can take it, which is standard output by default.

    What the stream's encoding has stays as it is. The rest is spelled out: MPa√m as MPa*m^0.5, ΔK as dK, σ as sigma.
    Use it only for what is shown, since what is stored must not depend on the console.
    """
    encoding = getattr(stream or sys.stdout, "encoding", None) or "utf-8"
    if _can_encode(text, encoding):
        return text

    for pattern, spelling in _SPELLINGS:
        text = _respell(text, pattern, spelling, encoding)
    return "".join(letter if _can_encode(letter, encoding) else _in_ascii(letter) for letter in text)


def _can_encode(text: str, encoding: str) -> bool:
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        return False
    return True


def _respell(text: str, pattern: str, spelling: str, encoding: str) -> str:
    return re.sub(pattern, lambda found: found[0] if _can_encode(found[0], encoding) else found.expand(spelling), text)


def _in_ascii(letter: str) -> str:
    """A symbol's spelling, a Greek letter's name, or a letter without its accent. Anything else gets its code."""
    if letter in _SYMBOLS:
        return _SYMBOLS[letter]
    greek = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(letter, ""))
    if greek:
        size, name = greek.groups()
        return name.lower() if size == "SMALL" else name.capitalize()
    parts = [part for part in unicodedata.normalize("NFKD", letter) if not unicodedata.combining(part)]
    if parts != [letter]:
        return "".join(map(_in_ascii, parts))
    return letter.encode("ascii", "backslashreplace").decode()
