"""Which program and which data a figure came from, so that it can be cited and reproduced."""

import datetime as dt

from ..base.i18n import Translator
from ..base.settings import VERSION
from ..domain.source_names import source_name
from ..query.catalog import Dataset


def edition(t: Translator, last_day: dt.date | None = None, stored: dt.date | None = None) -> str:
    """The program's version, the last day with data, and the day on which those were stored."""
    key = "version" if last_day is None else "reach" if stored is None else "stored"
    return t(f"edition.{key}", version=VERSION, last=last_day, stored=stored)


def citation(t: Translator, data: Dataset, stored: dt.date | None) -> str:
    """How to cite the program together with a dataset, which was `stored` on that day."""
    return t(
        "edition.citation" if stored is None else "edition.citation_stored",
        version=VERSION,
        dataset=data.declared.label,
        sources=list(map(source_name, data.sources)),
        last=data.last.sunday,
        stored=stored,
    )
