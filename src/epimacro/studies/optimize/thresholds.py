"""`[search.trigger]`: one of the scenario's own triggered policies, with its thresholds varied."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from math import floor, log10

from pydantic import ValidationError

from epimacro.errors import InputError, shorten, suggest
from epimacro.policy.instrument import Instrument, instruments_of
from epimacro.policy.trigger import Trigger
from epimacro.scenario.resolve import AnyScenario
from epimacro.scenario.writing import given
from epimacro.settings.describe import kind_of
from epimacro.settings.fields import BasePolicy
from epimacro.settings.money import is_money
from epimacro.settings.search import Axis, BaseSearch, Family, TriggerSearch
from epimacro.wording import listed

ON, OFF, WEEKS, LEVEL = "trigger.on", "trigger.off", "trigger.min_weeks", "trigger.level"

_STEPS = 50
_WHERE = ("search", "trigger")


@dataclass(frozen=True)
class Rules(Family):
    """Policies that differ in a trigger."""

    @staticmethod
    def ordered(values: Mapping[str, float]) -> dict[str, float]:
        """No rule switches off above where it switches on."""
        return {**values, OFF: min(values[OFF], values[ON])}


def families_of(scenario: AnyScenario, search: BaseSearch) -> Sequence[Family]:
    """What to search: the model's own families, unless a trigger's thresholds are asked for."""
    if search.trigger is None:
        return search.families(scenario.parameters)
    name = _policy_named(scenario, search.trigger)
    policy = scenario.policies[name]
    instruments = _switched_together(name, policy, search.trigger)
    first, instrument = next(iter(instruments.items()))
    trigger, level = _trigger_of(instrument), instrument.levels[0]
    money = scenario.currency if is_money(kind_of(type(instrument).model_fields[level])) else None
    per_dollar = money.per_dollar if money and money.typed else 1
    axes = list(_axes(search.trigger, trigger, f"{first} ({level})".replace("_", " ").capitalize()))
    amount = getattr(instrument, level) or 0
    own = {ON: trigger.on, OFF: trigger.off, WEEKS: trigger.min_weeks, LEVEL: amount * per_dollar}
    start = {axis.name: own[axis.name] for axis in axes}
    family = Rules(f"thresholds of {name}", axes, partial(_varied, policy, list(instruments), per_dollar), [start])
    for end in search.trigger.level or ():
        try:
            family.policy(start | {LEVEL: end})
        except ValidationError:
            allowed = kind_of(type(instrument).model_fields[level]).allowed
            message = f"search.trigger.level has {end:g}, and {first}.{level} must be {allowed}."
            raise InputError(message, field=(*_WHERE, "level")) from None
    return [family]


def _policy_named(scenario: AnyScenario, wanted: TriggerSearch) -> str:
    triggered = [name for name, policy in scenario.policies.items() if _triggered(policy)]
    usable = [name for name in triggered if name not in scenario.variants]
    if wanted.policy in usable or (wanted.policy is None and len(usable) == 1):
        return wanted.policy or usable[0]
    if wanted.policy in triggered or (triggered and not usable):
        name = shorten(wanted.policy or triggered[0])
        message = (
            f"search.trigger cannot vary {name}, which changes the world for itself alone. Move its parameters and "
            "pathogen to the scenario's own."
        )
    elif not usable:
        message = (
            "search.trigger needs a policy to vary, and none has a trigger. Give an instrument one, such as "
            'trigger = { signal = "infected_pct", on = 1, off = 0.2 }.'
        )
    elif wanted.policy is None:
        message = f"search.trigger.policy is missing. It must name one of {listed(usable)}, which all have triggers."
    else:
        advice = suggest(wanted.policy, usable)
        message = f"search.trigger.policy = {shorten(wanted.policy)} is not a policy with a trigger. {advice}"
    raise InputError(message, field=(*_WHERE, "policy"))


def _triggered(policy: BasePolicy) -> dict[str, Instrument]:
    return {name: each for name, each in instruments_of(policy).items() if each.trigger}


def _trigger_of(instrument: Instrument) -> Trigger:
    assert instrument.trigger is not None
    return instrument.trigger


def _switched_together(name: str, policy: BasePolicy, wanted: TriggerSearch) -> dict[str, Instrument]:
    """The instrument that was asked for, then the others that have the same trigger."""
    triggered, field = _triggered(policy), (*_WHERE, "instrument")
    unclear = wanted.level or len({each.trigger for each in triggered.values()}) > 1
    if wanted.instrument is None and len(triggered) > 1 and unclear:
        message = f"search.trigger.instrument is missing. It must say which of {listed(triggered)} to vary."
        raise InputError(message, field=field)
    first = wanted.instrument or next(iter(triggered))
    if first not in triggered:
        message = f"search.trigger.instrument = {shorten(first)} has no trigger in {name}. {suggest(first, triggered)}"
        raise InputError(message, field=field)
    alike = {key: each for key, each in triggered.items() if each.trigger == triggered[first].trigger}
    return {first: triggered[first]} | alike


def _axes(wanted: TriggerSearch, own: Trigger, level_title: str) -> Iterator[Axis]:
    lowest_off = wanted.off[0] if wanted.off else 0
    usual = max(own.on, lowest_off)
    low, high = wanted.on or (_short(usual / 10), min(_short(3 * usual), 1e12))
    if lowest_off > high:
        message = f"search.trigger.off starts at {lowest_off:g}, above every value of on. It must be at most {high:g}."
        raise InputError(message, field=(*_WHERE, "off"))
    on = _axis(ON, f"Switches on above ({own.signal})", max(low, lowest_off), high)
    # At 0 a rule would never switch off, which is seldom what is wanted of one.
    low, high = wanted.off or (min(_short(on.low / 5), own.off), high)
    yield on
    yield _axis(OFF, f"Switches off below ({own.signal})", low, min(high, on.high))
    if wanted.min_weeks:
        yield Axis(WEEKS, "Least time between switches (weeks)", *wanted.min_weeks, step=1)
    if wanted.level:
        yield _axis(LEVEL, level_title, *wanted.level)


def _short(number: float) -> float:
    return float(f"{number:.3g}")


def _axis(name: str, title: str, low: float, high: float) -> Axis:
    """With round steps, which are finer where the range starts near 0: there a threshold matters most."""
    width = max(high - low, 1e-9)
    most = max(min(width / _STEPS, low or width), width / (20 * _STEPS))
    unit = 10.0 ** floor(log10(most) + 1e-9)
    return Axis(name, title, low, high, max(each * unit for each in (1, 2, 5) if each * unit <= most * (1 + 1e-6)))


def _varied(policy: BasePolicy, names: Sequence[str], per_dollar: float, point: Mapping[str, float]) -> BasePolicy:
    table, point = given(policy), Rules.ordered(point)
    table.pop("note", None)  # It is about the policy as it was written.
    for name in names:
        table[name]["trigger"] |= {key.removeprefix("trigger."): point[key] for key in (ON, OFF, WEEKS) if key in point}
    if LEVEL in point:
        table[names[0]][instruments_of(policy)[names[0]].levels[0]] = point[LEVEL] / per_dollar
    return type(policy).model_validate(table)
