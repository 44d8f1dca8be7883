"""Which of a user's own regions is the whole of the others, and must not be added to them."""

import polars as pl

from .datasets import dataset_of
from .regions import says_community

Wholes = dict[str, tuple[str, ...]]
"""Each region that holds others, with those others."""

_TOLERANCE = 0.02
_FEWEST_PARTS = _FEWEST_PERIODS = 2


def wholes(counts: pl.DataFrame) -> Wholes:
    """By names and by figures. `counts` has a `count` for each `region` and `period`."""
    regions = counts["region"].unique().sort().cast(pl.String).to_list()
    found = _communities_with_provinces(regions)
    apart = dataset_of("any").summable([region for region in regions if region not in found])
    return found | _sums_of_the_rest(counts.filter(pl.col("region").is_in(apart)))


def _communities_with_provinces(names: list[str]) -> Wholes:
    """The Spanish communities that stand beside all of their provinces."""
    provinces, communities = dataset_of("province"), dataset_of("community")
    # `Valencia` is the province here, and `Comunidad de Madrid` is not.
    as_province = {name: provinces.code_of(name) for name in names if not says_community(name)}
    named = {code: name for name, code in as_province.items() if code}
    found = {}
    for name in names:
        parts = provinces.parts.get(communities.code_of(name) or "", ())
        if parts and not as_province.get(name) and named.keys() >= set(parts):
            found[name] = tuple(named[part] for part in parts)
    return found


def _sums_of_the_rest(counts: pl.DataFrame) -> Wholes:
    """The region, if any, that is within 2% of all the others in every period that they share."""
    regions = counts["region"].unique().sort().cast(pl.String).to_list()
    if len(regions) <= _FEWEST_PARTS:
        return {}
    count, rest = pl.col("count"), pl.col("rest")
    shared = counts.filter(pl.len().over("period") == len(regions))
    judged = (
        shared.with_columns(rest=count.sum().over("period") - count)
        .group_by("region")
        .agg(close=((count - rest).abs() <= _TOLERANCE * rest).all(), periods=(rest > 0).sum())
        .filter("close", pl.col("periods") >= _FEWEST_PERIODS)
    )
    if judged.height != 1:  # two equal regions beside empty ones are not each other's whole
        return {}
    whole = judged["region"].item()
    return {whole: tuple(region for region in regions if region != whole)}
