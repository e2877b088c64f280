"""Picking the rows of one place. `labels` has a categorical column, under its title, for each column of names."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from epimacro.data.countries import country_code
from epimacro.data.reading import places
from epimacro.data.reading.hints import EVERY
from epimacro.data.reading.places import NEW_YORK_CITY, Listing, country_name, state_code
from epimacro.data.reading.sheet import Sheet
from epimacro.data.reading.words import PLACE_LEVELS, key, place_level, some
from epimacro.errors import InputError, shorten, suggest
from epimacro.numerics.arrays import Mask


@dataclass(frozen=True)
class Claim:
    """The names leave a doubt, which is gone if the numbers show that one row is the total of others."""

    title: str
    name: str | None
    """None if any row will do."""
    otherwise: InputError


@dataclass(frozen=True)
class Scope:
    """Whose deaths some rows are."""

    country: str | None = None
    """Its code, if the rows are a whole country's."""
    within: str | None = None
    """Otherwise the country that they lie in, if that is known."""
    claim: Claim | None = None


def names_in(column: pd.Series) -> list[str]:
    return list(column.unique())


def asked_for(sheet: Sheet, title: str) -> str | tuple[str, ...] | None:
    return next((value for name, value in sheet.hints.where.items() if key(name) == key(title)), None)


def added_up(sheet: Sheet, title: str) -> bool:
    """Whether the user asked to add up the values of this column: all of them, or those listed."""
    asked = asked_for(sheet, title)
    return asked == EVERY or isinstance(asked, tuple)


def rows_where(sheet: Sheet, labels: pd.DataFrame) -> Mask:
    keep = np.ones(len(labels), bool)
    for name, asked in sheet.hints.where.items():
        title = sheet.title(sheet.column(name, field="where"))
        if title not in labels:
            raise InputError(
                f"--where {shorten(name)} names a column of dates or counts. Name a column of labels.", field=("where",)
            )
        if asked == EVERY:
            continue
        names, wanted = names_in(labels[title][keep]), []
        for value in [asked] if isinstance(asked, str) else asked:
            same = [each for each in names if each == value] or [each for each in names if key(each) == key(value)]
            if not same:
                advice = suggest(value, names, otherwise=f"It has {some(names)}.")
                raise InputError(
                    f"{sheet.name} has no row where {shorten(title)} is {shorten(value)}. {advice}", field=("where",)
                )
            wanted += same
        keep &= labels[title].isin(wanted).to_numpy()
    return keep


class Places:
    """The columns of a table that name places."""

    def __init__(self, sheet: Sheet, labels: pd.DataFrame, every_label: pd.DataFrame) -> None:
        """`every_label` includes the rows that --where has left out, which still show what a column lists."""
        self._sheet, self._labels = sheet, labels
        self._names = {title: names_in(labels[title]) for title in labels}
        self._listings = {title: places.listing_of(title, names_in(every_label[title])) for title in labels}
        self._countries = [
            title
            for title, each in self._listings.items()
            if each and each.are_countries and not added_up(sheet, title)
        ]
        self._within = next((each.within for each in self._listings.values() if each and each.within), None)
        self._everything = np.ones(len(labels), bool)

    def pick(self, usual_place: str | None) -> tuple[Mask, Scope]:
        """The rows of the place that the user named. If none was named, a file of countries gives `usual_place`."""
        if place := self._sheet.hints.place:
            return self._named(place)
        names, countries = self._names, self._countries
        several = [title for title in countries if len(names[title]) > 1]
        # One country with its overseas territories in another column is still one country.
        if not several or min(map(place_level, several)) > min(map(place_level, countries)):
            if only := [names[title][0] for title in countries if title not in several]:
                self._sheet.found["Place"] = max(only, key=len)
            return self._everything, Scope(next(filter(None, map(country_code, only)), None), self._within)

        title = max(several, key=lambda title: (-place_level(title), len(names[title][0])))
        refusal = InputError(
            f"{self._sheet.name} covers several countries: {some(names[title])}. Give --place NAME, "
            f'or --where "{title}={EVERY}" to add them up.',
            field=("place",),
        )
        nations = [name for name in names[title] if country_code(name)]
        if len(nations) == 1:
            if usual_place and country_code(usual_place) == country_code(nations[0]):
                return self._named(usual_place)
            return self._everything, Scope(country_code(nations[0]), claim=Claim(title, nations[0], refusal))
        if usual_place is None:
            if nations:
                raise refusal
            return self._everything, Scope(claim=Claim(title, None, refusal))
        return self._named(usual_place)

    def _named(self, place: str) -> tuple[Mask, Scope]:
        sheet, names = self._sheet, self._names
        if found := {title: matches for title in names if (matches := self._matches(place, title))}:
            title, rows = self._best_column(place, found)
            return rows, self._scope_of(title, found[title][0])

        code = country_code(place)
        regional = [title for title in names if code and not self._countries and self._lies_in(code, title)]
        if code and regional:
            sheet.found["Place"] = country_name(code)
            self._note_missing_regions(code, regional[0])
            return self._everything, Scope(code)
        listed = [title for title in names if self._listings[title] or place_level(title) < len(PLACE_LEVELS)]
        if not listed and all(len(each) == 1 for each in names.values()):
            sheet.note(f"The file names no place, so all of it was taken to be {place}.", "assumed")
            return self._everything, Scope(None if state_code(place) else code)

        known = [name for title in sorted(listed or names, key=place_level) for name in names[title] if name]
        advice = suggest(place, known, otherwise=f"It has {some(known)}.")
        if self._within and not self._countries:
            advice += f" Its places are regions of {country_name(self._within)}."
        whole = "" if self._countries else " Leave out --place to read it as a whole."
        refusal = InputError(f"{sheet.name} has no place {shorten(place)}. {advice}{whole}", field=("place",))
        for title in names:
            own = [name for name in names[title] if code and country_code(name) == code]
            if own and self._listings[title] is None:
                return self._everything, Scope(code, claim=Claim(title, own[0], refusal))
        raise refusal

    def _lies_in(self, country: str, title: str) -> bool:
        listing = self._listings[title]
        if listing is None or listing.are_countries:
            return False
        return listing.within == country or (
            len(self._names[title]) > 1 and places.are_regions_of(country, self._names[title])
        )

    def _note_missing_regions(self, country: str, title: str) -> None:
        ranked = places.largest_regions(country)
        codes = {places.region_code(name, country) for name in self._names[title]}
        if 0 < (have := len(codes & ranked)) < 0.85 * len(ranked) and len(codes - {None}) == have:
            self._sheet.note(f"The file has {have} of the {len(ranked)} regions of {country_name(country)}.", "caveat")

    def _matches(self, place: str, title: str) -> list[str]:
        listing, names = self._listings[title], self._names[title]
        if listing == Listing(False, "USA") and state_code(place) == "NY":
            return [name for name in names if state_code(name) in ("NY", NEW_YORK_CITY)]
        if listing and (code := listing.code(place)) and (same := [n for n in names if listing.code(n) == code]):
            return same
        if same := [name for name in names if name and key(name) == key(place)]:
            return same
        code = country_code(place)
        return [name for name in names if code and places.country_of(name, listing) == code]

    def _scope_of(self, title: str, name: str) -> Scope:
        listing = self._listings[title]
        return Scope(places.country_of(name, listing), listing.within if listing else None)

    def _best_column(self, place: str, found: dict[str, list[str]]) -> tuple[str, Mask]:
        """A name in several columns means the larger place: Washington is the state before it is a county."""
        sheet, labels = self._sheet, self._labels
        masks = {title: labels[title].isin(names).to_numpy() for title, names in found.items()}
        best, *others = sorted(found, key=lambda title: (place_level(title), -len(found[title][0])))
        for title in others:
            if (masks[title] & ~masks[best]).any():
                option = f'--where "{title}={found[title][0]}"'
                if place_level(title) == place_level(best):
                    raise InputError(
                        f"{sheet.name} has {shorten(place)} in both {shorten(best)} and {shorten(title)}. "
                        f"In place of --place, give one of them, as in {option}.",
                        field=("place",),
                    )
                sheet.note(
                    f"{place} was taken from {shorten(best)}. For the one in {shorten(title)}, give {option}.",
                    "assumed",
                )
        for title in labels:
            larger = names_in(labels[title][masks[best]])
            if place_level(title) < place_level(best) < len(PLACE_LEVELS) and len(larger) > 1 and len(found[best]) == 1:
                raise InputError(
                    f"{sheet.name} has a {shorten(place)} in each of {some(larger)}. "
                    f'Say which, as in --where "{title}={larger[0]}".',
                    field=("where",),
                )
        sheet.found["Place"] = " and ".join(found[best])
        return best, masks[best]
