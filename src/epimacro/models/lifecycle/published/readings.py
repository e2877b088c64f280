"""Two further ways to read Hur, which fit his tables better than the presets' do."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from epimacro.models.lifecycle.economy import LifecycleEconomy
from epimacro.models.lifecycle.outcomes.welfare import cell_weights, consumption_equivalents
from epimacro.models.lifecycle.published.august import TABLE_3
from epimacro.models.lifecycle.published.october import WELFARE
from epimacro.models.lifecycle.published.welfare_table import OLD, Run, gains_table, welfare_level
from epimacro.models.lifecycle.settings.policy import Policy
from epimacro.models.lifecycle.settings.presets import PRESETS
from epimacro.models.published import Figure, Finding, Remark, Unknown, counted_as, misses
from epimacro.numerics.weighted import share_below_median

NO_WORK = "subsidy-at-0-hours"
NO_WORK_POLICY = {"subsidy": PRESETS["hur-october"].policies["subsidy"]["subsidy"] | {"max_hours": 0}}

_STILL = Unknown("This reading does not remove it.")


def no_work(slides: Run, us_policy: Sequence[Figure], without_work: Sequence[Figure]) -> Iterator[Finding]:
    """The October subsidy paid only to those who do not work at all."""
    topic = "Further reading: the October subsidy with max_hours = 0"
    subsidy, read_so = (
        list(gains_table(f"{topic}, welfare by household", slides, policy, WELFARE["subsidy"], WELFARE, _STILL))
        for policy in ("subsidy", NO_WORK)
    )
    tables = [replace(each, topic=f"{topic}, in the US policy", reason=each.reason or _STILL) for each in without_work]
    yield from counted_as("reading", [*read_so, *tables])
    yield Remark(
        "A further reading pays the October subsidy only to those who do not work at all. Misses in its table of "
        f"welfare go from {misses(subsidy)} to {misses(read_so)} of {len(subsidy)}, and in the US policy's rows from "
        f"{misses(us_policy)} to {misses(tables)} of {len(tables)}. It is chosen for its fit, and the slides print a "
        "threshold of 10 hours."
    )


def own_median(slides: Run) -> Iterator[Finding]:
    """The old split at their own median wealth. With no policy, both versions' presets have the same solution."""
    economy = LifecycleEconomy(slides.scenario.parameters)
    steady = economy.steady
    welfare = 100 * consumption_equivalents(steady, economy.solve(Policy())[0])
    old = steady.mass * (steady.types.works == 0)[:, None]
    poor = share_below_median(steady.assets, old.sum(axis=0))
    ours = [float(np.average(welfare, weights=old * half)) for half in (poor, 1 - poor)]
    topic = "Further reading: the old split at their own median wealth, with no policy"
    found = [
        welfare_level(topic, f"{version}: {name.lower()}", published, own, _STILL)
        for version, table in (("August", TABLE_3), ("October", WELFARE))
        for name, published, own in zip(OLD, table["none"][-2:], ours, strict=True)
    ]
    yield from counted_as("reading", found)

    # The printed average tells the two splits apart, whatever our welfare is.
    shares = cell_weights(steady).sum(axis=(2, 3))
    average, *cells = TABLE_3["none"]
    workers = shares[:2].ravel() @ cells[:8]
    at_everyones, at_own = workers + shares[2, ::2] @ cells[8:], workers + old.sum() * np.mean(cells[8:])
    yield Remark(
        f"A further reading splits the old at their own median wealth. The rich old then get {ours[1]:.1f}, against "
        f"August's {cells[-1]}. The paper's own cells agree: with our shares of people they average {at_own:.1f} on "
        f"this split and {at_everyones:.1f} at everyone's median, against a printed {average}."
    )
