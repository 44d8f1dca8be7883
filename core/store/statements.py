"""The stated reading that each header was last imported with, kept in the store's `meta`."""

import hashlib
import json
from collections.abc import Mapping, Sequence

from ..domain.batch import Batch, Statement
from ..domain.stated_reading import from_flags
from .queries import Connection
from .schema import write_meta


def save_statements(connection: Connection, batches: Sequence[Batch]) -> None:
    """Keep the stated reading of each batch that has one, under its table's header."""
    for batch in batches:
        if statement := batch.reading and batch.reading.statement:
            kept = {"flags": statement.reading.flags, "dataset": statement.dataset}
            write_meta(connection, _name_in_meta(statement.header), json.dumps(kept))


def last_statement(meta: Mapping[str, str], header: tuple[str, ...]) -> Statement | None:
    """How a table with this header was last read, if any was imported with a stated reading."""
    if (text := meta.get(_name_in_meta(header))) is None:
        return None
    kept = json.loads(text)
    return Statement(header, from_flags(kept["flags"]), kept["dataset"])


def _name_in_meta(header: tuple[str, ...]) -> str:
    return f"reading:{hashlib.sha256(json.dumps(header).encode()).hexdigest()}"
