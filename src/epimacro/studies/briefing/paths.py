"""A brief's charts of the epidemic and of output."""

from collections.abc import Iterator, Sequence

import pandas as pd

from epimacro.exhibits import Chart, Section
from epimacro.results.charts import last_date_shown
from epimacro.results.run import POLICY
from epimacro.studies.briefing.options import Option, Options
from epimacro.wording import about, listed


def paths_section(options: Options, shown: Sequence[Option]) -> Section:
    charts = [path_chart(options, shown, "infected_pct", "People infected at one time", "% of people")]
    charts += output_chart(options, shown)
    return Section("The epidemic and the economy", charts, list(_hospitals(options, shown)))


def output_chart(options: Options, shown: Sequence[Option]) -> list[Chart]:
    if options.baseline.entry["output_index"] is None:
        return []
    return [path_chart(options, shown, "output_index", "Output", "No epidemic = 100")]


def path_chart(options: Options, shown: Sequence[Option], variable: str, title: str, unit: str) -> Chart:
    data = options.data.sel(policy=[each.name for each in shown])
    data = data.sel(date=slice(None, last_date_shown(data["infected_pct"], options.summary["output_days"])))
    values = data[variable].transpose("policy", "date").to_series().dropna()
    names, dates = (values.index.get_level_values(level) for level in ("policy", "date"))
    frame = pd.DataFrame({POLICY: options.categories(names, shown), "Date": dates, unit: values.to_numpy()})
    return Chart(f"brief-{variable.replace('_', '-')}", title, frame, "Date", unit, color=POLICY)


def _hospitals(options: Options, shown: Sequence[Option]) -> Iterator[str]:
    if not options.has("hospital_load_pct", "date"):
        return
    peaks = options.data["hospital_load_pct"].max("date").to_series()
    peak = peaks[options.baseline.name]
    if peak > 105:
        coping = [each.quoted for each in shown if peaks[each.name] <= 100]
        yield f"With no policy, hospitals need {about(peak / 100)} times their spare beds at the peak."
        if len(shown) > 1:
            yield f"They cope under {listed(coping)}." if coping else "They overflow under every option shown."
    elif peak >= 90:
        yield "With no policy, hospitals' spare beds are all but full at the peak."
    elif peak >= 1:
        yield f"With no policy, hospitals cope: patients fill at most {about(peak)}% of their spare beds."
