"""Tables lose no row and no digit, on a LaTeX page or in a terminal of any width."""

import io
import lzma
import re
import sys

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rich.cells import cell_len
from rich.console import Console
from support import ROOT, typeset

import epimacro
from epimacro.cli.terminal import print_table
from epimacro.exhibits import Table
from epimacro.report.latex import latex_table


def numbered(names, columns):
    """A table, and its numbers as text. No two are the same."""
    numbers = [[5_097_766 + 1000 * row + column for row in range(len(names))] for column in range(columns)]
    data = {"Policy": names} | {f"Fiscal cost {at} (BRL million)": each for at, each in enumerate(numbers)}
    return Table("t", "Title", pd.DataFrame(data)), [f"{number:,}" for each in numbers for number in each]


def written(folder, table, notes=()):
    (folder / "table.tex").write_text(latex_table(table, notes), encoding="utf-8")
    return [folder / "table.tex"]


def test_every_table_of_every_command_and_model_fits_the_page(tmp_path):
    tables = []
    for folder in (ROOT / "tests" / "saved" / "format-1").iterdir():
        (tmp_path / "results.nc").write_bytes(lzma.decompress((folder / "results.nc.xz").read_bytes()))
        tables += epimacro.load(tmp_path).export(tmp_path / folder.name, "latex")
    assert len(re.findall(r"Table \d+:", typeset(tables))) == len(tables)


@pytest.mark.parametrize("size", [10, 12])
def test_a_wide_and_long_table_keeps_every_number_and_word(tmp_path, size):
    table, numbers = numbered(["W" * 60, "essay " * 900, *(f"policy {row}" for row in range(100))], 14)
    text = typeset(written(tmp_path, table, ["caveat " * 900]), size)
    assert set(numbers) <= set(text.split())
    assert text.count("caveat") == 900
    assert text.count("essay") % 900 == 0 < text.count("essay")


def test_what_pdflatex_has_no_font_for_is_spelt_out(tmp_path):
    text = typeset(written(tmp_path, numbered(["age ≥ 65", "Карантин", "封城", "a--b"], 1)[0]))
    assert all(word in text for word in ("≥", "Karantin", "FengCheng", "a--b"))


def test_any_character_compiles(tmp_path):
    letters = [chr(code) for code in (*range(32, 0x600), *range(0x1E00, 0x2300), *range(0x2300, sys.maxunicode, 499))]
    letters = [letter for letter in letters if not "\ud800" <= letter <= "\udfff"]
    table, numbers = numbered(["".join(letters[at : at + 40]) for at in range(0, len(letters), 40)], 1)
    assert set(numbers) <= set(typeset(written(tmp_path, table)).split())


def printed(table, width, is_terminal=True):
    screen = Console(file=io.StringIO(), width=width, force_terminal=is_terminal, color_system=None, markup=False)
    print_table(table, screen)
    return screen.file.getvalue()


@settings(max_examples=60)
@given(
    st.lists(st.text("ab 封-", min_size=1, max_size=60), min_size=1, max_size=3),
    st.integers(1, 16),
    st.integers(12, 160),
)
def test_a_terminal_never_cuts_a_digit(names, columns, width):
    table, numbers = numbered(names, columns)
    text = printed(table, width)
    assert set(numbers) <= set(text.split())
    assert max(map(cell_len, text.splitlines())) <= width


def test_each_part_of_a_split_table_names_its_rows_whole():
    table, _ = numbered(["none", "circuit-breaker"], 9)
    assert printed(table, 70).count("circuit-breaker") == 3
    assert printed(table, 70, is_terminal=False).count("circuit-breaker") == 1
