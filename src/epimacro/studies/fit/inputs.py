"""What every fit starts from: the scenario in the data's country, the deaths, and the policy in force."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from epimacro import progress
from epimacro.data.deaths import DeathSeries, read_deaths
from epimacro.data.oxford import names_a_measure, read_school_closing, read_strictness
from epimacro.data.pathogens import pathogen_from
from epimacro.data.reading.hints import Hints
from epimacro.data.reading.places import country_name
from epimacro.data.reading.sheet import Data, is_workbook
from epimacro.data.reading.words import DEATHS, says
from epimacro.errors import InputError
from epimacro.models.registry import model_for
from epimacro.notes import Note
from epimacro.scenario.inherited import Inherited
from epimacro.scenario.reading import split_overrides
from epimacro.scenario.resolve import AnyScenario, Source, resolve
from epimacro.settings.fields import BASELINE
from epimacro.studies.fit import setting
from epimacro.studies.fit.request import DEPTH, Request
from epimacro.studies.fit.tracker import RECORD, RECORD_END, Tracked, recorded_deaths, recorded_policy
from epimacro.studies.fit.weeks import outbreak_of


@dataclass(frozen=True)
class Inputs:
    scenario: AnyScenario
    series: DeathSeries
    policy: str
    """The name of the one in force."""
    tracked: Tracked | None
    """What that policy is made from, if it is not the scenario's own."""
    notes: list[Note]


def inputs_of(
    source: Source,
    overrides: Mapping[str, object],
    deaths: Data | None,
    hints: Hints,
    oxford: Data | None,
    request: Request,
) -> Inputs:
    hints, oxford_sheet = _sheets(deaths, oxford, hints)
    scenario, series, notes = _placed(source, overrides, deaths, hints)
    has_recipe, country = bool(model_for(scenario.preset).recipe()), setting.country_of(scenario)
    if has_recipe:
        scenario = _without_preset_policies(scenario, request.policy)
    if oxford is not None and request.policy is not None:
        raise InputError("give --policy or --oxford, not both.", field=("policy",))

    tracked, is_bare = None, has_recipe and list(scenario.policies) == [BASELINE]
    recorded = recorded_policy(country) if deaths is None or (has_recipe and is_of_2020(scenario, series)) else None
    if oxford is not None:
        tracked = _from_file(oxford, oxford_sheet, country.name, has_recipe, recorded)
    elif recorded and request.policy is None and (deaths is None or is_bare):
        text = f"The policy in force is taken from {RECORD} for {country.name}. Or give --policy or --oxford."
        tracked = replace(recorded, notes=[Note(text, "assumed", ("policy",))] * (deaths is not None))
    if DEPTH in request.estimate or DEPTH in request.model_fields_set:
        if has_recipe:
            raise InputError(
                f"{DEPTH} does not apply to {scenario.preset}, whose restrictions are on Oxford's own scale. "
                "Their effect is estimated.",
                field=(DEPTH,),
            )
        if tracked is None:
            raise InputError(f"{DEPTH} scales the Oxford tracker's policy. Give --oxford FILE too.", field=(DEPTH,))
    if tracked:
        return Inputs(scenario, series, setting.OXFORD_POLICY, tracked, notes + tracked.notes)
    policy, remarks = setting.policy_in_force(scenario, request)
    if is_bare and request.policy is None:
        text = "No policy is taken to be in force. If there was one, write it in the scenario or give --oxford FILE."
        remarks.append(Note(text, "assumed", ("policy",)))
    return Inputs(scenario, series, policy, None, notes + remarks)


def is_of_2020(scenario: AnyScenario, series: DeathSeries) -> bool:
    """Whether these are deaths of the pandemic that the record and the GDP table describe."""
    if series.file == RECORD:
        return True
    return _is_covid(scenario) and 2020 <= outbreak_of(series).year <= RECORD_END.year


def _is_covid(scenario: AnyScenario) -> bool:
    return "covid" in pathogen_from(scenario.place.get("pathogen", "covid-19")).name.lower()


def _sheets(deaths: Data | None, oxford: Data | None, hints: Hints) -> tuple[Hints, str | None]:
    """The hints for the deaths, and the Oxford file's sheet. --sheet goes to the workbook that can use it."""
    if oxford is None or hints.sheet is None or not is_workbook(oxford):
        return hints, None
    if deaths is not None and is_workbook(deaths) and (says(DEATHS, hints.sheet) or not names_a_measure(hints.sheet)):
        return hints, None
    return hints.model_copy(update={"sheet": None}), hints.sheet


def _placed(
    source: Source, overrides: Mapping[str, object], deaths: Data | None, hints: Hints
) -> tuple[AnyScenario, DeathSeries, list[Note]]:
    changes = split_overrides(overrides)
    scenario, notes = resolve(source, changes), []
    if deaths is None:
        return scenario, *_recorded(scenario, hints, setting.names_a_country(scenario, source, overrides))
    progress.step("Reading the deaths")
    series = read_deaths(deaths, hints, setting.country_of(scenario).name)
    is_chosen = setting.names_its_people(scenario, source, overrides)
    if not is_chosen and (country := setting.country_to_move_to(scenario, series)):
        scenario = resolve(source, [*changes, (["country"], country)])
        text = f"The scenario names no country, so it was moved to that of the data, {country_name(country)}."
        notes.append(Note(text, "assumed", ("country",)))
    return scenario, series, notes + setting.place_notes(scenario, series, is_chosen)


def _recorded(scenario: AnyScenario, hints: Hints, names_a_country: bool) -> tuple[DeathSeries, list[Note]]:
    if not names_a_country:
        raise InputError(f"give --deaths FILE, or --country NAME to fit {RECORD} that ships.", field=("deaths",))
    if given := [name for name, value in hints if value]:
        option = given[0].replace("_", "-")
        raise InputError(f"--{option} says how to read a file. Give --deaths FILE, or leave it out.", field=given[:1])
    if isinstance(pathogen := scenario.place.get("pathogen"), str) and not _is_covid(scenario):
        raise InputError(
            f"pathogen = '{pathogen}' cannot be fitted to {RECORD}, which is of covid-19. Give --deaths FILE.",
            field=("pathogen",),
        )
    country, notes = setting.country_of(scenario), []
    if not _is_covid(scenario):
        text = "The deaths are those of covid-19 in 2020-21, and the scenario has a pathogen of its own."
        notes.append(Note(text, "caveat", ("pathogen",)))
    if "population" in scenario.changed:
        text = f"The deaths are those of all {country.name}, and the scenario sets a population of its own."
        notes.append(Note(text, "caveat", ("parameters", "population")))
    return recorded_deaths(country), notes


def _without_preset_policies(scenario: AnyScenario, kept: str | None) -> AnyScenario:
    """They would begin on the model's first day, before anyone knew of the outbreak."""
    names = model_for(scenario.preset).presets[scenario.preset].policies
    if not names.keys() & scenario.policies.keys():
        return scenario
    theirs = Inherited.of(scenario.preset, scenario.place.get("country")).policies()
    policy = model_for(scenario.preset).policy
    own = {
        name: each
        for name, each in scenario.policies.items()
        if name == kept or name in scenario.variants or name not in theirs or each != policy(**theirs[name])
    }
    return replace(scenario, policies=own)


def _from_file(oxford: Data, sheet: str | None, country: str, has_recipe: bool, recorded: Tracked | None) -> Tracked:
    strictness = read_strictness(oxford, country, sheet, prefers_stringency=has_recipe)
    notes = list(strictness.notes)
    if not has_recipe:
        return Tracked(strictness, None, notes)
    if not strictness.measure.startswith("stringency"):
        text = (
            f"{strictness.file} holds workplace closing, which stands in for the stringency index. The model's "
            "restrictions, and what they cost, are on the index's scale, so give that file if you can."
        )
        notes.append(Note(text, "caveat", ("oxford",)))
    if (schools := read_school_closing(oxford, country)) is None:
        schools = recorded.schools if recorded else None
        instead = f"it is taken from {RECORD}" if schools else "schools are taken to be open"
        text = f"{strictness.file} has no school closing (C1) that can be read, so {instead}."
        notes.append(Note(text, "assumed", ("oxford",)))
    return Tracked(strictness, schools, notes + (schools.notes if schools else []))
