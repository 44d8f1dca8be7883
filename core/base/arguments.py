"""Taking the arguments of public functions as people type them, or saying why not."""

import reprlib
from collections.abc import Collection
from contextlib import suppress
from typing import Any

from .errors import BadRequest
from .i18n import say


def wrong_argument(name: str, value: object, wanted: str) -> BadRequest:
    """`wanted` names a phrase under `argument`."""
    given = reprlib.repr(value)
    return BadRequest("error.argument", name=name, given=given, wanted=say(f"argument.{wanted}"))


def whole_number(name: str, value: Any) -> int:
    """From any kind of number that is whole, or from its digits."""
    with suppress(TypeError, ValueError, OverflowError):
        if not isinstance(value, bool) and int(value) == float(value):
            return int(value)
    raise wrong_argument(name, value, "whole_number")


def one_of(value: object, choices: Collection[str]) -> str:
    """The choice that a text stands for, in any case, and with `_` or spaces for hyphens."""
    if isinstance(value, str):
        wanted = value.strip().lower().replace("_", "-").replace(" ", "-")
        for choice in choices:
            if choice.lower() == wanted:
                return choice
    raise BadRequest("error.choice", text=value, choices=", ".join(choices))
