"""Which encoding a text file is in."""

import codecs
import re
from collections.abc import Callable
from contextlib import suppress
from itertools import islice

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
WESTERN = "cp1252"
_CODE_PAGES = (
    WESTERN, "cp1250", "cp1251", "cp932", "cp949", "gb18030", "big5", "euc_jp", "cp1253", "cp1254", "cp1255", "cp1256",
    "cp1257", "cp874", "iso8859_2", "koi8_r", "cp866", "mac_roman", "cp850",
)  # fmt: skip
"""From the likeliest."""
_SAMPLE_BYTES = 2_000_000
_SAMPLE_CELLS = 150
_CELL = re.compile(rb'[^,;\t\r\n"]+')
_WORDS = re.compile(r"[\w\s.,:/()（）'’%+-]+")
_NOT_WESTERN = re.compile(r"[^\x00-\x7f\xa0]{3}|[^\W\d_][¡-©«-³µ-¹»-¿×÷†‡ˆ‰‹›˜™ƒ„‚]+[^\W\d_]|[a-z][À-Þ]")


def encoding_of(start: bytes) -> str:
    """The encoding of a file that begins with these bytes: Unicode of any kind, or else Windows-1252."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if start.startswith(mark):
            return encoding
    if start.count(0) > len(start) / 4:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start)
    except UnicodeDecodeError:
        return WESTERN
    return "utf-8-sig"


def code_page_of(content: bytes, is_familiar: Callable[[str], bool]) -> str:
    """The legacy encoding of a table. Few of its cells hold words, so a word that one reading makes familiar counts
    for more than the statistics of letters do.
    """
    lines = (line for line in content.splitlines() if not line.isascii())
    start = b"\n".join(islice(lines, 20_000))[:_SAMPLE_BYTES]
    cells = list(dict.fromkeys(cell for cell in _CELL.findall(start) if not cell.isascii()))[:_SAMPLE_CELLS]
    sample = b"\n".join(cells)
    familiar = {}
    for page in _CODE_PAGES:
        with suppress(UnicodeError):
            familiar[page] = sum(
                is_familiar(cell) for cell in sample.decode(page).split("\n") if _WORDS.fullmatch(cell)
            )
    best = [page for page, count in familiar.items() if count == max(familiar.values())]
    if not best or (WESTERN in best and not _NOT_WESTERN.search(sample.decode(WESTERN))):
        return WESTERN

    from charset_normalizer import from_bytes

    match = from_bytes(sample, cp_isolation=best, preemptive_behaviour=False).best()
    return next((page for page in best if match and sample.decode(page) == str(match)), best[0])
