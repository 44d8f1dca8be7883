"""One module for each dataset that `update --dataset NAME` can download, found by its name.

A module has `update(run: Run) -> None`. It downloads with `run.client.get(address(...))`, says how
far it is with `run.step`, and stores with `run.save(batches, origin)`. Weekly deaths and population
are declared in `data/datasets.toml` and go through `run.checked` and `run.store`, as in `world.py`.
"""

import pkgutil

from ....base.i18n import Text, catalogue
from ....domain.datasets import DATASETS, DEFAULT_DATASET


def downloadable() -> list[str]:
    """The default one first."""
    return sorted(
        (module.name for module in pkgutil.iter_modules(__path__)), key=DEFAULT_DATASET.__ne__
    )


def terms_of_use(name: str) -> tuple[Text, ...]:
    """What must be said before a download starts: the phrase `terms.NAME`, if there is one."""
    terms = catalogue().get(f"terms.{name}")
    return (terms,) if terms else ()


def is_for_owner(name: str) -> bool:
    """Whether a download is very large or has terms. Such a one has a button of its own."""
    return bool(terms_of_use(name) or (name in DATASETS and DATASETS[name].megabytes))


def is_open_to_visitors(name: str) -> bool:
    if name not in downloadable() or is_for_owner(name):
        return False
    return not (name in DATASETS and DATASETS[name].heavy)
