"""The building blocks of every model's parameters and policies."""

import datetime as dt
import re
import unicodedata
from collections.abc import Iterable
from typing import Annotated, ClassVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

BASELINE = "none"
"""The name of the policy of doing nothing, which always runs."""


class Settings(BaseModel):
    """A table of a scenario file: frozen, with no unknown keys and no NaN.

    A field's docstring is its description in `epimacro init` and in the docs.
    """

    model_config = ConfigDict(
        frozen=True,
        validate_default=True,
        extra="forbid",
        allow_inf_nan=False,
        use_attribute_docstrings=True,
        defer_build=True,
    )

    place_switches: ClassVar[tuple[str, ...]] = ()
    """Of a model's parameters: the true-or-false ones that decide which others a country or pathogen sets."""

    def idle(self) -> Iterable[tuple[str, str]]:
        """Each field that can do nothing as the others are set, with the reason: ("days", "run_to_end replaces it").

        A user who changes such a field gets a note. A dotted name reaches into a table.
        """
        return ()

    def idle_beside(self, others: Iterable["Settings"]) -> Iterable[tuple[str, str]]:
        """Of a model's parameters: as `idle`, for those that act only through the scenario's policies or sections."""
        return ()


def _refuse_truth_values(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("must be a number")
    return value


def _read_date(value: object) -> dt.date:
    if isinstance(value, str):
        # Only year-first dates: 01/02/2020 is a different day in different countries.
        parts = re.fullmatch(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)([T ]00:00(:00(\.0+)?)?Z?)?", value.strip())
        if parts:
            value = dt.date(int(parts[1]), int(parts[2]), int(parts[3]))
    if isinstance(value, dt.datetime):
        value = value.date()
    if not isinstance(value, dt.date):
        raise ValueError("must be a date with the year first, such as 2020-04-01")
    if not 1800 <= value.year <= 2150:
        raise ValueError("must be a date between the years 1800 and 2150")
    return value


def _printable(text: str) -> str:
    if any(unicodedata.category(letter) in ("Cc", "Cs") or letter in "\ufffe\uffff" for letter in text):
        raise ValueError("must be one line of text, without control characters")
    return text


def _not_blank(text: str) -> str:
    if not text.strip():
        raise ValueError("must not be blank")
    return text


Number = Annotated[float, BeforeValidator(_refuse_truth_values)]
Whole = Annotated[int, BeforeValidator(_refuse_truth_values)]
Date = Annotated[dt.date, BeforeValidator(_read_date)]
Text = Annotated[str, Field(max_length=500), AfterValidator(_printable)]
Title = Annotated[str, Field(max_length=200), AfterValidator(_printable), AfterValidator(_not_blank)]
Name = Annotated[str, Field(max_length=60), AfterValidator(_printable), AfterValidator(_not_blank)]


class BasePolicy(Settings):
    """What every model's policy has. With no field set, a policy does nothing."""

    note: Text = ""
    """A remark that is shown wherever the policy is."""

    def describe(self) -> str:
        """The policy in a sentence or two. By default, its fields as they were set."""
        fields = self.model_dump(mode="json", exclude_defaults=True, exclude={"note"})
        sentences = (f"{name.replace('_', ' ').capitalize()}: {_in_words(value)}." for name, value in fields.items())
        return " ".join(sentences) or "No policy."


def _in_words(value: object) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{name.replace('_', ' ')} {_in_words(each)}" for name, each in value.items())
    if isinstance(value, list):
        return f"of {len(value)} entries"
    return f"{value:,.4g}" if isinstance(value, float) and value < 1000 else str(value)
