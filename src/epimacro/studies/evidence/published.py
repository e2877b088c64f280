"""The figures in section 3 of Eichenbaum, Rebelo and Trabandt (2021). They are shown beside ours and never used."""

from epimacro.data.regions import CONTROLS, GINI
from epimacro.data.tracker import BOTTOM, TOP
from epimacro.studies.evidence.documents import Coefficient, Described, Regression

CONSTANT = "constant"
SAMPLE_ENDS = {"full": "2021-06-13", "first-wave": "2020-06-30"}


def _described(mean: float, standard_error: float, log_sd_pct: float) -> Described:
    return {"mean": mean, "standard_error": standard_error, "log_sd_pct": log_sd_pct}


def _coefficients(*rows: tuple[float, float, int]) -> dict[str, Coefficient]:
    names = (GINI, *CONTROLS, CONSTANT)
    return {
        name: Coefficient(estimate=estimate, standard_error=error, stars=stars)
        for name, (estimate, error, stars) in zip(names, rows, strict=True)
    }


VARIABLES = {  # Table 1, panel A
    GINI: _described(46.3, 0.3, 4.1),
    "real_income_per_capita": _described(50387.7, 770.1, 11),
    "pct_65_plus": _described(16.9, 0.3, 12.7),
    "pct_urban": _described(73.8, 2.1, 22),
    "physicians_per_1000": _described(2.8, 0.1, 25),
}

SAMPLES: dict[str, Regression] = {  # Table 1, panel B; table 2; figure 2
    "full": {
        "deaths_per_million": _described(1658.7, 85.5, 76),
        "coefficients": _coefficients(
            (7.67, 1.47, 3), (1.70, 0.79, 2), (0.86, 0.43, 2), (0.44, 0.35, 0), (-1.07, 0.28, 3), (-43.71, 11.86, 3)
        ),
        "r_squared": 0.53,
        "raw_correlation": 0.56,
        "partial_correlation": 0.67,
    },
    "first-wave": {
        "deaths_per_million": _described(308.68, 48.8, 108),
        "coefficients": _coefficients(
            (12.76, 3.54, 3), (2.61, 1.67, 0), (1.27, 1.16, 0), (1.15, 0.75, 0), (0.31, 0.67, 0), (-80.75, 23.39, 3)
        ),
        "r_squared": 0.48,
        "raw_correlation": 0.57,
        "partial_correlation": 0.53,
    },
}

PEAK_TO_TROUGH_PCT = {"spending": {BOTTOM: -26, TOP: -34}, "employment": {BOTTOM: -37, TOP: -13}}  # Section 3.2
