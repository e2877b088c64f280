"""The brief: what it says, that it fits on two pages, and that users' text stays text in it."""

import io
import lzma
import re
import shutil
import subprocess
import zipfile
from dataclasses import replace

import docx
import pytest
import toy
from hypothesis import given
from hypothesis import strategies as st
from support import ROOT, command

import epimacro
from epimacro.errors import InputError
from epimacro.report.brief import layout, pdf
from epimacro.results.seal import BLANK, is_sealed, sealed
from epimacro.scenario.resolve import resolve
from epimacro.studies.briefing.caveats import caveats
from epimacro.studies.briefing.document import ON_SCREEN, versions
from epimacro.studies.briefing.options import labels_of
from epimacro.studies.briefing.words import plain_note
from epimacro.studies.run import ranking
from epimacro.wording import about

SAVED = ROOT / "tests" / "saved" / "format-1"
TITLE = '#panic("no") <b>*A* & $x$ @ref \\ ]= // a_b'
NAMES = ['#read("/x") *b* _i_ `c`', "</w:t><script>&amp;", "my_draft, plan: B", "封城 إغلاق Карантин", "W" * 60]
JARGON = r"[a-z]_[a-z]|[Pp]reset|[Dd]raft|parameters\.|--[a-z]|\br0\b|\bnone\b"


@pytest.fixture(scope="module", autouse=True)
def _toy(tmp_path_factory):
    with toy.registered(), pytest.MonkeyPatch.context() as patch:
        folder = tmp_path_factory.mktemp("cache")
        patch.setattr(ranking, "cache_folder", lambda: folder)
        yield


def levels(**policies):
    return {"preset": "toy", "policies": {name: {"level": level} for name, level in policies.items()}}


def saved(name, folder):
    (folder / "results.nc").write_bytes(lzma.decompress((SAVED / name / "results.nc.xz").read_bytes()))
    return epimacro.load(folder)


def on_paper(results, solve=False):
    return pdf.fitted(versions(results._in_brief(solve), None))


def words(document):
    return pdf.text_of([{**block, "names": []} for block in layout.blocks_of(document)])


def pages_of(content):
    if not shutil.which("pdftotext"):
        pytest.skip("no pdftotext on PATH")
    text = subprocess.run(["pdftotext", "-", "-"], input=content, capture_output=True, check=True).stdout.decode()
    return [" ".join(page.split()) for page in text.split("\f")[:-1]]


def text_in_word(content):
    file = docx.Document(io.BytesIO(content))
    cells = [cell.text for table in file.tables for row in table.rows for cell in row.cells]
    return [*(paragraph.text for paragraph in file.paragraphs), *cells]


def test_the_finding_and_the_table_are_the_results_rounded(october):
    brief, _ = on_paper(october)
    first, second, third = brief.answer
    assert "about 4.1 million people (1.8% of 230 million)" in first
    assert second.startswith("“US policy” saves the most lives, about 860,000")
    assert third.startswith("On welfare, which weighs lives and living standards together, it also does best")
    table, summary = brief.headline.data, october.summary()
    assert list(table["Option"]) == ["No policy", "Subsidy", "Lockdown", "US policy"]
    assert list(1e9 * table["Fiscal cost"]) == pytest.approx(list(summary["fiscal_cost"]))
    assert all(heading.endswith(")") for heading in brief.headline.headings[1:])
    assert not re.search(r"\d,\d*[1-9]\d,\d{3}|\d\d,\d*[1-9]", words(brief))


@pytest.mark.parametrize(
    "name", [each.name for kind in ("run", "optimize", "fit") for each in sorted(SAVED.glob(f"{kind}*"))]
)
def test_the_release_s_results_have_a_brief_in_plain_words(name, tmp_path):
    brief, scale = on_paper(saved(name, tmp_path), solve=True)
    assert scale == 1
    assert len(brief.answer) == 3
    assert not re.findall(JARGON, words(brief))
    assert any(heading.startswith("GDP lost") for heading in brief.headline.headings)
    assert {"Who pays", "What the answer hangs on"} <= {section.title for section in brief.sections}


def test_a_variant_is_not_priced_as_a_choice():
    policies = {"milder": {"pathogen": {"fatality": 0.0001, "r0": 6}}, "soon": {"parameters": {"vaccine_months": 3}}}
    brief = epimacro.run({"preset": "sectors", "policies": policies})._in_brief(False)(ON_SCREEN)
    assert brief.headline.caption.startswith("“milder” and “soon” are what-ifs, not choices.")
    assert "GDP for each life saved" not in brief.headline.data
    assert "the months until a vaccine at 3 (not 24)" in words(brief)


def test_a_policy_that_only_the_young_gain_from_says_whom_its_losers_leave_out():
    pathogen = {"r0": 2.87, "infection_days": 7.83, "latent_days": 4.6, "fatality": 0.02}
    policies = {"mine": {"restrictions": {"level": 70, "months": 12}}}
    results = epimacro.run({"preset": "planning", "country": "KEN", "pathogen": pathogen, "policies": policies})
    last = results._in_brief(False)(ON_SCREEN).answer[-1]
    assert "beats doing nothing" in last
    assert last.endswith("of people lose from it, not counting those aged 0-19 and 20-24.")


def test_a_missing_fiscal_cost_is_not_left_to_be_taken_for_none():
    caption = epimacro.run("sectors")._in_brief(False)(ON_SCREEN).headline.caption
    assert "There is no figure for the fiscal cost" in caption


def test_lost_gdp_is_worked_out_for_results_saved_without_it(october):
    summary = october.to_dict()
    for entry in summary["policies"].values():
        entry["details"] = {}
    older = epimacro.Results(replace(october._record, summary=summary))
    lost = 1e9 * on_paper(older)[0].headline.data["GDP lost"]
    assert list(lost) == pytest.approx(list(october.summary()["gdp_lost"]), rel=0.01)


def test_many_long_names_fit_on_two_pages_and_stay_text(capfd, tmp_path):
    policies = {name: {"level": 78 + at, "note": f"{name} " * 7} for at, name in enumerate(NAMES)}
    policies |= {f"{at} {'long name ' * 5}": {"level": at} for at in range(1, 16)}
    results = epimacro.run({"preset": "toy", "policies": policies, "caveats": ["x_y " * 120] * 3 + ["Z" * 500]})
    done = command(capfd, "report", results.save(tmp_path), "--format", "brief", "--title", TITLE, "--no-solve")
    assert done.status == 0, done.err

    pages = pages_of((tmp_path / "brief.pdf").read_bytes())
    assert len(pages) == 2
    assert pages[0].startswith(TITLE)
    assert all(name in pages[0] for name in NAMES[:3])
    assert pdf.spellings("封城").get("封城", "封城") in pages[0]
    assert re.search(r"The full report has \d+ more options", pages[0])

    content = (tmp_path / "brief.docx").read_bytes()
    assert {TITLE, *NAMES} <= set(text_in_word(content))
    assert b"<script>" not in zipfile.ZipFile(io.BytesIO(content)).read("word/document.xml")
    assert "<h1>#panic(&#34;no&#34;) &lt;b&gt;" in (tmp_path / "report.html").read_text(encoding="utf-8")

    # A brief that is as it was written is replaced, and one that has been edited is kept.
    edited = docx.Document(tmp_path / "brief.docx")
    edited.add_paragraph("The minister's own.")
    edited.save(tmp_path / "brief.docx")
    assert "brief-kept-1.docx" in command(capfd, "report", tmp_path, "--format", "brief", "--no-solve").err
    assert [path.name for path in tmp_path.glob("*kept*")] == ["brief-kept-1.docx"]
    assert "The minister's own." in text_in_word((tmp_path / "brief-kept-1.docx").read_bytes())
    assert "brief.pdf, brief.docx" in " ".join(results._save(tmp_path))


def test_type_shrinks_if_nothing_else_will_do(october):
    brief = october._in_brief(False)(ON_SCREEN)
    _, scale = pdf.fitted([replace(brief, answer=["A long finding. " * 400])])
    assert 0.5 < scale < 1


def test_letters_with_no_font_are_spelt_in_latin_ones():
    assert pdf.spellings("Карантин é \U00013000") == {"\U00013000": "A1"}


def test_the_ranking_is_solved_once_and_follows_the_closed_form(monkeypatch):
    results = epimacro.run(levels(strict=80, mild=10))
    assert "were not tried here" in words(on_paper(results)[0])

    brief, _ = on_paper(results, solve=True)
    # The gain is reward - 0.8 cost, which is nil at a cost of 1.25.
    assert "“strict” would no longer beat no policy if the cost of rules were 25% higher" in words(brief)
    assert brief.answer[2].endswith("but a different view of the cost of rules would change that.")
    assert brief.tables[1].data.to_numpy()[1:].tolist() == [
        ["Cost of rules", "50% lower", "strict"],
        ["Cost of rules", "twice as high", "None"],
        ["Reward", "3 times as high", "strict"],
    ]
    monkeypatch.setattr(toy.Economy, "evaluate", None)
    assert words(on_paper(results, solve=True)[0]) == words(brief)


def test_a_model_with_no_welfare_groups_or_country_says_what_it_cannot_tell():
    brief, _ = on_paper(epimacro.run(levels(strict=80) | {"parameters": {"has_welfare": False}}))
    assert brief.answer[2].endswith("so it cannot say which is best.")
    assert "cannot say who bears the costs" in words(brief)
    assert "Gain" not in brief.headline.data


def test_a_search_s_brief_has_the_winner_and_the_other_peak():
    brief, _ = on_paper(epimacro.optimize("toy", workers=1), solve=True)
    assert "The ranking on welfare" in words(brief)
    assert re.search(r"highest welfare, which weighs .* is this: level 79\.\d+\.$", brief.answer[1])
    assert "There is more than one good answer" in words(brief)


def test_a_search_s_finding_admits_that_a_policy_outside_it_does_better():
    results = epimacro.optimize(levels(strict=80) | {"search": {"level": [0, 77]}}, workers=1)
    assert on_paper(results)[0].answer[2].endswith("but “strict”, which lay outside the search, does better, at 0.20%.")


def test_a_policy_from_outside_the_search_is_not_passed_off_as_found():
    search = {"max_tests_per_1000": 20, "lockdown": "never"}
    results = epimacro.optimize({"preset": "occupations", "search": search}, workers=1)
    assert results._in_brief(False)(ON_SCREEN).answer[2].startswith("“Mass testing”, which lay outside the search,")


def test_a_decision_taken_midway_is_described_from_its_day(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "examples" / "sir")
    from epimacro_sir import Sir

    with toy.registered(Sir):
        brief, _ = on_paper(epimacro.optimize({"preset": "sir", "search": {"start": "2030-01-20"}}, workers=1))
    assert re.search(r"From 20 January 2030, up to \d+% of workplaces closed for", words(brief))


def test_notes_on_policies_that_are_not_shown_are_left_to_the_report():
    scenario = resolve(levels(**{"a, b": 1, "a": 2, "c: d": 3}) | {"caveats": ["Mind my_draft."]})
    notes = ["c: d: Hidden.", "a, b, c: d: Shared.", "Mind my_draft.", "a: Own."]
    worded = caveats(notes, scenario, labels_of(scenario), ["none", "a", "a, b"], 100)
    assert list(worded.values()) == ["Mind my_draft.", "a: Own.", "a, b: Shared."]


def test_a_scenario_s_title_is_saved_and_heads_the_report_and_the_brief(tmp_path):
    results = epimacro.load(epimacro.run(levels() | {"title": "Für den Minister"}).save(tmp_path))
    assert results.scenario["title"] == "Für den Minister"
    assert text_in_word(results.brief("docx"))[0] == "Für den Minister"
    assert "<h1>Für den Minister</h1>" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_the_report_opens_with_the_brief_and_folds_the_rest(october):
    opening, _, detail = october._report()["report.html"].decode().partition('<details class="fold">')
    assert "4.1 million" in opening
    assert "Support is the share" in opening
    assert all(f'id="{name}"' in detail and f'id="{name}"' not in opening for name in october.charts)


def test_bad_requests_are_refused_before_anything_is_written(october, capfd, tmp_path):
    saved("sweep", tmp_path)
    done = command(capfd, "report", tmp_path, "--format", "brief,excel")
    assert (done.status, "run, optimize and fit, and these come from sweep" in done.err) == (2, True)
    assert [path.name for path in tmp_path.iterdir()] == ["results.nc"]
    for arguments in (["word"], ["pdf", " "], ["pdf", "a\nb"], ["pdf", "x" * 201], ["pdf", 3]):
        with pytest.raises(InputError, match=r"^(format|title) "):
            october.brief(*arguments)
    with pytest.raises(InputError, match="is for the brief"):
        october.export(tmp_path, "excel", title="Mine")


@pytest.mark.parametrize(
    ("note", "text"),
    [
        ("It is not over. Set horizon_years to count more.", "It is not over."),
        ("Overload (overload_mortality) matters, in the draft.", "Overload matters, in the paper."),
        ("It kills 4,071,620, unlike “a_b. Draft”.", "It kills 4.1 million, unlike “a_b. Draft”."),
        ("parameters.r0 has no effect: it is replaced.", ""),
    ],
)
def test_notes_lose_their_advice_to_the_analyst(note, text):
    assert plain_note(note, {}) == text


@given(st.floats(0.1, 1e15))
def test_rounding_keeps_two_digits(value):
    number, _, word = about(value).replace(",", "").partition(" ")
    size = {"": 1, "million": 1e6, "billion": 1e9, "trillion": 1e12}[word]
    assert float(number) * size == pytest.approx(value, rel=0.05)
    assert len(number.replace(".", "").strip("0")) <= 2


@given(st.binary(), st.binary(min_size=1))
def test_any_edit_breaks_a_seal(content, edit):
    whole = sealed(content + BLANK)
    assert (is_sealed(whole), is_sealed(edit + whole), is_sealed(content)) == (True, False, False)
