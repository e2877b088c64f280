"""The kernel cache is never stale and never in the way, and numba's internals still do what we lean on."""

import importlib
import pkgutil
import re
import sys
import typing
from pathlib import Path

import numba
import numpy as np
import pytest

import epimacro
from epimacro.numerics.jit import formula, inner, kernel
from epimacro.numerics.powers import power

SOURCES = {
    "constants": """
from typing import NamedTuple
import numpy as np
RATE, TABLE, UNUSED = 2.0, np.array([10.0]), 1
OFFSET = 100.0
class Pair(NamedTuple):
    first: float
    second: float
""",
    "callee": """
from epimacro.numerics.jit import formula
from toy_constants import RATE
@formula
def scaled(x, extra=0.0):
    return RATE * x + extra
""",
    "caller": """
from epimacro.numerics.jit import kernel
import toy_callee, toy_constants
from toy_constants import TABLE
@kernel
def answer(pair):
    return toy_callee.scaled(pair.first) + TABLE[0] + toy_constants.OFFSET
""",
}


class Toy:
    """A kernel that is spread over three modules, and loaded afresh as if by a new process."""

    def __init__(self, folder):
        self.source, self.cache = folder / "source", folder / "cache"
        self.source.mkdir()
        for name, text in SOURCES.items():
            (self.source / f"toy_{name}.py").write_text(text)

    def edit(self, name, old, new):
        path = self.source / f"toy_{name}.py"
        assert old in path.read_text()
        path.write_text(path.read_text().replace(old, new))

    def forget(self):
        for name in SOURCES:
            sys.modules.pop(f"toy_{name}", None)

    def load(self):
        self.forget()
        return importlib.import_module("toy_caller")

    def run(self):
        """The answer, and whether it took compiling."""
        caller = self.load()
        return caller.answer(caller.toy_constants.Pair(1.0, 5.0)), not caller.answer.stats.cache_hits


@pytest.fixture
def toy(tmp_path, monkeypatch):
    toy = Toy(tmp_path)
    monkeypatch.syspath_prepend(toy.source)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setenv("EPIMACRO_CACHE", str(toy.cache))
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    yield toy
    toy.forget()


@pytest.mark.parametrize(
    ("module", "old", "new", "expected"),
    [
        ("constants", "2.0,", "3.0,", 113),
        ("constants", "[10.0]", "[20.0]", 122),
        ("constants", "100.0", "200.0", 212),
        ("constants", "first: float\n    second", "second: float\n    first", 120),
        ("callee", "RATE * x", "RATE + x", 113),
        ("callee", "extra=0.0", "extra=4.0", 116),
    ],
)
def test_an_edit_to_anything_that_a_kernel_uses_recompiles_it(toy, module, old, new, expected):
    assert toy.run() == (112, True)
    toy.edit(module, old, new)
    assert toy.run() == (expected, True)


def test_other_edits_do_not(toy):
    toy.run()
    toy.edit("constants", "), 1", "), 2")
    toy.edit("callee", "@formula", "# A comment.\n@formula")
    assert toy.run() == (112, False)


def test_a_constant_changed_while_python_runs_poisons_nothing(toy):
    caller = toy.load()
    caller.toy_callee.scaled.for_kernels.compile((numba.float64, numba.types.Omitted(0.0)))
    caller.toy_callee.RATE = 3.0
    assert caller.answer(caller.toy_constants.Pair(1.0, 5.0)) == 112
    toy.edit("constants", "2.0,", "3.0,")
    assert toy.run() == (113, True)


@pytest.mark.parametrize(
    "damage", [lambda _: b"", lambda code: code[:-9], lambda code: code[:999] + bytes([code[999] ^ 1]) + code[1000:]]
)
def test_a_damaged_entry_is_compiled_afresh_and_mended(toy, damage):
    toy.run()
    (entry,) = toy.cache.glob("*/*")
    entry.write_bytes(damage(entry.read_bytes()))
    assert [toy.run(), toy.run()] == [(112, True), (112, False)]


def test_a_cache_that_cannot_be_written_leaves_the_source_alone(toy):
    toy.cache.write_text("A file, where the folder should be.")
    assert toy.run() == (112, True)
    assert len(list(toy.source.iterdir())) == len(SOURCES)


def test_a_full_disk_leaves_nothing_half_written(toy, monkeypatch):
    def fill(path, content):
        path.touch()
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", fill)
    assert toy.run() == (112, True)
    assert not list(toy.cache.glob("*/*"))


@formula
def _row(table, index=1):
    return table[index], 2.0


@inner
def _double(source, target):
    for i in range(len(source)):
        target[i] = 2 * source[i]


def test_python_can_call_what_kernels_inline():
    assert power(2.0, exponent=10.0) == pytest.approx(1024)
    assert _row(np.eye(2))[0].tolist() == [0, 1]
    values = np.arange(3.0)
    _double(values, values)
    assert values.tolist() == [0, 2, 4]


def test_no_kernel_returns_an_array():
    """Without reference counts, it could not hand one to Python."""
    names = [each.name for each in pkgutil.walk_packages(epimacro.__path__, "epimacro.") if "__main__" not in each.name]
    found = {id(each): each for name in names for each in vars(importlib.import_module(name)).values()}.values()
    kernels = [each for each in found if "CPUDispatcher" in str(type(each)) and "_nrt" in each.targetoptions]
    assert len(kernels) > 10
    assert not [each for each in kernels if "ndarray" in str(typing.get_type_hints(each.py_func)["return"]).lower()]


def test_the_private_options_still_have_their_effect(toy):
    @kernel
    def first_row(table, target):
        _double(table[0], target)

    first_row(np.ones((2, 3)), np.empty(3))
    (outer,), (inlined,) = first_row.inspect_llvm().values(), _double.for_kernels.inspect_llvm().values()
    assert "NRT_" not in outer and "cfunc." not in outer
    assert "cpython" not in inlined
    assert re.search(r"noalias[^,]*%arg\.target\.4", inlined)
