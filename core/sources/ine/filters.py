"""INE's `tv=VARIABLE:VALUE` filters, which split a request that it refuses for its volume."""

from ...domain.datasets import DATASETS, Feed

Filters = tuple[str, ...]

ALL_AGES, BOTH_SEXES = "356:15668", "18:451"
_SEXES = (BOTH_SEXES, "18:452", "18:453")
# INE's own numbers for the places. Each reply names its place, so their order does not matter.
_PLACES = {
    "community": tuple(f"70:{number}" for number in (*range(8997, 9014), 9015, 8995)),
    "province": tuple(f"115:{number}" for number in range(2, 54)),
}


def places(feed: Feed) -> Filters:
    """One filter for each of the table's communities or provinces."""
    return _PLACES[DATASETS[feed.dataset].level]


def names_a_place(feed: Feed, filters: Filters) -> bool:
    return not set(filters).isdisjoint(places(feed))


def narrower(feed: Feed, filters: Filters) -> list[Filters]:
    """Filters that together select the same series: by sex, then by place, and then none."""
    if names_a_place(feed, filters):
        return []
    has_sexes_to_split = not feed.totals_only and set(filters).isdisjoint(_SEXES)
    return [(*filters, one) for one in (_SEXES if has_sexes_to_split else places(feed))]
