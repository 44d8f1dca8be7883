"""A made-up epidemic, for the page to show before it has real data.

It crosses real borders, but its populations and counts are random. Its waves come and go, as the
model's cannot, so that the simulation does not flatter the model.
"""

import datetime as dt
from functools import cache

import numpy as np

from ..domain.regions import reference_table
from .borders import links
from .reports import Reports, country_name

SEED = 2020
FIRST = dt.date(2025, 1, 1)
DAYS = 150
_RECOVERY = 0.12
_FATALITY, _DAYS_TO_DEATH = 0.015, 10


@cache
def simulated_reports(measure: str = "cases") -> Reports:
    rows = reference_table("countries")
    codes = [row["iso2"] for row in rows if row["latitude"] and row["iso2"] != "AQ"]
    chance = np.random.default_rng(SEED)
    borders = links(codes, None) & ~np.eye(len(codes), dtype=bool)
    size = chance.lognormal(14.5, 0.6, len(codes)) * (1 + borders.sum(axis=1)) ** 1.4
    population = size.round(-3)
    strength, period, delay = chance.uniform([0.07, 24, 0], [0.11, 32, 12], (len(codes), 3)).T
    infectious, susceptible = np.zeros(len(codes)), population.copy()
    cases = np.zeros((DAYS, len(codes)))
    for day in range(DAYS):
        contacts = _RECOVERY + 0.045 + strength * np.cos((day - delay) / period)
        arrivals = 0.004 * borders @ infectious + 0.3
        expected = (contacts * infectious + arrivals) * susceptible / population
        cases[day] = chance.poisson(expected * chance.gamma(40, 1 / 40, len(codes)))
        infectious += cases[day] - _RECOVERY * infectious
        susceptible -= cases[day]
    deaths = np.zeros_like(cases)
    deaths[_DAYS_TO_DEATH:] = chance.binomial(cases[:-_DAYS_TO_DEATH].astype(int), _FATALITY)
    names = {code: country_name(code) for code in codes}
    counts = {"cases": cases, "deaths": deaths}[measure]
    return Reports("simulation", measure, "simulation", FIRST, names, population, counts)
