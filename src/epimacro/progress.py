"""Progress messages. Any layer may send them; only the command line listens."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Protocol


class Listener(Protocol):
    def step(self, text: str) -> None:
        """A new stage of the work has begun."""

    def aside(self, text: str) -> None:
        """Something explains why the current stage is slow."""

    def count(self, done: int, total: int) -> None:
        """The current stage has finished `done` of `total` pieces."""


_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


@contextmanager
def sent_to(listener: Listener | None) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def step(text: str) -> None:
    if listener := _listener.get():
        listener.step(text)


def aside(text: str) -> None:
    if listener := _listener.get():
        listener.aside(text)


def count(done: int, total: int) -> None:
    if listener := _listener.get():
        listener.count(done, total)
