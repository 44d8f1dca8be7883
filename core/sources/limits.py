"""How large a file may be. Eurostat's largest table of ours is about 120 MB as TSV."""

from ..base.errors import MonitorError

LIMITS = {
    "size": 500_000_000,
    "unpacked": 1_000_000_000,
    "rows": 20_000_000,
    "cells": 200_000_000,
    "files": 2_000,
    "regions": 5_000,
}


def check(what: str, amount: int) -> None:
    limit = LIMITS[what]
    if amount > limit:
        raise MonitorError(f"file.limit.{what}", limit=limit, megabytes=limit / 1e6)
