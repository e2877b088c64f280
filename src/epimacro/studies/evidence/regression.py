"""Deaths against inequality across regions (section 3.1). Every variable is in logs."""

import re

import numpy as np
import pandas as pd

from epimacro.data.regions import GINI, Regions
from epimacro.errors import InputError, shorten
from epimacro.studies.evidence import published
from epimacro.studies.evidence.documents import Described, SampleEntry
from epimacro.studies.evidence.published import CONSTANT

_SPARE_REGIONS = 2


def described(values: pd.Series) -> Described:
    return {"mean": values.mean(), "standard_error": values.sem(), "log_sd_pct": 100 * np.log(values).std()}


def samples_of(regions: Regions) -> dict[str, pd.Series]:
    """Deaths per million in each period. A column dated like one of the paper's samples takes its name."""
    columns = {title: title for title in regions.deaths_per_million}
    samples = {}
    for name, end in published.SAMPLE_ENDS.items():
        dated = [title for title in columns if end.replace("-", "") in re.sub(r"\D", "", title)]
        if dated and regions.are_the_states:
            samples[name] = columns.pop(dated[0])
    return {name: regions.deaths_per_million[title] for name, title in (samples | columns).items()}


def regress(regions: Regions, deaths: pd.Series, sample: str) -> tuple[SampleEntry, dict[str, list[float]]]:
    """Least squares with HC1 errors, and the points of the raw and partial scatter plots."""
    from statsmodels.regression.linear_model import OLS

    traits = np.log(regions.traits).reset_index(drop=True).assign(**{CONSTANT: 1.0})
    outcome = np.log(deaths).reset_index(drop=True)
    _check_estimable(regions.file or "the table of states", traits, outcome)
    fit = OLS(outcome, traits).fit(cov_type="HC1", use_t=True)
    controls = traits.drop(columns=GINI)
    gini_left, deaths_left = (OLS(each, controls).fit().resid for each in (traits[GINI], outcome))
    summary: SampleEntry = {
        "column": deaths.name,
        "observations": len(outcome),
        "deaths_per_million": described(deaths),
        "coefficients": {
            name: {"estimate": fit.params[name], "standard_error": fit.bse[name], "p_value": fit.pvalues[name]}
            for name in traits
        },
        "r_squared": fit.rsquared,
        "raw_correlation": traits[GINI].corr(outcome),
        "partial_correlation": gini_left.corr(deaths_left),
        "published": published.SAMPLES.get(sample),
    }
    points = {"gini": traits[GINI], "deaths": outcome, "gini_left": gini_left, "deaths_left": deaths_left}
    return summary, {name: values.tolist() for name, values in points.items()}


def _check_estimable(file: str, traits: pd.DataFrame, outcome: pd.Series) -> None:
    if len(traits) < (needed := traits.shape[1] + _SPARE_REGIONS):
        raise InputError(
            f"{file} has {len(traits)} regions, and {traits.shape[1]} coefficients need at least {needed}. "
            "Add regions, or name fewer controls with --control.",
            field=("controls",),
        )
    earlier = traits[[CONSTANT]]
    for name, values in [*traits.drop(columns=CONSTANT).items(), (outcome.name, outcome)]:
        earlier = pd.concat([earlier, values], axis=1)
        if np.linalg.matrix_rank(earlier.to_numpy(), tol=1e-8) < earlier.shape[1]:
            raise InputError(
                f"{file}, column {shorten(name)}, is the same in every region or follows exactly from other columns, "
                "so the regression cannot be estimated. Correct it, or choose the controls with --control.",
                field=("controls",),
            )
