"""How far the model missed, beside benchmarks that need no model."""

from collections.abc import Mapping, Sequence
from statistics import geometric_mean, median

import numpy as np

from epimacro.data.gdp import real_gdp_of
from epimacro.numerics.arrays import Floats
from epimacro.studies.backtest.documents import CountryEntry, ForecastScore, Score
from epimacro.studies.backtest.places import QUARTERS, WORST_QUARTER, scored_countries

MANY_DEATHS, CLOSE_SCATTER = 500, 0.35
_FEWEST_TO_RESAMPLE, _RESAMPLES = 8, 4000

Countries = Mapping[str, CountryEntry]


def forecast_score(weeks: Mapping[str, Sequence[float]]) -> ForecastScore:
    """With no weeks, or if repeating the last week never missed, there is no ratio."""
    observed = np.array(weeks.get("observed", ()))
    error = {name: float(abs(observed - weeks.get(name, ())).sum()) for name in ("model", "naive", "trend")}
    return {
        "forecast_ratio": error["model"] / error["naive"] if error["naive"] else None,
        "trend_ratio": error["trend"] / error["naive"] if error["naive"] else None,
        "forecasts": len(observed),
        "within_band": int(((observed >= weeks.get("low", ())) & (observed <= weeks.get("high", ()))).sum()),
    }


def scores_of(countries: Countries) -> dict[str, Score]:
    """Those that the countries give grounds for."""
    return _on_gdp(countries) | _on_forecasts(countries) | _on_deaths(countries)


def with_scored_gdp(countries: Countries) -> list[str]:
    return [code for code, each in countries.items() if each["scored"] and not each["error"]]


def misses(countries: Countries, codes: Sequence[str]) -> Floats:
    """The model less the data, by country and quarter."""
    pairs = [[(each["model"], each["data"]) for each in countries[code]["gdp"].values()] for code in codes]
    return np.array(pairs, float).reshape(-1, len(QUARTERS), 2) @ [1, -1]


def misses_of_a_constant(codes: Sequence[str]) -> Floats:
    """The guess for a country is each quarter's mean over all the other scored ones, whether they were run or not."""
    scored = {code: _real_gdp(code) for code in scored_countries()}
    return np.array(
        [np.mean([scored[other] for other in scored if other != code], axis=0) - _real_gdp(code) for code in codes]
    )


def _real_gdp(code: str) -> list[float]:
    return [gdp.index[each] for each in QUARTERS] if (gdp := real_gdp_of(code)) else []


def _on_gdp(countries: Countries) -> dict[str, Score]:
    """Countries that are not scored played no part in tuning, so they get scores of their own."""
    scores: dict[str, Score] = {}
    unscored = [code for code, each in countries.items() if _real_gdp(code) and not (each["scored"] or each["error"])]
    for name, codes in (("gdp", with_scored_gdp(countries)), ("unscored_gdp", unscored)):
        if codes:
            model, constant = abs(misses(countries, codes)), abs(misses_of_a_constant(codes))
            worst = QUARTERS.index(WORST_QUARTER)
            scores[f"{name}_2020q2"] = _compared(model[:, worst], constant[:, worst])
            scores[f"{name}_five_quarters"] = _compared(model.mean(axis=1), constant.mean(axis=1))
    return scores


def _compared(model: Floats, constant: Floats) -> Score:
    score: Score = {"countries": len(model), "model": float(model.mean()), "benchmark": float(constant.mean())}
    if len(model) >= _FEWEST_TO_RESAMPLE:
        # Sorted, so that the order in which countries were named does not move the interval.
        ours, theirs = np.array(sorted(zip(model, constant, strict=True))).T
        drawn = np.random.default_rng(0).integers(len(model), size=(_RESAMPLES, len(model)))
        score["ratio_interval"] = np.quantile(ours[drawn].sum(1) / theirs[drawn].sum(1), [0.025, 0.975]).tolist()
    return score


def _on_forecasts(countries: Countries) -> dict[str, Score]:
    scores: dict[str, Score] = {}
    for name, rich in (("forecast_rich", True), ("forecast_others", False)):
        pairs = [(each["forecast_ratio"], each["trend_ratio"]) for each in countries.values() if each["rich"] == rich]
        if known := [(model, trend) for model, trend in pairs if model and trend]:
            model, trend = map(geometric_mean, zip(*known, strict=True))
            scores[name] = {"countries": len(known), "model": model, "benchmark": trend}
    if rolled := [each for each in countries.values() if each["forecasts"]]:
        covered = sum(each["within_band"] for each in rolled) / sum(each["forecasts"] for each in rolled)
        scores["band_coverage_pct"] = {"countries": len(rolled), "model": 100 * covered, "benchmark": 90}
    return scores


def _on_deaths(countries: Countries) -> dict[str, Score]:
    """A fit that failed counts as one that is not close."""
    scores: dict[str, Score] = {}
    if scatters := [each["scatter"] for each in countries.values() if each["deaths"] >= MANY_DEATHS]:
        close = sum(each is not None and each <= CLOSE_SCATTER for each in scatters)
        scores["close_fits_pct"] = {"countries": len(scatters), "model": 100 * close / len(scatters)}
    if r0 := [each["r0"] for each in countries.values() if each["r0"] is not None]:
        scores["median_r0"] = {"countries": len(r0), "model": median(r0)}
    return scores
