"""Epidemics for tests."""

import datetime as dt

import numpy as np

from core.spread import Reports
from core.spread.reports import country_name

FIRST = dt.date(2021, 3, 1)


def day(number):
    """The date of day 1, 2, ..."""
    return FIRST + dt.timedelta(number - 1)


def reports(population=1e6, **counts):
    """`reports(ES=[1, 2, None])`: daily cases from `FIRST`."""
    names = {code: country_name(code) for code in counts}
    people = np.broadcast_to(np.array(population, float), len(counts))
    days = np.array(list(counts.values()), float).T
    return Reports("own", "cases", "file", FIRST, names, people, days)


def table(population=1_000_000, **cases):
    """The same as a plain table, with a tenth of the cases as deaths."""
    return "country,date,cases,deaths,population\n" + "".join(
        f"{code},{day(number)},{count},{count / 10},{population}\n"
        for code, counts in cases.items()
        for number, count in enumerate(counts, 1)
    )


def generated(k, start, population, days):
    """New counts by day and country, each of which solves new = (P − N) · K·N on its own day.

    The first row is `start`, which no equation explains.
    """
    path = [np.array(start, float)]
    for _ in range(days):
        now = path[-1]
        for _ in range(200):
            now = path[-1] + (population - now) * (k @ now)
        path.append(now)
    return np.diff(path, axis=0, prepend=0)
