"""What a column's heading says: a name, a unit and a scale, and which quantity that name stands for."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from .. import units

BRACKETED = r"(?:\((?:[^()]|\([^()]*\))*+\)|\[[^\]]*+\])"
TIME_UNITS = ("s", "sec", "secs", "seconds", "ms", "min", "h")

_LONGEST_HEADING = 200
"""Characters: far above any real heading, and few enough to keep the patterns quick on any input."""
_NAME_UNIT_SEPARATOR = r"\s+in\s+|\s*[_/,]\s*|\s+"
PERCENT = re.compile(r"(?<!\d)(?<!\d )(%|(?<![a-z])(per ?cent(age)?|pct)(?![a-z]))[^)\]]*", re.I)
"""With what it is a share of. A number before it, as in "80% spectrum", makes it part of a title."""
_SCALE = re.compile(
    r"(?P<bracket>(?<=[(\[]))?(?P<sign>(?<!ma)[x×*/]\s*|\bin\s+)?(?<![\d.])"
    r"(?:(?:10\s*(?:\^|\*\*)\s*|1e)(?P<power>[-+]?\d\d?)(?!\d)"
    r"|(?(sign)|(?(bracket)|(?!)))1(?P<zeros>(?:[, ]?000){1,3}|0{2,8})(?!\d)'?s?"
    r"|(?P<thousand>thousands?(?: of)?|(?<![a-z/])(?<!per )k(?:ilo)?[- ]?(?=cyc))"
    r"|(?P<million>millions?(?: of)?|(?<![a-z/])(?<!per )m(?:ega)?-?(?=cyc)))",
    re.I,
)
"""A power of ten. One that is written out, as 1000, needs a sign or a bracket before it, or it may number a test."""
_SPECIMEN_NUMBER = re.compile(r"[\s_.#-]*(?i:specimen|spec|sample|test|no)?[\s_.#-]*((?<=[\s_])[A-DF-W]+-?)?\d{1,3}$")


class Meaning(NamedTuple):
    """A quantity that a column may hold."""

    label: str
    names: str
    """Patterns for its whole `normalised` name, parted by blanks, the most usual first."""
    kind: str = ""
    """As in `units.UNITS`."""
    is_numbered: bool = False
    """Whether each specimen may have its own column, such as N_2."""
    ambiguous: str = "(?!)"
    """A pattern for those of its names that often stand for something else, as F does for a force."""
    like: str = "(?!)"
    """A pattern for a part of a name that hints at it, in a heading that isn't understood whole."""


_SIZE_WORDS = "(crack)?(size|length|depth)|crack"
SIZE = Meaning(
    "a",
    "a cracksize cracklength size length depth crackdepth halflength "
    f"a?(half|semi)?({_SIZE_WORDS})a? crackhalflengtha?",
    "length",
    like=r"^(2\s*)?a(?![a-z/])|(half[ _-])?(crack|length|size|depth)",
)
WHOLE_LENGTH = Meaning("2a", f"2a (total|full|whole)?({_SIZE_WORDS})2a 2a({_SIZE_WORDS})", "length", like=SIZE.like)
_ANOTHER_QUANTITY = re.compile(
    "exten|incre|growth|advance|change|rate|ratio|open|mouth|(?<!to)tip(?!to)|angle|over(?!all)|dadn|da$"
)
"""Words that make a heading neither a size nor a count, however like one it is."""


class Heading(NamedTuple):
    name: str = ""
    unit: str = ""
    scale: float = 1.0
    scale_is_clear: bool = True
    """In "a (10^-3 m)" it is. "a x 1000" is written both for thousands and for thousandths."""
    meaning: Meaning | None = None
    rank: int = 0
    """Which of the meaning's names it has."""
    specimen: str = ""


def understand(text: str, meanings: Sequence[Meaning] = ()) -> Heading:
    """A heading has a meaning only if every word of it is accounted for."""
    text = text[:_LONGEST_HEADING]
    heading = _parse(text)
    spellings = [heading]
    if normalised(heading.unit) not in ("", "s"):  # brackets may hold a symbol, as in "crack length (2a)"
        spellings.insert(0, heading._replace(name=f"{heading.name} {heading.unit}", unit=""))
    if number := _SPECIMEN_NUMBER.search(text):
        spellings.append(_parse(text[: number.start()])._replace(specimen=normalised(number[0])))
    for spelling in spellings:
        name = normalised(spelling.name)
        for meaning in meanings:
            for rank, pattern in enumerate(meaning.names.split()):
                if re.fullmatch(pattern, name) and (meaning.is_numbered or not spelling.specimen):
                    return spelling._replace(meaning=meaning, rank=rank)
    return heading


def likeness(heading: Heading, meaning: Meaning) -> re.Match[str] | None:
    """The part of a heading without a meaning that hints at this one."""
    if heading.meaning or _ANOTHER_QUANTITY.search(normalised(heading.name)):
        return None
    return re.search(meaning.like, heading.name, re.I)


def normalised(name: str) -> str:
    """A name in lower case, without punctuation, and with any delta as d."""
    name = unicodedata.normalize("NFKC", name).lower().replace("δ", "d").replace("∆", "d").replace("delta", "d")
    return re.sub(r"[\W_]", "", name)


def _parse(text: str) -> Heading:
    if PERCENT.search(text):
        return Heading(re.sub(r"[(\[]\s*[)\]]|\bin\s*$", "", PERCENT.sub("", text)).strip(" _,/"), "%")
    text = re.sub("(?<=10)[⁻⁰¹²³⁴-⁹]+", lambda power: "^" + unicodedata.normalize("NFKC", power[0]), text)
    found = _SCALE.search(text.replace("−", "-"))
    if not found:
        return Heading(*_name_and_unit(text))
    zeros = (found["zeros"] or "").count("0") + 3 * bool(found["thousand"]) + 6 * bool(found["million"])
    power = int(found["power"] or zeros)
    rest = re.sub(r"[(\[]\s*[)\]]", "", text[: found.start()] + text[found.end() :])
    name, unit = _name_and_unit(rest.strip())
    return Heading(name, unit, 10.0**power, scale_is_clear=found["bracket"] is not None)


def _name_and_unit(text: str) -> tuple[str, str]:
    """From "a (mm)", "a [mm]", "a_mm", "a / mm" or "a in mm", or from a name with the mark for inches."""
    if marked := re.fullmatch(r'([^"]+?) ?(["″])', text):
        return marked[1], marked[2]
    for separator in re.finditer(_NAME_UNIT_SEPARATOR, text):
        name, rest = text[: separator.start()], text[separator.end() :]
        is_unit = rest[:1] not in "([" and rest.upper() != "N" and units.kind_of(rest)  # N counts cycles, in "da/d N"
        if name and is_unit and name.count("(") == name.count(")") and name.count("[") == name.count("]"):
            return name, rest
    found = re.fullmatch(rf"(.*?)\s*({BRACKETED})", text)
    if found and "=" not in found[2]:
        return found[1], found[2][1:-1].strip()
    return text, ""
