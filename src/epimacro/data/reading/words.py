"""The words by which columns and rows are recognised. Each pattern is matched against `words(text)`."""

import re
import unicodedata
from collections.abc import Iterable

from epimacro.errors import shorten


def words(text: str) -> str:
    """Lower-case words with single spaces, without accents or punctuation: `newDeaths_28` is `new deaths 28`."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text).replace("&", " and ").replace("%", " pct ")
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", spaced.casefold()))
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFC", bare)))


def key(text: str) -> str:
    """Equal for two spellings of one name."""
    return words(text).removeprefix("the ").replace(" ", "")


def says(pattern: re.Pattern[str], text: str) -> bool:
    return pattern.search(words(text)) is not None


def some(names: Iterable[str], most: int = 8) -> str:
    """Names as a message lists them."""
    every = list(names)
    shown = ", ".join(shorten(name, 40) for name in every[:most])
    return shown + (f" and {len(every) - most:,} more" if len(every) > most else "")


DEATHS = re.compile(
    r"death|\bdead\b|\bdied\b|deceas|fatalit|todes|\btote\b|storben|sterbef|\bdeces|deced|\bmort[ise]s?\b|muert|fallec"
    r"|defunc|obito|avlid|\bdod[ae]\b|overled|zgon|смерт|умер|사망|死亡|死者"
)
OTHER_COUNTS = re.compile(
    r"\bcases?\b|confirmed|recover|\btest|hospital|\bicu\b|vaccin|positiv|infect|\bactive|\bfalle?\b|\bcas[io]s?\b"
)
DERIVED = re.compile(
    r"\bper\b(?! (day|week))|rate\b|ratio\b|smooth|\bavg|average|\bmean\b|rolling|excess|expected|\bpct|percent|share"
    r"|million|100 ?k|100 ?000|incidence|inzidenz"
)
SUBSET = re.compile(r"\bprob|\bconf|\bpnew|suspect|historic")
CUMULATIVE = re.compile(r"\b[ck]um|acumul|accumul|to date|running|누적|累")
CUMULATIVE_OR_TOTAL = re.compile(rf"{CUMULATIVE.pattern}|\btot\b|total|gesamt")
NEW = re.compile(
    r"\bnew|daily|weekly|\bper (day|week)|increase|\bneue?\b|taglich|\bnuov|\bnuev|\bnov[oa]s\b|nouveau|\bnya\b|신규"
)

DATE = re.compile(r"date|datum|\bdata\b|fecha|\bday\b|\btag\b|\bdag\b|jour|week|woche|\btime|period|дата|날짜|일자|日")
BOOKKEEPING_DATE = re.compile(r"creat|updat|modifi|as of|publish|export|download|retriev|datenstand")
WEEK = re.compile(r"week|woche|semaine|semana|settimana|vecka|\bkw\b")
START = re.compile(r"start|begin|commenc|\bfrom\b|week of")
END = re.compile(r"\bend")

COUNTRY = re.compile(r"country|countries|\bpays\b|\bpais\b|\bstato\b|\biso")
PLACE_LEVELS = (
    re.compile(rf"{COUNTRY.pattern}|location|entity|\bnation\b"),
    re.compile(r"state|provinc|region|land\b|prefect|canton|kanton|estado|\blan\b|\barea|place|jurisdiction"),
    re.compile(r"county|admin ?2|district|city|municip|kreis"),
)
"""Columns of places, from the largest to the smallest."""
IDENTIFIER = re.compile(r"fips|code|codice|\bu?id\b|\bage\b|\bsex\b|gender|\blat\b|\blong?\b|itude|population")
"""Columns of numbers that are not counts of events."""
NOT_ADDITIVE = re.compile(r"source|indicator|variable|measure|metric|\btype\b|level|scenario|version|\bunit\b|series")
"""Columns whose values are different views of the same people."""

TOTAL = re.compile(
    r"^(grand |national |sub)?(total[est]?|totalt?|totaal|sum|summe)\b|\btotal$|^(all|alle|both)( |$)|gesamt"
    r"|^(overall|national|nacional|nationwide|whole country|ensemble|todos|tous|riket|bundesgebiet|bundesweit)$"
    r"|^(всего|итого|합계|전국|계|全国|合計|合计)$"
)
OWN_COUNTRY_NAMES = {
    "deutschland": "DEU",
    "italia": "ITA",
    "espana": "ESP",
    "sverige": "SWE",
    "brasil": "BRA",
    "osterreich": "AUT",
    "schweiz": "CHE",
    "suisse": "CHE",
    "nederland": "NLD",
    "polska": "POL",
    "norge": "NOR",
    "danmark": "DNK",
    "대한민국": "KOR",
    "日本": "JPN",
}


def place_level(column: str) -> int:
    """0 for countries, and more for smaller places. A column that does not say comes last."""
    return next((level for level, pattern in enumerate(PLACE_LEVELS) if says(pattern, column)), len(PLACE_LEVELS))
