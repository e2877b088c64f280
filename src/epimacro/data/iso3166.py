"""What ISO 3166 calls countries and their regions. pycountry is loaded on first use."""

import gettext
from collections.abc import Iterator
from functools import cache

_LANGUAGES = (
    "ar", "bg", "ca", "cs", "da", "de", "el", "es", "et", "fa", "fi", "fr", "he", "hi", "hr", "hu", "id", "is", "it",
    "ja", "ko", "lt", "lv", "nb_NO", "nl", "pl", "pt", "pt_BR", "ro", "ru", "sk", "sl", "sr", "sv", "th", "tr", "uk",
    "vi", "zh_CN", "zh_TW",
)  # fmt: skip
_OWN_SCRIPTS = {"JPN": "ja", "KOR": "ko", "CHN": "zh_CN", "TWN": "zh_TW", "UKR": "uk", "RUS": "ru"}


@cache
def _countries() -> list[dict[str, str]]:
    import pycountry

    return [dict(country) for country in pycountry.countries]


def _names(country: dict[str, str]) -> list[str]:
    return [country[field] for field in ("name", "common_name", "official_name") if field in country]


def english_names() -> Iterator[tuple[str, str]]:
    """Each code and English name of a country, with its three-letter code."""
    for country in _countries():
        for name in (country["alpha_2"], country["alpha_3"], *_names(country)):
            yield name, country["alpha_3"]


def translated_names() -> Iterator[tuple[str, str]]:
    """The same names in other languages."""
    import pycountry

    for language in _LANGUAGES:
        catalogue = gettext.translation("iso3166-1", pycountry.LOCALES_DIR, [language], fallback=True)
        for country in _countries():
            for name in _names(country):
                if (translated := catalogue.gettext(name)) != name:
                    yield translated, country["alpha_3"]


def regions() -> Iterator[tuple[str, str, str, bool]]:
    """Each region's country, code and name, and whether it lies directly below the country."""
    import pycountry

    long_codes = {country["alpha_2"]: country["alpha_3"] for country in _countries()}
    for region in pycountry.subdivisions:
        country, _, code = region.code.partition("-")
        yield long_codes[country], code, region.name, region.parent_code is None


def regions_in_own_script() -> Iterator[tuple[str, str, str]]:
    """The country, code and local name of regions that the standard spells in Latin letters."""
    import pycountry

    catalogues = {
        country: gettext.translation("iso3166-2", pycountry.LOCALES_DIR, [language], fallback=True)
        for country, language in _OWN_SCRIPTS.items()
    }
    for country, code, name, _ in regions():
        if country in catalogues:
            yield country, code, catalogues[country].gettext(name)
