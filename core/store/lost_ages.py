"""The warning on an import whose totals withdraw the ages that were stored beneath them."""

from ..base.i18n import Text, say, warning
from ..base.settings import program
from ..domain.datasets import DATASETS
from ..domain.temperature_areas import first_few
from ..domain.weeks import Week
from .queries import Connection, fetch, sql


def lost_ages(connection: Connection, import_id: int) -> list[Text]:
    """A warning for each dataset and measure that has weeks or dates left without any age group."""
    warnings: list[Text] = []
    for row in fetch(connection, sql("store/lost_ages"), id=import_id).iter_rows(named=True):
        declared, measure = DATASETS[row["dataset"]], row["measure"]
        first, last = (
            Week.of(row[end]) if measure == "deaths" else row[end] for end in ("first", "last")
        )
        way_out = "merging.import_apart" if declared.level != "any" else "merging.rename_region"
        warnings.append(
            warning(
                f"merging.lost_ages_{measure}",
                regions=first_few([declared.region_name(code) for code in row["regions"]]),
                when=first if first == last else say("merging.weeks", first=first, last=last),
                count=row["periods"],
                program=program(),
                way_out=say(way_out),
            )
        )
    return warnings
