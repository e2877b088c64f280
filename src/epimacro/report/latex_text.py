"""Any text as LaTeX that pdflatex can set with no packages, and how wide it will be."""

import re
import unicodedata
from functools import cache
from itertools import groupby

from anyascii import anyascii

MACRO = r"\providecommand{\unicodeor}[2]{\ifdefined\Umathchar#1\else#2\fi}"
"""Chooses between text as it is, for XeTeX and LuaTeX, and the same in Latin letters, for pdfTeX."""

_GREEK = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau phi chi psi omega"
_MATHS = {
    **dict(zip("αβγδεζηθικλμνξπρστφχψω", (f"\\{name}" for name in _GREEK.split()), strict=True)),
    **{"Δ": r"\Delta", "Σ": r"\Sigma", "Ω": r"\Omega", "µ": r"\mu", "−": "-", "±": r"\pm", "×": r"\times"},
    **{"÷": r"\div", "≥": r"\geq", "≤": r"\leq", "≠": r"\neq", "≈": r"\approx", "∞": r"\infty", "√": r"\surd"},
    **{"→": r"\rightarrow", "←": r"\leftarrow", "↑": r"\uparrow", "↓": r"\downarrow", "·": r"\cdot", "°": r"^\circ"},
    **{letter: f"_{digit}" for digit, letter in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    **{letter: f"^{digit}" for digit, letter in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
}
_WRITTEN = {
    **{letter: "\\" + letter for letter in "&%$#_{}"},
    **{letter: f"${{{command}}}$" for letter, command in _MATHS.items()},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", '"': r"\texttt{\char34}", "`": r"\`{}"},
    # After a row's closing \\, these would be read as its options.
    **{"[": "{[}", "*": "{*}"},
    **{"–": "{--}", "—": "{---}", "“": "{``}", "”": "{''}", "‘": "{`}", "’": "{'}"},
    **{"…": r"\dots{}", "\N{NO-BREAK SPACE}": "~", "\n": " "},
    # The rest of what LaTeX's first fonts have.
    **{letter: letter for letter in "ßæÆœŒøØłŁıȷ¡¿£€¥§¶†‡©®™•"},
}
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327", "`'^~=u.\"rHvdc", strict=True)
)
_LONGEST_WORD = 18

# In ems of Computer Modern at ten points, rounded up.
_WIDTHS = {
    letter: width
    for letters, width in (
        ("il.,:;'![]|’‘", 0.28),
        (" fj-", 0.34),
        ("Irst()", 0.4),
        ("cez", 0.45),
        ("ago0123456789$/*–“”?", 0.5),
        ('bdhkpnquvxyJS_"', 0.56),
        ("m%#", 0.84),
        ("MW", 1.03),
    )
    for letter in letters
}


def escape(text: str) -> str:
    """Letters that pdflatex has no font for are spelt in Latin ones, which needs `MACRO`."""
    parts = []
    for is_known, letters in groupby(unicodedata.normalize("NFC", text), lambda letter: bool(_written(letter))):
        run = "".join(letters)
        if is_known:
            # TeX would join two hyphens into a dash, and two apostrophes into a quotation mark.
            parts.append("{}".join("".join(map(_written, part)) for part in re.split(r"(?<=-)(?=-)|(?<=')(?=')", run)))
        else:
            printable = "".join(filter(str.isprintable, run))
            parts.append(rf"\unicodeor{{{printable}}}{{{escape(in_latin(run))}}}")
    return "".join(parts)


@cache
def _written(letter: str) -> str:
    """Empty if pdflatex has no way to set it."""
    if letter in _WRITTEN or " " <= letter <= "~":
        return _WRITTEN.get(letter, letter)
    base, *marks = list(unicodedata.normalize("NFD", letter))
    if len(marks) == 1 and marks[0] in _ACCENTS and base.isascii() and base.isalpha():
        accent = _ACCENTS[marks[0]]
        dotless = "\\" if base in "ij" and accent not in "dc" else ""
        return f"\\{accent}{{{dotless}{base}}}"
    return ""


def in_latin(text: str) -> str:
    """A visible sign with no spelling is given by its number, so that nothing is dropped."""
    return "".join(
        re.sub(r"[^ -~]", " ", anyascii(letter))
        or (f"[U+{ord(letter):04X}]" if unicodedata.category(letter)[0] in "SNP" else "")
        for letter in text
    )


def breakable(text: str) -> str:
    """As `escape`, with places to break a long name."""
    return " ".join(r"\allowbreak{}".join(map(escape, pieces(word))) for word in text.split())


def pieces(word: str) -> list[str]:
    """What a word may be broken into. A number stays whole."""
    if not any(map(str.isalpha, word)) and len(word) <= 2 * _LONGEST_WORD:
        return [word]
    parts = re.split(r"(?<=[_/])|(?<=[a-z]\.)(?=[a-z])", unicodedata.normalize("NFC", word))
    return [piece for part in parts for piece in _cut(part)]


def _cut(part: str) -> list[str]:
    if len(part) < 2 or width(part) <= _LONGEST_WORD / 2:
        return [part] if part else []
    return [*_cut(part[: len(part) // 2]), *_cut(part[len(part) // 2 :])]


def width(text: str) -> float:
    """In ems, and seldom too low."""
    return sum(map(_letter_width, text))


@cache
def _letter_width(letter: str) -> float:
    if not _written(letter):
        return width(in_latin(letter))
    base = unicodedata.normalize("NFD", letter)[0]
    return _WIDTHS.get(base, 0.79 if base.isascii() or base == "−" else 1)
