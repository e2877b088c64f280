"""Made-up tables of deaths, and following the advice of a refusal."""

import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import Phase, settings

import epimacro
from epimacro.cli.data import conditions

CASES = Path(__file__).parent / "data" / "cases"
QUICK = settings(max_examples=20, deadline=None, derandomize=True, phases=[Phase.generate])
WAVE = np.array([12, 30, 70, 150, 290, 420, 460, 400, 300, 200, 120, 70, 40, 22])
SUNDAYS = pd.date_range("2020-03-08", periods=len(WAVE), freq="7D")


def counts(*sizes, seed=0, wave=WAVE):
    """Independent noisy series, in proportion to `sizes` on average."""
    return list(np.random.default_rng(seed).poisson(np.outer(sizes, wave)))


def long(series, header="date,region,deaths", dates=SUNDAYS):
    """A count of None has no row."""
    rows = [
        f"{date:%Y-%m-%d},{name},{count}"
        for name, values in series.items()
        for date, count in zip(dates, values, strict=True)
        if count is not None
    ]
    return "\n".join([header, *rows]) + "\n"


def total(found):
    return list(found["cumulative_deaths"].values())[-1]


def last_date(found):
    return list(found["cumulative_deaths"])[-1]


def refusal(file, **options):
    with pytest.raises(epimacro.InputError) as refused:
        epimacro.read_deaths(file, **options)
    return str(refused.value)


def advice(message):
    """Each option that a message spells out in full, as the keywords of `read_deaths`."""
    found = []
    for name, written in re.findall(r'--([a-z-]+) ("[^"]*"|[\w-]+)', message):
        value = shlex.split(written)[0]
        if not re.fullmatch(r"[A-Z]{4,}(=.*)?|to", value):
            found.append({"where": conditions([value])} if name == "where" else {name.replace("-", "_"): value})
    return found


def outcomes(file, **options):
    """The total, or else those that come of following each piece of advice."""
    try:
        return {total(epimacro.read_deaths(file, **options).to_dict())}
    except epimacro.InputError as error:
        remedies = advice(str(error))
        assert remedies, error
        return {total(epimacro.read_deaths(file, **options | remedy).to_dict()) for remedy in remedies}
