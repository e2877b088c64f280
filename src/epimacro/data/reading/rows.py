"""Picking the rows of one place. `labels` has a categorical column, under its title, for each column of names."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from epimacro.data.reading.hints import EVERY
from epimacro.data.reading.places import NEW_YORK_CITY, code_of, gazetteer_of
from epimacro.data.reading.sheet import Sheet
from epimacro.data.reading.words import PLACE_LEVELS, key, place_level, some
from epimacro.errors import InputError, shorten, suggest

Mask = NDArray[np.bool_]


def names_in(column: pd.Series) -> list[str]:
    return list(column.unique())


def added_up(sheet: Sheet, title: str) -> bool:
    """Whether the user asked to add up every value of this column."""
    return any(key(name) == key(title) and value == EVERY for name, value in sheet.hints.where.items())


def rows_where(sheet: Sheet, labels: pd.DataFrame) -> Mask:
    keep = np.ones(len(labels), bool)
    for name, value in sheet.hints.where.items():
        title = sheet.title(sheet.column(name))
        if title not in labels:
            raise InputError(f"--where {shorten(name)} names a column of dates or counts. Name a column of labels.")
        if value != EVERY:
            names = names_in(labels[title][keep])
            same = [each for each in names if each == value] or [each for each in names if key(each) == key(value)]
            if not same:
                advice = suggest(value, names, otherwise=f"It has {some(names)}.")
                raise InputError(f"{sheet.name} has no row where {shorten(title)} is {shorten(value)}. {advice}")
            keep &= labels[title].isin(same).to_numpy()
    return keep


def rows_of_place(sheet: Sheet, labels: pd.DataFrame, usual_place: str | None) -> Mask:
    """The rows of the place that the user named. If none was named, a file of countries gives `usual_place`."""
    everything = np.ones(len(labels), bool)
    names = {title: names_in(labels[title]) for title in labels}
    kinds = {title: gazetteer_of(title, each) for title, each in names.items()}
    countries = [title for title in labels if kinds[title] == "countries" and not added_up(sheet, title)]
    several = [title for title in countries if len(names[title]) > 1]
    place = sheet.hints.place
    if place is None:
        # One country with its overseas territories in another column is still one country.
        if not several or min(map(place_level, several)) > min(map(place_level, countries)):
            if only := [names[title][0] for title in countries if title not in several]:
                sheet.found["Place"] = max(only, key=len)
            return everything
        if (place := usual_place) is None:
            title = max(several, key=lambda title: (-place_level(title), len(names[title][0])))
            raise InputError(
                f"{sheet.name} covers several countries: {some(names[title])}. Give --place NAME, "
                f'or --where "{title}={EVERY}" to add them up.'
            )

    found = {title: matches for title in labels if (matches := _matches(place, title, names[title]))}
    if found:
        return _best_column(sheet, labels, place, found)
    if "states" in kinds.values() and code_of(place, "countries") == "USA":
        sheet.found["Place"] = "United States"
        return everything
    places = [title for title in labels if kinds[title] or place_level(title) < len(PLACE_LEVELS)]
    if not places and all(len(each) == 1 for each in names.values()):
        sheet.notes.append(f"The file names no place, so all of it was taken to be {place}.")
        return everything
    known = [name for title in sorted(places or labels, key=place_level) for name in names[title] if name]
    advice = suggest(place, known, otherwise=f"It has {some(known)}.")
    whole = "" if countries else " Leave out --place to add up all of its places."
    raise InputError(f"{sheet.name} has no place {shorten(place)}. {advice}{whole}")


def _matches(place: str, title: str, names: list[str]) -> list[str]:
    gazetteer = gazetteer_of(title, names)
    wanted = key(place)
    same = [name for name in names if name and key(name) == wanted]
    if gazetteer == "states" and code_of(place, "states") == "NY":
        return [name for name in names if code_of(name, "states") in ("NY", NEW_YORK_CITY)]
    if gazetteer and (code := code_of(place, gazetteer)):
        return [name for name in names if code_of(name, gazetteer) == code]
    if not same and (code := code_of(place, "countries")):
        # A country's own row among its regions. Two letters there would be a region's code.
        return [name for name in names if (len(name) > 2 or name == "US") and code_of(name, "countries") == code]
    return same


def _best_column(sheet: Sheet, labels: pd.DataFrame, place: str, found: dict[str, list[str]]) -> Mask:
    """A name in several columns means the larger place: Washington is the state before it is a county."""
    masks = {title: labels[title].isin(names).to_numpy() for title, names in found.items()}
    best, *others = sorted(found, key=lambda title: (place_level(title), -len(found[title][0])))
    for title in others:
        if (masks[title] & ~masks[best]).any():
            option = f'--where "{title}={found[title][0]}"'
            if place_level(title) == place_level(best):
                raise InputError(
                    f"{sheet.name} has {shorten(place)} in both {shorten(best)} and {shorten(title)}. "
                    f"In place of --place, give one of them, as in {option}."
                )
            sheet.notes.append(
                f"{place} was taken from {shorten(best)}. For the one in {shorten(title)}, give {option}."
            )
    for title in labels:
        larger = names_in(labels[title][masks[best]])
        if place_level(title) < place_level(best) < len(PLACE_LEVELS) and len(larger) > 1 and len(found[best]) == 1:
            raise InputError(
                f"{sheet.name} has a {shorten(place)} in each of {some(larger)}. "
                f'Say which, as in --where "{title}={larger[0]}".'
            )
    sheet.found["Place"] = " and ".join(found[best])
    return masks[best]
