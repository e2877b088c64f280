"""The plain sentences that open a comparison: where the models agree, and where they differ."""

from collections.abc import Mapping

from epimacro.settings.fields import BASELINE
from epimacro.studies.compare.documents import ComparisonSummary, Effects, ModelEntry, Sign
from epimacro.studies.compare.solve import HIGHER, LOCKDOWN, LOWER, UNCHANGED, effects, sign_of
from epimacro.wording import listed, percent, quoted, span

Models = Mapping[str, ModelEntry]

_VERBS: dict[Sign, str] = {LOWER: "lowers {}", HIGHER: "raises {}", UNCHANGED: "hardly changes {}"}


def answer(summary: ComparisonSummary) -> list[str]:
    models, days = summary["models"], summary["question"]["parameters"]["output_days"]
    subjects = {
        "deaths": "deaths",
        "peak_infected": "the peak of infections",
        "output": f"output over the first {span(days)}",
        "welfare": "average welfare",
    }
    findings = [_finding(effect, subject, summary) for effect, subject in subjects.items()]
    return [each for each in (_without_policy(models), _speed(summary), *findings, _losers(models)) if each]


def group_effects(model: ModelEntry) -> dict[str, Effects]:
    before, after = (model["policies"][name]["groups"] for name in (BASELINE, LOCKDOWN))
    return {group: effects(before[group], after[group]) for group in before}


def _without_policy(models: Models) -> str:
    deaths = {name: each["policies"][BASELINE]["deaths_pct"] for name, each in models.items()}
    least, most = min(deaths, key=deaths.__getitem__), max(deaths, key=deaths.__getitem__)
    if percent(deaths[least]) == percent(deaths[most]):
        return f"With no policy the epidemic kills {percent(deaths[most])} of the people that each model covers."
    return (
        f"With no policy the epidemic kills between {percent(deaths[least])} ({least}) and "
        f"{percent(deaths[most])} ({most}) of the people that a model covers."
    )


def _speed(summary: ComparisonSummary) -> str:
    named: dict[str, list[str]] = {}
    for name, model in summary["models"].items():
        if days := model.get("doubling_days"):
            named.setdefault(f"{days:.1f}", []).append(name)
    if not named:
        return ""
    times = "; ".join(f"{days} days in {listed(names)}" for days, names in named.items())
    own = summary.get("pathogen_doubling_days")
    return f"At first, infections double every {times}." + (
        f" The pathogen's own time is {own:.1f} days." if own else ""
    )


def _finding(effect: str, subject: str, summary: ComparisonSummary) -> str:
    verdict, models = summary["agreement"][effect], summary["models"]
    sides = {sign: verdict[sign] for sign in _VERBS if verdict[sign]}
    if not sides:
        return ""

    def claim(sign: Sign, what: str) -> str:
        sizes = sorted(abs(models[name]["effects"][effect] or 0) for name in sides[sign])
        least, most = percent(sizes[0]), percent(sizes[-1])
        amount = least if least == most else f"between {least} and {most}"
        unit = {"output": " of its usual level", "welfare": " of lifelong consumption"}.get(effect, "")
        return _VERBS[sign].format(what) + ("" if sign == UNCHANGED else f" by {amount}{unit}")

    if len(sides) > 1:
        claims = "; it ".join(
            f"{claim(sign, 'them' if effect == 'deaths' else 'it')} in {listed(names)}" for sign, names in sides.items()
        )
        return f"The models differ on {subject}. The lockdown {claims}."
    [(sign, names)] = sides.items()
    if len(names) == 1:
        return f"In {names[0]}, the only model that measures it, the lockdown {claim(sign, subject)}."
    who = "The models" if len(names) == len(models) else f"The {len(names)} models that measure it"
    return f"{who} agree that the lockdown {claim(sign, subject)}."


def _losers(models: Models) -> str:
    """By welfare where a model has it, and otherwise by output."""
    parts = []
    for name, model in models.items():
        effect = "output" if model["effects"]["welfare"] is None else "welfare"
        sizes = {group: size for group, each in group_effects(model).items() if (size := each[effect]) is not None}
        if not sizes:
            continue
        worst = min(sizes, key=sizes.__getitem__)
        who = quoted(worst) if sign_of(effect, sizes[worst]) == LOWER else "no group on average"
        parts.append(f"{who} in {name}" + (" (by output)" if effect == "output" else ""))
    return f"Who loses most from it: {'; '.join(parts)}." if parts else ""
