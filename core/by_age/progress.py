"""How a long computation lets its caller show progress."""

from collections.abc import Callable, Iterable, Sequence

from ..domain.selection import Selection

Tracker = Callable[[Sequence[Selection]], Iterable[Selection]]
"""Yields the selections to work through one by one, as `iter` does, and may show how far it is."""
