"""The sentences that open a backtest's report."""

from collections.abc import Iterator, Mapping

from epimacro.data.tracker import BOTTOM, TOP
from epimacro.studies.backtest.documents import BacktestSummary, CountryEntry, Distribution, Score
from epimacro.studies.backtest.places import WORST_QUARTER
from epimacro.studies.backtest.scores import Countries, with_scored_gdp
from epimacro.wording import listed

_NAMED = 3


def answer(summary: BacktestSummary) -> list[str]:
    countries, scores = summary["countries"], summary["scores"]
    if len(countries) <= _NAMED:
        on_gdp = [sentence for each in countries.values() for sentence in _one_country(each)]
    else:
        on_gdp = list(_all_countries(countries, scores))
    return [*on_gdp, *_forecasts(scores), *_who_lost(summary["distribution"] or {})]


def _against_trend(index: float) -> str:
    return f"{abs(100 - index):.1f}% {'below' if index <= 100 else 'above'} trend"


def _one_country(country: CountryEntry) -> Iterator[str]:
    pair = country["gdp"][WORST_QUARTER]
    if pair["model"] is not None:
        real = (
            "No real GDP ships to set beside it"
            if pair["data"] is None
            else f"Real GDP was {_against_trend(pair['data'])}"
        )
        yield f"{country['name']}: the model's output in {WORST_QUARTER} is {_against_trend(pair['model'])}. {real}."


def _all_countries(countries: Countries, scores: Mapping[str, Score]) -> Iterator[str]:
    if not (scored := with_scored_gdp(countries)):
        yield "None of these countries has GDP that is scored, so this run says little about the model's economics."
        return
    where = f"{len(scored)} scored countries" if len(scored) > 1 else countries[scored[0]]["name"]
    yield f"In {where}, the model misses real GDP in {WORST_QUARTER} by {_verdict(scores['gdp_2020q2'])}"
    yield f"Over the five quarters to March 2021 it misses by {_verdict(scores['gdp_five_quarters'])}"
    if len(scored) > _NAMED:
        pairs = {countries[code]["name"]: countries[code]["gdp"][WORST_QUARTER] for code in scored}
        losses = {name: (100 - (pair["model"] or 0), 100 - (pair["data"] or 0)) for name, pair in pairs.items()}
        worst = sorted(losses, key=lambda name: -abs(losses[name][0] - losses[name][1]))[:_NAMED]
        named = listed(f"{name} (a loss of {losses[name][0]:.0f}% for a real {losses[name][1]:.0f}%)" for name in worst)
        yield f"Its worst misses in {WORST_QUARTER} are {named}."


def _verdict(score: Score) -> str:
    text = f"{score['model']:.1f} points on average, and a constant by {score['benchmark']:.1f}."
    if "ratio_interval" not in score:
        return f"{text} That is too few countries to tell the two apart."
    low, high = score["ratio_interval"]
    verdict = (
        "The model does better" if high < 1 else "The constant does better" if low > 1 else "The gap may be chance"
    )
    return f"{text} {verdict}: the ratio's 95% interval is {low:.2f} to {high:.2f}."


def _forecasts(scores: Mapping[str, Score]) -> Iterator[str]:
    parts = [
        f"{score['model']:.2f} times as much in {where} (a damped trend: {score['benchmark']:.2f})"
        for name, where in (("forecast_rich", "rich countries"), ("forecast_others", "countries that are not rich"))
        if (score := scores.get(name))
    ]
    if parts:
        yield (
            f"Beside repeating the last week, its forecasts of deaths miss by {listed(parts)}. Their 90% bands cover "
            f"{scores['band_coverage_pct']['model']:.0f}% of weeks."
        )


def _who_lost(distribution: Distribution) -> Iterator[str]:
    for measure, groups in distribution.items():
        bottom, top = groups[BOTTOM]["trough"], groups[TOP]["trough"]
        if bottom["data"] is not None and top["data"] is not None:
            yield (
                f"In the first American wave, {measure} fell by {-bottom['data']:.0f}% in the bottom quartile and "
                f"{-top['data']:.0f}% in the top. The model has {-bottom['model']:.0f}% and {-top['model']:.0f}%."
            )
