"""Write the frozen files anew."""

import tempfile
from pathlib import Path

from core.store import open_store
from tests.frozen import FOLDER, TABLES, as_csv, build

with tempfile.TemporaryDirectory() as scratch:
    path = Path(scratch) / "simulation.duckdb"
    build(path)
    for name in TABLES:
        (FOLDER / f"{name}.csv").write_text(as_csv(name, open_store(path)), "utf-8")
