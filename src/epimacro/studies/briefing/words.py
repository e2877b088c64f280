"""An analyst's sentences as a minister can read them. Saved results hold only the text of their notes."""

import re
from collections.abc import Mapping

from epimacro.wording import about, quoted, two_digits

_SETTING = r"\b[a-z][a-z0-9]*(?:_[a-z0-9]+)+\b|\br0\b"
_SYNTAX = r"\b(?:parameters|policies|search|sweep|money|pathogen)\.[a-z]|`| = |\s--[a-z]|\[[a-z]+\]|\.toml|\.csv"
_MEANINGS = {
    "r0": "R0",
    "initial_infected_share": "the share infected at the start",
    "vaccine_months": "the months until a vaccine",
    "value_of_life": "the value of a life",
    "horizon_days": "the period first allowed for it",
    "output_days": "the period over which output is counted",
}
_WORDS = {"draft": "paper", "preset": "model", "quirks": "peculiarities"}
_LARGE = r"(?<![\d.,$])\d{1,3}(?:,\d{3})+(?![\d,]*\.\d)|(?<![\d.,])\d+(?:\.\d+)? (?:million|billion|trillion)"
_SIZES = {"": 1, "million": 1e6, "billion": 1e9, "trillion": 1e12}


def in_words(name: str) -> str:
    """A setting's name."""
    return _MEANINGS.get(name, name.removesuffix("_pct").replace("_", " ").replace(".", " "))


def without_names(text: str) -> str:
    """With each setting's name in words."""
    text = re.sub(_SETTING, lambda found: in_words(found[0]), text)
    return re.sub(rf"\b({'|'.join(_WORDS)})(?=s?\b)", lambda found: _WORDS[found[0]], text)


def plain_note(text: str, labels: Mapping[str, str]) -> str:
    """Less its advice on what to set. It is empty if the note is all about that. Text in quotes is a user's."""
    names = re.findall(r"“([^”]*)”", text)
    masked = re.sub(r"“[^”]*”", "\0", text).replace("The scenario's \0", "\0")
    masked = re.sub(rf" \([^()\0]*(?:{_SETTING}|{_SYNTAX})[^()\0]*\)", "", masked)
    first, *rest = re.split(r"(?<=\.) (?=[^a-z\d]|[a-z]+[._][a-z])", masked)
    if re.search(_SYNTAX, first):
        return ""
    quotes = iter(quoted(labels.get(name, name)) for name in names)
    kept = []
    for sentence in (first, *rest):
        is_advice = sentence is not first and re.search(f"{_SETTING}|{_SYNTAX}", sentence)
        written = re.sub("\0", lambda _: next(quotes, ""), rounded(capital(without_names(sentence))))
        kept += [] if is_advice else [written]
    return " ".join(kept)


def rounded(text: str) -> str:
    def shorter(found: re.Match[str]) -> str:
        number, _, word = found[0].replace(",", "").partition(" ")
        return about(float(number) * _SIZES[word])

    text = re.sub(r"\d+\.\d\d+(?=%)", lambda found: _two(found[0]), re.sub(_LARGE, shorter, text))
    return re.sub(r"(?<!\S)(\S+%) \(not \1\)", r"\1 either way", text)


def _two(number: str) -> str:
    return number if len(number.lstrip("0.").replace(".", "")) <= 2 else f"{two_digits(float(number)):g}"


def is_ages(group: str) -> bool:
    return group[:1].isdigit() and not group.strip("0123456789-+–")


def group_in_words(name: str) -> str:
    return f"people aged {name}" if is_ages(name) else f"the {quoted(name)} group"


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def lower(text: str) -> str:
    """To go within a sentence. An abbreviation keeps its capitals."""
    return text[0].lower() + text[1:] if text[1:2].islower() or text[1:2] == " " else text


def clipped(text: str, letters: int) -> str:
    """At the end of a sentence, if one is near."""
    if len(text) <= letters:
        return text
    end = text.rfind(". ", letters // 2, letters)
    return f"{text[: end + 1]} …" if end > 0 else f"{text[:letters].rstrip()}…"


def share(percent: float) -> str:
    """Its size, without claiming all or none where there is neither."""
    size = abs(percent)
    return "under 0.01%" if 0 < size < 0.005 else "over 99%" if 99.5 <= size < 99.9 else f"{about(size)}%"


def count(people: float) -> str:
    return about(people) if abs(people) >= 10 else f"{abs(people):.0f}"
