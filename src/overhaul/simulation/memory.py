"""Runs that were made once need not be made again: a run depends on the model, the seed and its number."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from overhaul.arrays import Floats

_MEMORY: ContextVar[dict[bytes, list[Floats]] | None] = ContextVar("memory", default=None)


@contextmanager
def remembering() -> Iterator[None]:
    """Within this, `sample` keeps each model's runs from number 0 on, and adds only those that it lacks."""
    token = _MEMORY.set({})
    try:
        yield
    finally:
        _MEMORY.reset(token)


def batches_so_far(fingerprint: bytes) -> list[Floats]:
    """The results of this model's first runs, in order. What is appended is remembered."""
    memory = _MEMORY.get()
    return [] if memory is None else memory.setdefault(fingerprint, [])
