"""What the user can say about a file that does not speak for itself."""

import codecs
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from epimacro.data.reading.periods import FIRST_YEAR, LAST_YEAR
from epimacro.settings.fields import Settings, Text, Whole

EVERY = "*"
"""As a column, or as a value in `where`: add them all up, counting each death once."""


def _known_encoding(name: str) -> str:
    try:
        b"0000".decode(name, errors="replace")
    except (LookupError, UnicodeError):
        raise ValueError("must be a text encoding, such as utf-8, cp1251 or shift_jis") from None
    return codecs.lookup(name).name


def _whole_century(year: int) -> int:
    if year not in (1800, 1900, 2000):
        raise ValueError("must be 1800, 1900 or 2000")
    return year


class Hints(Settings):
    place: Text | None = None
    column: Text | None = None
    where: dict[Text, Text | Annotated[tuple[Text, ...], Field(min_length=1)]] = Field(default_factory=dict)
    counts: Literal["cumulative", "new", "rows"] | None = None
    date_column: Text | None = None
    dates: Literal["day-first", "month-first", "year-first"] | None = None
    weeks: Literal["iso", "mmwr"] | None = None
    year: Annotated[Whole, Field(ge=FIRST_YEAR, le=LAST_YEAR)] | None = None
    century: Annotated[Whole, AfterValidator(_whole_century)] | None = None
    decimal: Literal["point", "comma"] | None = None
    sheet: Text | None = None
    encoding: Annotated[Text, AfterValidator(_known_encoding)] | None = None
