"""Random imports, updates and rollbacks, against a model of what each figure should be.

The model knows the true deaths of each sex in four age groups. A release changes some of them by
far more than the allowance, or none, and publishes those in any bands, with or without totals.

A second model has only the newest whole table of Eurostat and of INE, for the early count.
"""

import random
from copy import deepcopy
from itertools import combinations, pairwise, product

import polars as pl
import pytest

from core.base.errors import MonitorError
from core.domain.ages import Band, standard_weight
from core.domain.batch import DEATHS, Batch, conform
from core.domain.regions import communities
from core.domain.selection import Selection
from core.indicators import weekly_series
from core.store import open_store
from core.store.merge import save
from core.store.rollback import roll_back
from tests.samples import steady_population

CUTS = (0, 15, 65, 85, 1000)
SPANS = list(combinations(CUTS, 2))
WEEKS = range(1, 53)
PEOPLE = 1_000_000  # of each sex in each age group


def atoms(sex, start, end):
    sexes = "MF" if sex == "T" else sex
    return frozenset(product(sexes, (age for age in CUTS if start <= age < end)))


class WeekModel:
    def __init__(self, chance):
        self.truth = {atom: chance.randint(100, 200) for atom in atoms("T", 0, 1000)}
        self.cells = {}  # the atoms that a stored cell counts, and its source

    def knows(self, wanted, cells=None):
        """Whether stored cells make up exactly these atoms."""
        cells = self.cells if cells is None else cells
        parts = (cell for cell in cells if cell <= wanted and min(wanted) in cell)
        return not wanted or any(self.knows(wanted - cell, cells) for cell in parts)

    def deaths(self, *people):
        wanted = atoms(*people)
        return sum(self.truth[atom] for atom in wanted) if self.knows(wanted) else None

    def standardised_rates(self, sex):
        """On the finest bands that are known. Two sets can be equally fine."""
        for count in (3, 2, 1):
            sets = [list(pairwise((0, *inner, 1000))) for inner in combinations(CUTS[1:-1], count)]
            if known := [one for one in sets if all(self.deaths(sex, *span) for span in one)]:
                return [sum(self._weighted_rate(sex, *span) for span in one) for one in known]
        return [None]

    def _weighted_rate(self, sex, start, end):
        person_years = PEOPLE * len(atoms(sex, start, end)) * 7 / 365.25
        return standard_weight(Band(start, end - 1)) * self.deaths(sex, start, end) / person_years

    def release(self, chance, source, is_update):
        """Publish some cells, and return them with their counts."""
        whole = ("T", 0, 1000)
        people = chance.choice([whole, (chance.choice("TMF"), *chance.choice(SPANS))])
        firmer = {"eurostat"} if is_update else {"eurostat", "file"}
        holding = [cell for cell, by in self.cells.items() if source == "ine" and by in firmer]
        if holding:  # estimates change nothing in a week that firm figures cover
            covered = self.knows(atoms(*whole), holding)
            wild = {cell: 10**7 * len(atoms(*cell)) for cell in view(chance, *whole)}
            return wild if covered else {}
        touched = atoms(*people)
        apart = [cell for cell in self.cells if not cell & touched]
        # A change is made only where the older cells on it could be shown to be wrong.
        provable = all(
            self.knows(touched)
            if cell <= touched
            else touched < cell and self.knows(cell - touched, apart)
            for cell in self.cells
            if cell & touched
        )
        if provable and chance.random() < 0.7:
            rise = sum(self.truth.values()) // 10
            self.truth.update({atom: self.truth[atom] + rise for atom in touched})
            self.cells = {cell: self.cells[cell] for cell in apart}
        published = view(chance, *people)
        self.cells |= {atoms(*cell): source for cell in published}
        return {cell: sum(self.truth[atom] for atom in atoms(*cell)) for cell in published}


def view(chance, sex, start, end):
    """Cells that make up these people, in any bands and sexes, and perhaps their totals."""
    cells = set()
    for one in chance.choice(["T", "MF", "MFT"]) if sex == "T" else sex:
        inner = [age for age in CUTS if start < age < end and chance.random() < 0.7]
        cells |= {(one, *span) for span in pairwise((start, *inner, end))}
        if chance.random() < 0.4:
            cells.add((one, start, end))
    return sorted(cells)


def series(store, name, selection):
    try:
        return dict(weekly_series(store, name, selection).select("week", "value").rows())
    except MonitorError:
        return {}


@pytest.mark.parametrize("seed", [1, pytest.param(2, marks=pytest.mark.thorough)])
def test_every_figure_follows_the_newest_data(seed, load, store_path):
    chance = random.Random(seed)
    bands = [str(Band(start, end - 1)) for start, end in pairwise(CUTS)]
    people = steady_population(
        {("ES30", f"{sex},{band}"): PEOPLE for sex in "MF" for band in bands}
    )
    load(people.replace("region,age", "region,sex,age"))
    model = {week: WeekModel(chance) for week in WEEKS}
    previous = None
    steps = [*product(["file", "eurostat", "ine"], ["import"]), ("eurostat", "update")]
    steps = [*steps, *steps, ("ine", "update"), (None, "rollback"), (None, "rollback")]
    for source, kind in [
        ("file", "import"),
        ("eurostat", "import"),
        *chance.sample(steps, len(steps)),
    ]:
        if kind == "rollback":
            roll_back(store_path)
            model, previous = previous, model
        else:
            before = deepcopy(model)
            rows = [
                ("spain", "ES30", sex, start, end - 1, 2019, week, count, source == "ine")
                for week in chance.sample(WEEKS, 35)
                for (sex, start, end), count in model[week]
                .release(chance, source, kind == "update")
                .items()
            ]
            columns = [*DEATHS.names()[:8], "estimated"]
            deaths = conform(pl.DataFrame(rows, columns, orient="row"), DEATHS, source=source)
            if save(store_path, [Batch("", deaths)], origin="", kind=kind).changed:
                previous = before
        store = open_store()
        for sex, (start, end) in product("TMF", SPANS):
            found = series(store, "deaths", Selection(sex=sex, ages=[Band(start, end - 1)]))
            expected = {week: model[week].deaths(sex, start, end) for week in WEEKS}
            assert {week: found.get(week) for week in WEEKS} == expected, (
                source,
                kind,
                sex,
                start,
                end,
            )
        for sex in "TM":
            found = series(store, "standardised-rate", Selection(sex=sex))
            for week in WEEKS:
                assert pytest.approx(found.get(week)) in model[week].standardised_rates(sex)


class RegionModel:
    """Its figures follow from each provider's newest table, whatever came before."""

    def __init__(self, chance):
        self.last = {"eurostat": chance.randint(6, 10), "ine": chance.randint(7, 17)}
        self.final_until = 0
        self.ine_has_ages = chance.random() < 0.5
        self.tables = {"eurostat": {}, "ine": {}}  # a figure and its marks, by week and ages

    def release(self, chance, source):
        """The same table again, or one that revises every week and may go further."""
        if not self.tables[source] or chance.random() < 0.7:
            self.last[source] += chance.randint(0, 3)
            if source == "eurostat":
                self.final_until = max(self.final_until, self.last[source] - chance.randint(0, 9))
            self.tables[source] = dict(self._cells(chance, source))
        return self.tables[source]

    def _cells(self, chance, source):
        for week in range(1, self.last[source] + 1):
            young, old = chance.randint(100, 200), chance.randint(500, 900)
            marks = (source == "eurostat" and week > self.final_until, source == "ine")
            yield (week, (0, 999)), (young + old, *marks)
            if source == "eurostat" or self.ine_has_ages:
                yield (week, (0, 64)), (young, *marks)
                yield (week, (65, 999)), (old, *marks)

    def early_weeks(self):
        last = self.last["eurostat"]
        if not all(self.tables.values()) or self.last["ine"] < last + 4:
            return range(0)
        return range(max(last - 4, self.final_until) + 1, last + 1)

    def figures(self):
        eurostat, ine = self.tables.values()
        return ine | eurostat | {cell: ine[cell] for cell in ine if cell[0] in self.early_weeks()}


@pytest.mark.parametrize("seed", [1])
@pytest.mark.thorough  # test_early_count.py has fixed cases of this
def test_ine_wins_eurostats_early_count_whatever_the_order(seed, store_path):
    """Each step leaves out some regions, so that they meet the providers in different orders."""
    chance = random.Random(seed)
    versions = [{region: RegionModel(chance) for region in communities()}]  # the current one last
    early_weeks_seen = set()
    steps = [*product([["eurostat"], ["ine"], ["eurostat", "ine"]], ["import", "update"])]
    steps = [*steps, (["ine"], "import"), ([], "rollback")]
    for sources, kind in [(["eurostat"], "import"), (["ine"], "update"), *chance.sample(steps, 8)]:
        if kind == "rollback":
            roll_back(store_path)
            versions.reverse()
        else:
            model = deepcopy(versions[-1])
            rows = [
                ("spain", region, "T", *ages, 2019, week, count, source, *marks)
                for source in sources
                for region in chance.sample(sorted(model), 12)
                for (week, ages), (count, *marks) in model[region].release(chance, source).items()
            ]
            deaths = pl.DataFrame(rows, DEATHS, orient="row")
            assert save(store_path, [Batch("", deaths)], origin="", kind=kind).changed
            versions = [versions[-1], model]
        model = versions[-1]
        found = {}
        for ages in [(0, 999), (65, 999)]:
            selection = Selection(ages=[Band(*ages)], by_region=True)
            rows = weekly_series(open_store(), "deaths", selection).drop_nulls("value")
            columns = rows.select("region", "week", "value", "provisional", "estimated")
            found |= {(region, week, ages): tuple(rest) for region, week, *rest in columns.rows()}
        assert found == {
            (region, week, ages): figure
            for region, one in model.items()
            for (week, ages), figure in one.figures().items()
            if ages != (0, 64)
        }, (sources, kind)
        early_weeks_seen |= {(len(one.early_weeks()), one.ine_has_ages) for one in model.values()}
    assert early_weeks_seen >= set(product([0, 4], [True, False]))
