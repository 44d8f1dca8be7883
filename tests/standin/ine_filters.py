"""The values that INE's `tv=VARIABLE:VALUE` can choose."""

import polars as pl

from core.domain.regions import reference_table

_PEOPLE = {
    "356:15668": pl.col("age") == "TOTAL",
    "18:451": pl.col("sex") == "T",
    "18:452": pl.col("sex") == "M",
    "18:453": pl.col("sex") == "F",
}


def conditions(pairs, **table_has):
    """One for each variable, which any of its values meets."""
    by_variable = {}
    for pair in pairs:
        by_variable.setdefault(pair.partition(":")[0], []).append(_rows_of(pair, **table_has))
    return [pl.any_horizontal(values) for values in by_variable.values()]


def _rows_of(pair, *, provinces, people):
    """The rows that one filter chooses. A variable or value that the table lacks chooses none."""
    if people and pair in _PEOPLE:
        return _PEOPLE[pair]
    name, filter_of = ("provinces", _province) if provinces else ("communities", _community)
    regions = [row["region"] for row in reference_table(name) if filter_of(int(row["ine"])) == pair]
    return pl.col("region").is_in(pl.Series(regions, dtype=pl.String).implode())


def _community(code):
    ceuta_and_melilla = {18: 9015, 19: 8995}
    return f"70:{ceuta_and_melilla.get(code, 8996 + code)}"


def _province(code):
    ourense = 32
    return f"115:{53 if code == ourense else code + (code < ourense)}"
