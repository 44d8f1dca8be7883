"""One module for each dataset that `update --dataset NAME` can download, found by its name.

A module has `update(run: Run) -> None`. It downloads with `run.client.get(address(...))`, says how
far it is with `run.step`, and stores with `run.save(batches, origin)`. Weekly deaths and population
are declared in `data/datasets.toml` and go through `run.checked` and `run.store`, as in `world.py`.
"""

import pkgutil

from ....domain.datasets import DEFAULT_DATASET


def downloadable() -> list[str]:
    """The default one first."""
    return sorted(
        (module.name for module in pkgutil.iter_modules(__path__)), key=DEFAULT_DATASET.__ne__
    )
