"""Calls to vl-convert, here or in a process of their own.

Its JavaScript engine takes 100 MB or more and never returns them, unless its process ends.
"""

import json
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from ..base.errors import Failure
from ..base.memory import make_expendable

_SECONDS = 60
_PROGRAM = """
import json, sys, vl_convert
made = getattr(vl_convert, sys.argv[1])(sys.stdin.buffer.read().decode(), **json.loads(sys.argv[2]))
sys.stdout.buffer.write(made.encode() if isinstance(made, str) else made)
"""
_apart = ContextVar("apart", default=False)


@contextmanager
def converting_apart() -> Iterator[None]:
    """Within the block, each conversion has its own process, at the cost of about a second."""
    before = _apart.set(True)
    try:
        yield
    finally:
        _apart.reset(before)


def convert(function: str, source: str, **options: object) -> bytes:
    """What vl-convert's function of this name makes of a text."""
    if _apart.get():
        return _in_a_child(function, source, options)
    import vl_convert

    made: str | bytes = getattr(vl_convert, function)(source, **options)
    return made.encode() if isinstance(made, str) else made


def _in_a_child(function: str, source: str, options: dict[str, object]) -> bytes:
    with subprocess.Popen(
        [sys.executable, "-P", "-c", _PROGRAM, function, json.dumps(options)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
    ) as child:
        make_expendable(child.pid)
        try:
            made, _ = child.communicate(source.encode(), _SECONDS)
        except subprocess.TimeoutExpired as error:
            child.kill()
            raise Failure("visitors.not_drawn") from error
    if child.returncode:
        raise Failure("visitors.not_drawn")
    return made
