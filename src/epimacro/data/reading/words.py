"""The words by which columns and rows are recognised. Each pattern is matched against `words(text)`."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from epimacro.errors import shorten


@lru_cache(maxsize=16_384)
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
    r"|defunc|obito|avlid|\bdod[ae]\b|overled|zgon|смерт|умер|помер|사망|死亡|死者"
    r"|\bumrt|\bzemrel|kuolle|\bvefat|θανατ|anzahl tot\b|\bnum def$|^dc$|^d ?total$"
)
ABOUT_A_DEATH = re.compile(
    r"\bid$|^id\b|^age at|^(underlying )?(cause|place|manner|year|month|week|day|date|county|location) of death$"
    r"|^death (year|month|week|day|date|place|cause|code|location|certificate|age|no|nr)$"
    r"|^sterbe(jahr|monat|woche)"
)
"""Columns that name a death and count none."""
OTHER_COUNTS = re.compile(
    r"\bcases?\b|confirmed|recover|\btest|hospital|\bicu\b|vaccin|positiv|infect|\bactive|\bfalle?\b|\bcas[io]s?\b"
)
DERIVED = re.compile(
    r"\bper\b(?! (day|week))|rate\b|ratio\b|smooth|\bavg|average|\bmean\b|rolling|excess|expected|\bpct|percent|share"
    r"|million|100 ?k|100 ?000|incidence|inzidenz|anteil"
    r"|quote\b|proportion|\btaux|\bta[sx]a\b|\btasso|leth?alit|率|률|thousands|\b(7|14) ?(d|days?|tage)\b"
)
SUBSET = re.compile(r"\bprob|\bconf|\bpnew|suspect|historic|hospital|care home|\bicu\b|\b(fe)?males?\b|\b(wo)?men\b")
VIEW = re.compile(
    r"^(cumulative|(un)?weighted|registrations?|occurrences?)\b|predict|forecast|estimate|adjusted|\b(bound|limit)$"
)
"""Rows that give the same deaths in another way."""
OF_WHICH = re.compile(r"^(of which|of whom|thereof|davon|darunter|dont|di cui|waarvan|varav|heraf|w tym|в том числе)\b")
COVID = re.compile(r"covid|sars cov|coronavirus")
NOT_ONLY = re.compile(r"\b(non|not|without|excl\w*|or|and|other)\b")
CUMULATIVE = re.compile(r"\b[ck]um|acumul|accumul|to date|running|누적|累")
CUMULATIVE_OR_TOTAL = re.compile(rf"{CUMULATIVE.pattern}|\btot\b|total|gesamt|\bsum$")
NEW = re.compile(
    r"\bnew|daily|weekly|\bper (day|week)|increase|\bneue?\b|tae?glich|\bnuov|\bnuev|\bnov[oa]s\b|nouveau|\bnya\b"
    r"|신규|新規|新增|日ごと"
)

DATE = re.compile(r"date|datum|\bdata\b|fecha|\bday\b|\btag\b|\bdag\b|jour|week|woche|\btime|period|дата|날짜|일자|日")
BOOKKEEPING_DATE = re.compile(r"creat|updat|modifi|as of|publish|export|download|retriev|datenstand")
WEEK = re.compile(r"week|woche|semaine|semana|settimana|vecka|tyden|\bkw\b|\bwk\b|週|^주$")
MMWR = re.compile(r"mmwr|\bcdc\b|\bepi ?(week|wk)|epidemiologic|semana epi")
SEASON = re.compile(r"season|saison|stagione|temporada")
MONTH = re.compile(r"month|monat|\bmois\b|\bmese?\b|maand|manad|^[月월]$|年月$")
YEAR = re.compile(r"years?\b|jahr\b|\b(annee|ann?o|jaar|ar|rok|yr)\b|^[年년]$|[연년]도")
START = re.compile(r"start|begin|commenc|\bfrom\b|week of")
END = re.compile(r"\bend|^to$|\bto date$|\bdate to$")

COUNTRY = re.compile(r"country|countries|\bpays\b|\bpais\b|\bstato\b|\biso")
PLACE_LEVELS = (
    re.compile(rf"{COUNTRY.pattern}|location|entity|\bnation\b"),
    re.compile(
        r"state|provinc|region|land\b|prefect|canton|kanton|estado|\blan\b|\barea|place|jurisdiction"
        r"|^uf$|\bccaa\b|регион|област|都道府県|시도"
    ),
    re.compile(r"county|admin ?2|district|city|municip|kreis"),
)
"""Columns of places, from the largest to the smallest."""
CODE = re.compile(r"fips|code|codice|^cod|ibge")
IDENTIFIER = re.compile(rf"{CODE.pattern}|\bu?id\b|\bage\b|\bsex\b|gender|\blat\b|\blong?\b|itude|population")
"""Columns of numbers that are not counts of events."""
NOT_ADDITIVE = re.compile(r"source|indicator|variable|measure|metric|\btype\b|level|scenario|version|\bunit\b|series")
"""Columns whose values are different views of the same people."""
CLASSIFICATION = re.compile(rf"{NOT_ADDITIVE.pattern}|categor|breakdown|dimension|granular|\bnuts|\btipo\b")
"""Columns that may say how the people in a row were sorted."""
NUMBERED_GROUPS = ("sexe", "sexo", "geschlecht", "dep", "reg", "clage90")
"""Other columns of labels that are written as numbers."""
DATE_PIECES = (
    "year",
    "month",
    "week",
    "day",
    "weeknumber",
    "mmwryear",
    "mmwrweek",
    "epiweek",
    "jahr",
    "monat",
    "woche",
)

_EVERYONE = (
    "всего|итого|усього|всього|общо|합계|전국|계|총계|전체|全国|合計|合计|総数|總計|总计|yhteensa|kaikki|razem|ogo[lł]em"
    "|celkem|spolu|osszesen|i alt|toplam|ukupno|skupaj|kokku|kopa|is viso|συνολο|jumlah|tutti|todas|samtliga"
    "|tous ages|toutes|begge kjønn|bada konen|zusammen"
)
TOTAL = re.compile(
    r"^(grand |national |sub)?(total[est]?|totalt?|totaal|sum|summe)\b|\btotal$|gesamt"
    r"|^(all|alle|both)( (?!other|andere)|$)|^tot$|^world$|\bsubtotal"
    r"|^(overall|national|nacional|nationwide|whole country|ensemble|todos|tous|riket|bundesgebiet|bundesweit)$"
    rf"|^({_EVERYONE}|nationaal|nazionale|landelijk|ca[lł]y kraj|hela landet|hele landet|koko maa)$"
)
PLAIN_TOTAL = re.compile(
    r"^((grand |national )?(total[est]?|totaal|tot)|(ins)?gesamt|overall|world|alle?|tous|todos|ensemble"
    r"|(all|both|total) (ages?|age groups|sexes|genders|persons|regions|states|areas|causes|races)"
    rf"|{_EVERYONE})$"
)
"""Names that can only mean everyone, where those of `TOTAL` may also mean a subtotal."""
SEX = re.compile(r"\bsex|gender|geschlecht|\bsesso")
BOTH_SEXES = re.compile(r"^(t|b|persons|people|ambos( sexos)?)$")
AGE = re.compile(r"\bage|alter|\bedad|idade|\beta\b|leeftijd|\bvek\b|\bwiek|年齢|年代|연령")
UNKNOWN = re.compile(r"\bunk\b|unknown|not stated|unbekannt|inconnu|desconocid|ignorad|onbekend|saknas|不明")
FAMILIAR = re.compile("|".join(each.pattern for each in (DEATHS, DATE, TOTAL, NEW, CUMULATIVE, AGE, *PLACE_LEVELS)))
"""What a header is likely to say."""


def place_level(column: str) -> int:
    """0 for countries, and more for smaller places. A column that does not say comes last."""
    return next((level for level, pattern in enumerate(PLACE_LEVELS) if says(pattern, column)), len(PLACE_LEVELS))
