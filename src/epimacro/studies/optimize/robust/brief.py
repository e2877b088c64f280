"""The brief of `epimacro optimize --robust`."""

from collections.abc import Iterator
from dataclasses import replace

from epimacro.exhibits import Document
from epimacro.results.run import AnySolved
from epimacro.settings.fields import BASELINE
from epimacro.studies.briefing.document import HANGS_ON, Brief, Comparison, Room
from epimacro.studies.briefing.hinges import untried
from epimacro.studies.briefing.options import describe
from epimacro.studies.briefing.words import clipped, count, in_words, lower, share
from epimacro.studies.optimize.brief import options_of_search, unshown_in
from epimacro.studies.optimize.decided import from_when
from epimacro.studies.optimize.documents import SearchRecord
from epimacro.studies.optimize.robust.answer import (
    MANY_DRAWS,
    TITLE,
    against_own_policies,
    amount,
    choices,
    scale_of,
)
from epimacro.studies.optimize.robust.documents import EXPECTED, REGRET, RobustEntry
from epimacro.studies.run.brief import vaccine
from epimacro.studies.run.ranking import ranking_of
from epimacro.wording import listed

_LONGEST_POLICY = 200
_MOST_NAMED = 4


def robust_brief(record: SearchRecord, solved: AnySolved, solve: bool) -> Brief:
    robust, summary, context = record.summary["robust"], record.summary.copy(), record.context.copy()
    summary["best"], summary["peaks"] = {name: summary["best"][name] for name in robust["best"]}, {}
    context["objectives"] = {
        name: title if name in (EXPECTED, REGRET) else f"{title}, if certain"
        for name, title in context["objectives"].items()
    }
    options, aliases = options_of_search(replace(record, summary=summary, context=context), solved)
    found = ranking_of(options) if solve else None
    policies = []
    for policy in choices(record, solved.scenario):
        parts = describe(policy, solved.data, with_peaks=False).removesuffix(".").split(". ")
        policies.append(clipped("; ".join(map(lower, parts)), _LONGEST_POLICY))
    are_one = aliases.get(REGRET) == aliases.get(EXPECTED, EXPECTED)
    choice = _choice(robust, from_when(summary, summary["best"][EXPECTED]), policies[0])
    sentences = [choice, _effect(robust), _safest(robust, None if are_one else policies[1])]
    is_dated = not any("vaccine" in name for name in robust["settings"])
    hinges = [
        *against_own_policies(summary),
        *_if_certain(robust),
        *_learning(robust),
        *(vaccine(context) if is_dated else ()),
    ]
    unshown = [*unshown_in(record), *(name for name in record.summary["best"] if name not in robust["best"])]
    comparison = Comparison(TITLE, options, sentences, summary["notes"], found, hinges, aliases, unshown)
    untrue = set(untried(options, found))

    def brief(room: Room) -> Document:
        document = comparison(room)
        caption = f"The tables and charts are for the central assumptions alone. {document.headline.caption}"
        sections = [
            replace(each, text=[line for line in each.text if line not in untrue]) if each.title == HANGS_ON else each
            for each in document.sections
        ]
        return replace(document, headline=replace(document.headline, caption=caption), sections=sections)

    return brief


def _named(setting: str) -> str:
    last = setting.removeprefix("parameters.").removeprefix("pathogen.")
    return "the vaccine's date" if last == "vaccine_months" else in_words(last)


def _choice(robust: RobustEntry, when: str, policy: str) -> str:
    names = list(map(_named, robust["settings"]))
    unknown = listed(names if len(names) <= _MOST_NAMED else [*names[: _MOST_NAMED - 1], "other assumptions"])
    cases = f"{robust['searched']:,} cases that differ in {unknown}"
    return f"Across {cases}, this does best on average{when}: {policy}."


def _effect(robust: RobustEntry) -> str:
    tested = robust["best"][EXPECTED]
    own, parts = tested["fresh"] or tested["searched"], []
    without = robust["policies"][BASELINE]["fresh"] or robust["policies"][BASELINE]["searched"]
    if (saved := own["lives_saved"]) and saved["p5"] >= 0.5:
        low, high = count(saved["p5"]), count(saved["p95"])
        usually = "nine times in ten" if robust["searched"] >= MANY_DRAWS else "in most"
        parts.append(f"saves about {low} lives" if low == high else f"saves {low} to {high} lives {usually}")
    if scale_of(robust).is_welfare and amount(gain := own["expected"] - without["expected"]) != "0":
        parts.append(f"is worth on average {share(gain)} {'more' if gain > 0 else 'less'} consumption for life")
    if parts and (everyone := own["pareto_pct"]) is not None:
        parts.append(f"leaves everyone better off in {f'{everyone:.0f}%' if everyone else 'none'} of them")
    cases = (
        f"{robust['fresh']:,} further cases, which played no part in the choice" if tested["fresh"] else "those cases"
    )
    effects = f"and against no policy at all, it {listed(parts)}" if parts else "it does no better than no policy"
    return f"In {cases}, {effects}."


def _safest(robust: RobustEntry, other: str | None) -> str:
    first, second = (amount(robust["best"][name]["searched"]["worst_regret"]) for name in (EXPECTED, REGRET))
    points = scale_of(robust).points
    if other is None:
        return f"It is also the safest: at worst it falls {first} {points} short of the best policy with hindsight."
    return (
        f"At worst it falls {first} {points} short of the best policy with hindsight, and this would cut that to "
        f"{second}: {other}."
    )


def _if_certain(robust: RobustEntry) -> Iterator[str]:
    """Why the policy that leads the table is not the one recommended."""
    chosen = robust["best"][EXPECTED]["searched"]
    for own in [each["searched"] for name, each in robust["best"].items() if name not in (EXPECTED, REGRET)][:1]:
        opening = "The policy that is best under the central assumptions"
        if own["feasible_pct"] < chosen["feasible_pct"]:
            yield f"{opening} breaks the limits set on the search in {100 - own['feasible_pct']:.0f}% of the cases."
        elif (loss := chosen["expected"] - own["expected"]) > 0 and amount(loss) != "0":
            yield f"{opening} does {amount(loss)} {scale_of(robust).points} worse across the cases."


def _learning(robust: RobustEntry) -> Iterator[str]:
    worths = {name: each["searched"] for name, each in robust["value_of_learning"].items() if each}
    if (everything := amount(robust["value_of_learning_all"]["searched"])) == "0":
        yield "Knowing which case is true would hardly change the choice."
        return
    text = f"Knowing the true case before choosing would be worth {everything} {scale_of(robust).points}."
    if len(robust["settings"]) > 1 and worths and amount(most := max(worths.values())) != "0":
        text += (
            f" The most useful thing to learn is {_named(max(worths, key=worths.__getitem__))}, worth {amount(most)}."
        )
    yield text
