"""The policies that a search ends with: the best for each objective and at each lower peak, and what binds them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from epimacro.models.registry import model_for
from epimacro.notes import Note
from epimacro.scenario.resolve import AnyScenario
from epimacro.scenario.writing import given, inline
from epimacro.settings.search import BaseSearch, Limit, Objective, Summary
from epimacro.settings.tables import leaves
from epimacro.studies.optimize.binding import Binding, binding_limits, binding_ranges, on_bounds
from epimacro.studies.optimize.box import Trial, stake
from epimacro.studies.optimize.notes import LEAST_DIP, NEGLIGIBLE, is_like_no_policy
from epimacro.studies.optimize.peaks import peak_name
from epimacro.studies.optimize.searching import Searcher
from epimacro.wording import listed, quoted


@dataclass(frozen=True)
class Choice:
    title: str
    """As a sentence calls it."""
    objective: Objective
    trial: Trial
    bound_by: Sequence[Binding]


def peaks_of(searcher: Searcher, objective: Objective, limits: Sequence[Limit], baseline: Summary) -> list[Trial]:
    """The winner, then the best policy at each other peak. Where that is next to nothing, no policy stands for it."""
    _, *lower = searcher.peaks(objective, LEAST_DIP * stake(objective, baseline))
    winner = searcher.best(objective)
    idle = [each for each in searcher.trials if each.policy and not each.does_something]
    nothing = next((each for each in idle if each.score(objective, limits)[0] == 0), None)

    def standing_for(trial: Trial) -> Trial:
        return nothing if nothing and is_like_no_policy(trial.answer, objective, baseline) else trial

    others = {each.key: each for each in map(standing_for, lower) if each.key != standing_for(winner).key}
    return [winner, *others.values()]


def choices_of(
    searcher: Searcher,
    objectives: Sequence[Objective],
    lower_peaks: Sequence[tuple[Objective, Trial]],
    search: BaseSearch,
    limits: Sequence[Limit],
    baseline: Summary,
) -> dict[str, Choice]:
    """By name. Some policy qualifies for each of `objectives`."""

    def ranges(trial: Trial, objective: Objective) -> Iterator[Binding]:
        return binding_ranges(trial, objective, limits, search, searcher, NEGLIGIBLE * stake(objective, baseline))

    choices, trials = {}, searcher.trials
    for each in objectives:
        best = searcher.best(each)
        bound_by = [*binding_limits(best, each, limits, trials), *ranges(best, each)]
        choices[each.name] = Choice(quoted(each.title), each, best, bound_by)
    for rank, (objective, trial) in enumerate(lower_peaks, 2):
        choices[peak_name(rank)] = Choice(peak_name(rank), objective, trial, list(ranges(trial, objective)))
    return choices


def binding_notes(choices: Mapping[str, Choice], scenario: AnyScenario) -> Iterator[Note]:
    """One note for each constraint or range that binds."""
    typed = set(leaves(given(scenario.studies["search"]))) if "search" in scenario.studies else set()
    held = [(choice, binding) for choice in choices.values() for binding in choice.bound_by]
    for setting in dict.fromkeys(binding.setting for _, binding in held):
        cases = [case for case in held if case[1].setting == setting]
        (first, binding), names = cases[0], listed(choice.title for choice, _ in cases)
        gain = f"at least {binding.gain:.2g}{first.objective.unit}" if binding.gain >= 1e-4 else "a little"
        if binding.loosened:
            stated = f"search.{_spelt(setting, binding.value, scenario)}{'' if setting in typed else ', the default,'}"
            remedy = listed(f"search.{_spelt(*each, scenario)}" for each in binding.loosened.items())
            subject = "it" if len(cases) == 1 else first.title
            yield Note(
                f"{stated} holds back {names}. With {remedy}, {subject} gains {gain}.", "caveat", ("search", setting)
            )
        else:
            cause = "The model's range of" if setting in first.trial.values else "The need for"
            yield Note(f"{cause} {setting} holds back {names}, by {gain}.", "caveat", ("search",))


def edge_notes(choices: Mapping[str, Choice], scenario: AnyScenario) -> Iterator[Note]:
    edges: dict[str, list[str]] = {}
    for name, choice in choices.items():
        trial, bound = choice.trial, {each.setting for each in choice.bound_by}
        for axis in on_bounds(trial) if trial.does_something else ():
            if axis.name not in bound:
                edges.setdefault(_spelt(axis.name, trial.values[axis.name], scenario), []).append(name)
    if edges:
        where = "; ".join(f"{edge} ({', '.join(names)})" for edge, names in edges.items())
        yield Note(f"On a bound, where going further is not possible or hardly helps: {where}.", field=("search",))


def finer_notes(choices: Mapping[str, Choice], trials: Sequence[Trial], limits: Sequence[Limit]) -> Iterator[Note]:
    """What a finer grid says of full support, where it does not simply agree."""
    supported = [each for each in choices.values() if each.trial.has_full_support and each.trial.does_something]
    if unchecked := [each.title for each in supported if each.trial.finer_support is None]:
        text = f"The full support of {listed(unchecked)} could not be checked: a finer grid is too large, or fails."
        yield Note(text, "caveat")
    for choice in supported:
        if choice.trial.doubt and (support := choice.trial.finer_support) is not None:
            yield Note(f"Support for {choice.title} is not quite full: on a finer grid it is {support:.2f}%.", "caveat")
    lost = [each for each in trials if each.doubt and each.finer_support is not None]
    for choice in (each for name, each in choices.items() if name == each.objective.name):
        objective = choice.objective
        rivals = [each for each in lost if replace(each, doubt=0).score(objective, limits)[0] == 0]
        rival = max([choice.trial, *rivals], key=lambda each: objective.score(each.answer))
        if rival is not choice.trial:
            gain = objective.score(rival.answer) - objective.score(choice.trial.answer)
            yield Note(
                f"{choice.title} passes over a policy that gains {gain:.2g}{objective.unit} more, because its support "
                f"falls from {rival.answer['support_pct']:.2f}% to {rival.finer_support:.2f}% on a finer grid."
            )


def _spelt(setting: str, value: float | list[float], scenario: AnyScenario) -> str:
    """As the scenario's `[search]` would hold it, in its own money."""
    return f"{setting} = {inline(scenario.as_typed({setting: value}, model_for(scenario.preset).search)[setting])}"
