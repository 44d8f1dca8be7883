"""The commands that would read a refused file, found by trying the choices that it leaves open."""

import os
import re
import shlex
import time
from collections.abc import Callable
from pathlib import Path

from ..base.errors import BadRequest
from ..base.settings import program
from ..domain.stated_reading import IGNORE, OF_ROWS_TOGETHER, PLACE_TO_NAME, StatedReading
from ..sources.parsing.faults import Unclear

_LARGEST_TRIED = 5_000_000
"""Bytes. Each try reads the file anew, which for a larger one would keep its user waiting."""
_MOST_TRIES = 24
_LONGEST_SECONDS = 30  # a small file may unpack to a large one
_MOST_SHOWN = 12


def import_command(names: list[str], dataset: str | None, reading: StatedReading) -> str:
    """Quoted for this system's shell, so that it can be pasted whatever the headers hold."""
    paths = [f"./{name}" if name.startswith("-") else name for name in names]
    flags = [*([("--dataset", dataset)] if dataset else []), *reading.flags]
    words = ["import", *paths, *(word for flag in flags for word in flag)]
    quote = quoted_for_windows if os.name == "nt" else shlex.quote
    return " ".join([program(), *map(quote, words)])


def quoted_for_windows(word: str) -> str:
    """In double quotes, within which `<`, `&` and `|` mean nothing to its command prompt."""
    if re.fullmatch(r"[\w=.:/\\-]+", word):
        return word
    # Backslashes count double before a quote.
    escaped = re.sub(r'(\\+)(?="|$)', r"\1\1", word).replace('"', '""')
    return f'"{escaped}"'


def with_commands(
    refusal: Unclear,
    file: Path,
    dataset: str | None,
    reading: StatedReading,
    read: Callable[[StatedReading], object],
) -> BadRequest:
    """The refusal, and below it a command for each reading that its choices lead to."""
    offered = [reading.amended(choice) for choice in refusal.choices]
    is_tried = file.stat().st_size <= _LARGEST_TRIED
    found, unfinished = _tried(offered, read) if is_tried else ([], [])
    readings = (found or unfinished or offered)[:_MOST_SHOWN]
    if not readings:
        return refusal
    commands = "\n".join(f"  {import_command([str(file)], dataset, one)}" for one in readings)
    key = "stated.advice.reads" if found else "stated.advice.goes_on"
    advice = BadRequest(key, refusal=refusal.text, commands=commands, count=len(readings))
    if any(one.setting("region") == PLACE_TO_NAME.setting("region") for one in readings):
        return BadRequest("stated.advice.name", advice=advice.text)
    return advice


def _tried(
    readings: list[StatedReading], read: Callable[[StatedReading], object]
) -> tuple[list[StatedReading], list[StatedReading]]:
    """Those that read the file, completed by the choices that each meets; and the unfinished."""
    waiting = readings[::-1]
    found: list[StatedReading] = []
    unfinished: list[StatedReading] = []
    tried: set[StatedReading] = set()
    deadline = time.monotonic() + _LONGEST_SECONDS
    while waiting and len(tried) < _MOST_TRIES and time.monotonic() < deadline:
        if (reading := waiting.pop()) in tried:
            continue
        tried.add(reading)
        try:
            read(reading)
        except Unclear as refusal:
            if any(map(_needs_its_reason, refusal.choices)):
                unfinished.append(reading)
            else:
                waiting += [reading.amended(choice) for choice in reversed(refusal.choices)]
        except BadRequest:
            continue  # a choice that is wrong for this file
        else:
            found.append(reading)
    # To show only the readings that go through would favour one that evades a doubt.
    return ([], [*unfinished, *found]) if unfinished else (found, [])


def _needs_its_reason(choice: StatedReading) -> bool:
    """Whether a choice sets aside a doubt, and so is offered only below the message on it."""
    is_of_rows = any(name in OF_ROWS_TOGETHER for name, _ in choice.settings)
    return is_of_rows or IGNORE in dict(choice.columns)
