"""What the user can say about a file that does not speak for itself."""

import codecs
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from epimacro.settings.fields import Settings, Text

EVERY = "*"
"""As a column, or as a value in `where`: add them all up."""


def _known_encoding(name: str) -> str:
    try:
        b"0000".decode(name, errors="replace")
    except (LookupError, UnicodeError):
        raise ValueError("must be a text encoding, such as utf-8, cp1251 or shift_jis") from None
    return codecs.lookup(name).name


class Hints(Settings):
    place: Text | None = None
    column: Text | None = None
    where: dict[Text, Text] = Field(default_factory=dict)
    counts: Literal["cumulative", "new"] | None = None
    date_column: Text | None = None
    dates: Literal["day-first", "month-first", "year-first"] | None = None
    decimal: Literal["point", "comma"] | None = None
    sheet: Text | None = None
    encoding: Annotated[Text, AfterValidator(_known_encoding)] | None = None
