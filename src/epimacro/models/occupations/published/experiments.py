"""The runs behind the paper's numbers and figures."""

from typing import NamedTuple

import numpy as np

from epimacro.models.occupations.settings.parameters import Parameters
from epimacro.models.occupations.settings.policy import Policy
from epimacro.models.occupations.settings.presets import FROM_JUNE, PRESETS, VISAS, date_of, uk_policy
from epimacro.models.published import Lab
from epimacro.numerics.arrays import Floats
from epimacro.results.run import Solved

_JULY_9 = 200


class Path:
    """One policy's series."""

    def __init__(self, solved: Solved[Parameters, Policy], policy: str) -> None:
        self.data = solved.data.sel(policy=policy)
        self.output = self.points("output_index")
        # The UK has two dips of similar depth. This is the second, at the peak of infections.
        self.trough = _JULY_9 + int(self.output[_JULY_9:].argmin())
        self.lowest = self.output[self.trough]
        self.infections = self["cumulative_infections"][-1]
        self.peak = int(self["infected_pct"].argmax())

    def __getitem__(self, variable: str) -> Floats:
        return self.data[variable].values

    def points(self, variable: str) -> Floats:
        """100 times the log change from no epidemic."""
        return 100 * np.log(self[variable] / 100)


class Experiments(NamedTuple):
    korea: dict[str, Path]
    uk: dict[str, Path]
    uk_as_text: Path
    """With no policy, under the reading closest to the paper's text."""
    calibration: dict[str, float]
    income_share_from_table: float


def experiments(lab: Lab) -> Experiments:
    extra = {
        "visas-alone": uk_policy() | {"visas": FROM_JUNE},
        "visas-virus-tests": uk_policy(mass_testing=True) | {"visas": FROM_JUNE},
        "visas-tracked": VISAS
        | {"tracking": {"schedule": [{"date": date_of(day), "enforcement": q} for day, q in ((84, 0.3), (180, 1))]}},
    }
    everyone = {"with_symptoms": 1, "without_symptoms": 1, "start": date_of(180), "capacity_per_1000": 200}
    for name, coverage in {"random": {}, "targeted": {"high_skill": 0, "old": 0}}.items():
        extra[name] = VISAS | {"testing": everyone | {"coverage": coverage}}
    in_korea = lab.run({"preset": "aum-korea"})
    in_uk = lab.run({"preset": "aum-uk", "policies": {**PRESETS["aum-uk"].policies, **extra}})
    korea, uk = ({name: Path(solved, name) for name in solved.policies} for solved in (in_korea, in_uk))
    as_text = lab.run({"preset": "aum-uk", "parameters": {"reading": "text"}, "policies": {}})
    from_table = lab.run({"preset": "occupations", "policies": {}}).summary["calibration"]["low_skill_income_share"]
    return Experiments(korea, uk, Path(as_text, "none"), in_korea.summary["calibration"], from_table)
