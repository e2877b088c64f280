"""The three sentences that open a brief."""

from epimacro.settings.search import is_pareto_improvement
from epimacro.studies.briefing.options import Option, Options
from epimacro.studies.briefing.words import count, share
from epimacro.wording import listed, lives_are_saved

WELFARE = "welfare, which weighs lives and living standards together"
_SAME_GDP_PCT = _SLIGHT_GAIN_PCT = 0.05


def without_policy(options: Options) -> str:
    baseline, entry = options.baseline, options.baseline.entry
    text = (
        f"With no policy, the epidemic kills about {count(entry['deaths'])} people "
        f"({share(entry['deaths_pct'])} of {count(options.summary['population'])})"
    )
    if entry["deaths"] < 0.5:
        text = "With no policy, the epidemic kills nobody"
    lost, amount = options.figure(baseline, "gdp_lost_pct"), options.figure(baseline, "gdp_lost")
    if lost is None:
        return f"{text}."
    if abs(lost) < _SAME_GDP_PCT:
        return f"{text} and costs next to no GDP."
    size = f"{share(lost)} of a year's GDP"
    size = f"{options.money(amount)} of output ({size})" if amount else size
    return f"{text} and {'costs' if lost > 0 else 'adds'} {size} over the first {options.period}."


def lives(options: Options, option: Option) -> str:
    deaths = options.baseline.entry["deaths"], option.entry["deaths"]
    if not lives_are_saved(max(deaths), min(deaths)):
        return "saves no lives"
    return f"{'saves' if deaths[1] < deaths[0] else 'costs'} about {count(options.lives_saved(option))} lives"


def costs(options: Options, option: Option) -> list[str]:
    """What it does to output and to the budget, against no policy."""
    lost, amount = options.extra(option, "gdp_lost_pct"), options.extra(option, "gdp_lost")
    parts = []
    if lost is not None:
        size = f"{options.money(amount)} of output" if amount else f"{share(lost)} of a year's GDP"
        change = f"costs a further {size}" if lost > 0 else f"wins back {size}"
        parts.append("leaves output about the same" if abs(lost) < _SAME_GDP_PCT else change)
    if (paid := options.figure(option, "fiscal_cost")) and paid > 0:
        parts.append(f"takes {options.money(paid)} of public money")
    return parts


def worth(gain: float) -> str:
    return f"worth as much as {share(gain)} {'more' if gain >= 0 else 'less'} consumption for life"


def finding(options: Options, doubt: str = "") -> list[str]:
    """`doubt` is a clause that qualifies the best policy."""
    if options.choices:
        return [without_policy(options), _safest(options), _best(options, doubt)]
    variants = [each for each in options.every if each.is_variant and options.is_comparable(each)]
    last = "No policy is compared here, so this is the case against which to judge any."
    if variants:
        effects = listed([lives(options, variants[0]), *costs(options, variants[0])])
        last = f"The what-if {variants[0].quoted} {effects}."
    return [without_policy(options), _peak(options), last]


def _peak(options: Options) -> str:
    infected = options.data["infected_pct"].sel(policy=options.baseline.name).to_series()
    return f"It peaks in {infected.idxmax():%B %Y}, when {share(infected.max())} of people are infected at once."


def _safest(options: Options) -> str:
    several = len(options.choices) > 1
    if not (option := options.safest):
        return "None of the options saves lives." if several else f"{options.choices[0].quoted} saves no lives."
    saved = f"saves the most lives, about {count(options.lives_saved(option))}" if several else lives(options, option)
    spent = costs(options, option)
    return f"{option.quoted} {saved}" + (f"; it {listed(spent)}." if spent else ".")


def _best(options: Options, doubt: str) -> str:
    if not options.has_welfare:
        return _cheapest(options)
    ending = f", {doubt}." if doubt else "."
    if not (option := options.best):
        subject = "no option beats" if len(options.choices) > 1 else "it does not beat"
        return f"On {WELFARE}, {subject} doing nothing{ending}"
    verdict = "does best" if len(options.choices) > 1 else "beats doing nothing"
    if option is options.safest:
        text = f"On {WELFARE}, it {'also ' * (len(options.choices) > 1)}{verdict}: it is {worth(option.score)}"
    else:
        text = f"On {WELFARE}, {option.quoted} {verdict}: it {lives(options, option)} and is {worth(option.score)}"
    losers = 100 - (100 if (support := option.entry["support_pct"]) is None else support)
    if option.score < _SLIGHT_GAIN_PCT:
        ending = ", which is too little to choose on."
    elif not doubt and losers and not is_pareto_improvement(option.entry):
        ending = f", though {share(losers)} of people lose from it{options.not_counting}."
    return text + ending


def _cheapest(options: Options) -> str:
    closing = "this model puts no value on a life, so it cannot say which is best."
    if not (option := options.cheapest):
        return "This model counts neither output nor well-being, so it cannot say whether that is worth its cost."
    if option is options.safest:
        return "It also loses the least output, so here there is no choice to make between lives and GDP."
    if option is options.baseline:
        return f"Doing nothing loses the least output; {closing}"
    return f"{option.quoted} loses the least output, and {lives(options, option)}; {closing}"
