"""What a download keeps beside the store, so that the next one can go on from there."""

import shutil
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

import polars as pl

from ....base.errors import Failure
from ....sources.weather.allowance import Allowance, Charge
from ....sources.weather.capitals import Capital, capitals
from ....sources.weather.service import Series
from .. import journal

_CALLS = "weather-calls"
_IN_GMT = {"timezone": "GMT"}  # in a file's metadata. One without it has days of Madrid's time


def keep(store: Path, capital: Capital, days: pl.DataFrame) -> None:
    """A place's whole series waits here until all have arrived."""
    file = _file(store, capital)
    try:
        file.parent.mkdir(exist_ok=True)
        days.write_parquet(draft := file.with_suffix(".draft"), metadata=_IN_GMT)
        draft.replace(file)
    except (OSError, pl.exceptions.PolarsError) as error:
        raise Failure("error.store_write", path=store, cause=error) from error


def kept(store: Path) -> Series:
    found = {}
    for capital in capitals():
        with suppress(OSError, pl.exceptions.PolarsError):  # then it is fetched again
            content = _file(store, capital).read_bytes()
            if pl.read_parquet_metadata(content).items() >= _IN_GMT.items():
                found[capital] = pl.read_parquet(content)
    return found


def discard(store: Path) -> None:
    shutil.rmtree(_folder(store), ignore_errors=True)


def allowance(store: Path, on_wait: Callable[[], None]) -> Allowance:
    """One that counts the calls of earlier runs too."""
    charges = []
    with suppress(TypeError, ValueError):
        charges = [Charge(float(at), float(calls)) for at, calls in journal.read(store, _CALLS)]
    return Allowance(charges, partial(journal.write, store, _CALLS), on_wait)


def _folder(store: Path) -> Path:
    return Path(f"{store}.weather")


def _file(store: Path, capital: Capital) -> Path:
    return _folder(store) / f"{capital.province}.parquet"
