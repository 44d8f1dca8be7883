import polars as pl

from core.domain.columns import SOURCES, WEEK, YEAR_LIST, public_table, reference_column


def test_a_public_table_writes_weeks_years_and_sources_as_text():
    fits = [
        (frozenset({2010, 2015, 2016}),),
        (frozenset(range(2009, 2019)), frozenset(range(2010, 2020))),
        (frozenset(),),
    ]
    rows = pl.DataFrame(
        [
            reference_column(fits),
            pl.Series("peak", [{"year": 2020, "week": 4}, None, {"year": 2020, "week": 53}], WEEK),
            pl.Series("fit_years", [[2011, 2012], [2014], None], YEAR_LIST),
            pl.Series("source", [["eurostat", "ine"], None, ["file"]], SOURCES),
            pl.Series("deaths", [1, 2, 3]),
        ]
    )
    assert public_table(rows).rows() == [
        ("2010,2015-2016", "2020-W04", "2011-2012", "eurostat+ine", 1),
        ("2009-2018; 2010-2019", None, "2014", None, 2),
        (None, "2020-W53", None, "file", 3),
    ]
    assert public_table(rows.clear()).schema == public_table(rows).schema
