"""A brief put together, at whatever length there is room for."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from epimacro.exhibits import NO_POLICY, Document, Led, Section
from epimacro.models.registry import model_for
from epimacro.policy.instrument import instruments_of
from epimacro.results.documents import Sensitivity
from epimacro.scenario.resolve import AnyScenario
from epimacro.studies.briefing import hinges
from epimacro.studies.briefing.caveats import caveats
from epimacro.studies.briefing.costs import costs_table
from epimacro.studies.briefing.options import Options, labels_of, place_of, source_of
from epimacro.studies.briefing.paths import paths_section
from epimacro.studies.briefing.who_pays import who_pays_section
from epimacro.studies.briefing.words import capital, clipped
from epimacro.wording import counted

HANGS_ON, _CAVEATS = "What the answer hangs on", "Bear in mind"


@dataclass(frozen=True)
class Room:
    options: int
    """The baseline among them."""
    caveats: int
    letters: int
    """In a description or a caveat."""
    lines: int | None = None
    """In the charts of the epidemic and output, in place of the usual few."""


ON_SCREEN = Room(12, 1000, 10_000)
_ON_PAPER = [
    *(Room(12, caveats, 600) for caveats in (20, 16, *range(14, 5, -1))),
    *(Room(options, 6, 400) for options in (10, 8, 7)),
    *(Room(options, caveats, 300) for options, caveats in ((7, 5), (6, 4), (5, 4), (4, 4))),
    Room(4, 3, 200),
    Room(3, 3, 160),
]

Brief = Callable[[Room], Document]
"""A study's brief. The `notes` of its document are those that it leaves to the full report."""


def versions(brief: Brief, title: str | None) -> Iterator[Document]:
    """For paper, from the fullest to the shortest."""
    for document in map(brief, _ON_PAPER):
        sections = [each for each in document.sections if each.title != _CAVEATS]
        points = [point for each in document.sections if each.title == _CAVEATS for point in each.points]
        if document.notes:
            points.append(f"The full report has {counted(len(document.notes), 'further note', 'further notes')}.")
        yield replace(document, title=title or document.title, sections=[*sections, *caveats_section(points)])


@dataclass(frozen=True)
class Comparison:
    """The brief of a study that compares policies."""

    title: str
    options: Options
    finding: Sequence[str]
    notes: Sequence[str]
    sensitivity: Sensitivity | None = None
    hinges: Sequence[str] = ()
    """The study's own sentences on what the answer hangs on."""
    aliases: Mapping[str, str] = field(default_factory=dict)
    """Further names that notes may use, each with that of its option."""
    unshown: Sequence[str] = ()
    """Names that notes may use for policies which the brief leaves out."""

    def __call__(self, room: Room) -> Document:
        options, scenario = self.options, self.options.scenario
        labels = {name: name for name in self.unshown} | labels_of(scenario) | options.labels
        labels |= {alias: options.labels[name] for alias, name in self.aliases.items()}
        names = [each.name for each in options.by_importance[: room.options]]
        names += [alias for alias, name in self.aliases.items() if name in names]
        points, left = carried(self.notes, caveats(self.notes, scenario, labels, names, room.letters), room)
        text = [*self.hinges, *hinges.break_evens(options), *hinges.untried(options, self.sensitivity)]
        return Document(
            scenario.title or self.title,
            subtitle(scenario),
            self.finding,
            costs_table(options, options.leading(room.options)),
            left,
            [
                paths_section(options, options.charted(room.options, room.lines)),
                options_section(options, room),
                who_pays_section(options, room.options),
                Section(HANGS_ON, hinges.ranking_table(options, self.sensitivity), text),
                *caveats_section(points),
            ],
        )


def carried(notes: Sequence[str], worded: Mapping[str, str], room: Room) -> tuple[list[str], list[str]]:
    """The caveats that there is room for, and the notes that are left."""
    kept = list(dict.fromkeys(worded.values()))[: room.caveats]
    return kept, [note for note in notes if worded.get(note) not in kept]


def options_section(options: Options, room: Room) -> Section:
    shown = options.leading(room.options)
    points = [
        Led(
            each.label,
            clipped(
                capital(each.description.removeprefix(f"{each.label}: ").removeprefix(f"{NO_POLICY}. ")), room.letters
            ),
        )
        for each in shown
        if each.description != f"{NO_POLICY}."
    ]
    used = [each for option in shown for each in instruments_of(option.policy).values()]
    scales = dict.fromkeys(each.levels_explained for each in used)
    return Section("The options", points=[*points, *filter(None, scales)] or ["No policy is applied."])


def caveats_section(points: Sequence[str]) -> list[Section]:
    return [Section(_CAVEATS, points=points)] if points else []


def subtitle(scenario: AnyScenario) -> str:
    place = f"{place}. " if (place := place_of(scenario)) else ""
    return f"{place}From the {source_of(scenario)}, which covers {model_for(scenario.preset).covers}."
