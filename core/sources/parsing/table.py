"""A delimited table below its header, read as text."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, TypeVar

import numpy as np
import polars as pl

from ...base.errors import BadRequest
from ...base.i18n import Text, say
from ...domain.stated_reading import UNSTATED, StatedReading
from .. import limits
from .faults import Unclear, refuse, where
from .text import bare, quoted, tidy

if TYPE_CHECKING:
    from _csv import Reader

T = TypeVar("T")
_LONGEST_REFERENCE = 200
_FIRST_BYTES = 200_000
_PIECE = 1 << 21


@dataclass
class Table:
    """A header, and the rows below it. Those are parsed only once a reader asks for them."""

    origin: str
    text: bytes
    separator: str
    header: tuple[str, ...]
    """The column names as the file spells them."""
    header_line: int
    start: int
    """Where in `text` the rows begin."""
    from_workbook: bool = False
    dataset: str | None = None
    """Where the user asks for a plain table to go."""
    notes: list[Text] = field(default_factory=list)
    roles: dict[str, str | None] = field(default_factory=dict)
    """What each column was read as, in the words of `file.role`."""
    skips_ragged: bool = False
    """Whether a row with too many cells is left out, and does not stop the import."""
    stated: StatedReading = UNSTATED
    """How its owner says that it is to be read."""
    titles: tuple[str, ...] = ()
    """What the file calls each column, where a stated reading has given it another `header`."""

    @cached_property
    def columns(self) -> tuple[str, ...]:
        """The names in lower case, without accents or punctuation: `Año (ISO)` is `ano iso`.

        A name's second use is followed by ` #2`.
        """
        return _column_names(self.header)

    def find(self, *names: str) -> str | None:
        """The first of these columns that the table has."""
        return next((name for name in names if name in self.columns), None)

    def title(self, column: str) -> str:
        """What a message calls a column."""
        number = self.columns.index(column)
        return quoted((self.titles or self.header)[number]) or f"#{number + 1}"

    def reference(self, column: str) -> str:
        """What a flag calls a column: the file's header, or `#3` where that would not do."""
        return (self.titles or _references(self.header))[self.columns.index(column)]

    def header_of(self, column: str) -> str:
        return self.header[self.columns.index(column)]

    def stating(self, reading: StatedReading) -> "Table":
        """The table with nothing read of it yet."""
        return replace(self, stated=reading, notes=[], roles={})

    def first_rows(self) -> "Table":
        """Enough of the table to see what its columns hold, however large it is."""
        end = self.text.find(b"\n", self.start + _FIRST_BYTES) + 1 or len(self.text)
        return replace(self, text=self.text[:end], notes=[], roles={})

    def with_columns(self, header: Mapping[str, str], rows: pl.DataFrame | None = None) -> "Table":
        """The table with these columns of its rows, or of other `rows`, each under a new header."""
        titles = tuple(self.reference(name) if name in self.columns else name for name in header)
        table = replace(self, header=tuple(header.values()), titles=titles, roles={})
        names = dict(zip(table.columns, map(pl.nth, range(len(header))), strict=True))
        chosen = (self.rows if rows is None else rows)[[*header, "line"]]
        table.rows = chosen.select("line", **names)
        return table

    def read_as(self, column: str | None, role: str | None) -> None:
        """Record a column's role for the preview, unless it has one. No role is left out."""
        if column and self.roles.get(column) in (None, "other"):
            self.roles[column] = role

    def unread(self) -> list[str]:
        return [column for column in self.columns if not self.roles.get(column)]

    def records(self, splits: int = -1) -> Iterator[tuple[int, list[str]]]:
        """Each row's line and cells, for tables too wide for `rows`.

        With `splits`, the cells after so many may be left together as the last.
        """
        for line, piece in self._pieces():
            yield from self._records(line, piece, splits)

    @cached_property
    def rows(self) -> pl.DataFrame:
        """The `columns` as categorical text, and `line`, without empty rows and footnotes."""
        limits.check("columns", len(self.columns))
        limits.check_cells(self.text.count(b"\n") * len(self.columns), len(self.text))
        kind = pl.Categorical(pl.Categories.random())
        parts = [self._frame(line, piece, kind) for line, piece in self._pieces()]
        if not parts:
            raise BadRequest("file.no_rows")
        rows = pl.concat(parts, rechunk=False)
        # A cell beyond the header is most often half of a number such as 1,234.
        if self.skips_ragged and rows["#beyond"].any() and not rows["#beyond"].all():
            self.notes.append(say("file.note.shifted", where=where(rows.filter("#beyond")["line"])))
            rows = rows.filter(~pl.col("#beyond"))
        refuse(rows, pl.col("#beyond"), "file.ragged")
        last = rows.select(pl.col("line").filter("#full").max()).item()
        if last is None:
            raise BadRequest("file.no_rows")
        if rows["line"][-1] > last:
            below = rows["line"].filter(rows["line"] > last)
            self.notes.append(say("file.note.footnotes", where=where(below)))
            rows = rows.head(-below.len())
        return rows.drop("#beyond", "#full")

    def keep(self, wanted: pl.Series) -> None:
        """Leave the other rows out of everything that is read from now on."""
        if not wanted.all():
            self.rows = self.rows.filter(wanted)

    def labels(self, column: str) -> pl.Series:
        """A column's distinct cells, in the order of the file."""
        return self.rows[column].unique(maintain_order=True).cast(pl.String)

    def spread(self, column: str, meanings: pl.Series) -> pl.Series:
        """For each row, the one of `meanings` that stands where its cell does in `labels`."""
        codes = self.rows[column].to_physical()
        distinct = codes.unique(maintain_order=True).to_numpy()
        position = np.zeros(distinct.max(initial=0) + 1, np.uint32)
        position[distinct] = np.arange(len(distinct))
        return meanings.gather(position[codes.to_numpy()]).alias(column)

    def relabel(self, column: str, labels: pl.Series) -> None:
        """Put these cells in place of the column's `labels`."""
        cells = self.spread(column, labels.cast(pl.Categorical(pl.Categories.random())))
        self.rows = self.rows.with_columns(cells)

    def meanings(self, column: str, parse: Callable[[str], T | None]) -> list[T]:
        """What each of the `labels` means. One that `parse` cannot read stops the import."""
        self.roles.setdefault(column, "other")
        found = []
        for label in self.labels(column):
            meaning = parse(tidy(label))
            if meaning is None:
                raise self.fault(column, [label], "file.bad_label" if label else "file.empty_cell")
            found.append(meaning)
        return found

    def decode(self, column: str, parse: Callable[[str], object], kind: pl.DataType) -> pl.Series:
        """Each row's meaning, with every distinct cell parsed once."""
        return self.spread(column, pl.Series(self.meanings(column, parse), dtype=kind))

    def fault(
        self,
        column: str,
        labels: Sequence[str] | pl.Series,
        key: str,
        mends: Sequence[StatedReading] = (),
        **values: object,
    ) -> BadRequest:
        """The error for the rows that have one of these cells, and any readings that mend it."""
        faulty = pl.col(column).cast(pl.String).is_in(pl.Series(labels).implode())
        lines, cells = self.rows.select("line", column).filter(faulty)
        values |= {"where": where(lines), "column": self.title(column), "text": quoted(cells[0])}
        return Unclear(key, mends, **values) if mends else BadRequest(key, **values)

    def _pieces(self) -> Iterator[tuple[int, bytes]]:
        """The rows in pieces of whole lines, each with its first line's number."""
        limits.check("rows", self.text.count(b"\n", self.start))
        start, line = self.start, self.header_line + 1
        while start < len(self.text):
            end = self.text.find(b"\n", start + _PIECE) + 1 or len(self.text)
            if self.text.count(b'"', start, end) % 2:  # within a quoted cell: go on to its end
                closing = self.text.find(b'"', end)
                end = self.text.find(b"\n", max(closing, end - 1)) + 1 or len(self.text)
            limits.check("line", (end - start - _PIECE) // 2)
            yield line, self.text[start:end]
            start, line = end, line + self.text.count(b"\n", start, end)

    def _records(
        self, first: int, piece: bytes, splits: int = -1
    ) -> Iterator[tuple[int, list[str]]]:
        if b'"' not in piece:
            lines = piece.decode().removesuffix("\n").split("\n")
            yield from enumerate((line.split(self.separator, splits) for line in lines), first)
            return
        reader = csv_reader(piece.decode(), self.separator)
        line = first
        try:
            for cells in reader:
                yield line, cells
                line = first + reader.line_num
        except csv.Error as error:
            raise BadRequest("file.bad_quotes", where=where([line])) from error

    def _frame(self, first: int, piece: bytes, kind: pl.DataType) -> pl.DataFrame:
        schema = dict.fromkeys((*self.columns, "#beyond"), pl.String())
        width = len(self.columns)
        unquoted = piece.replace(b'""', b"")  # INE quotes nothing but its empty cells
        rows = None if b'"' in unquoted else self._unquoted(first, unquoted, schema)
        if rows is None:
            padded = [
                (*cells[:width], *[""] * (width - len(cells)), "".join(cells[width:]), line)
                for line, cells in self._records(first, piece)
            ]
            rows = pl.DataFrame(padded, schema | {"line": pl.UInt32()}, orient="row")
        cells = [pl.col(name) for name in self.columns]
        filled = pl.sum_horizontal(cell != "" for cell in cells)
        # Files that were joined end to end repeat their header.
        repeated = pl.all_horizontal(c == name for c, name in zip(cells, self.header, strict=True))
        return (
            rows.lazy()
            .with_columns(pl.exclude("line").fill_null("").str.strip_chars())
            .filter(filled > 0, ~repeated)
            .select(
                *(cell.cast(kind) for cell in cells),
                "line",
                pl.col("#beyond") != "",
                (filled > 1).alias("#full"),
            )
            .collect()
        )

    def _unquoted(
        self, first: int, piece: bytes, schema: dict[str, pl.String]
    ) -> pl.DataFrame | None:
        """Polars is many times faster than `csv`, but leaves irregular rows to it."""
        header = self.separator.join("x" * len(schema)).encode()
        try:
            rows = pl.read_csv(
                header + b"\n" + piece,
                separator=self.separator,
                quote_char=None,
                infer_schema=False,
            )
        except pl.exceptions.PolarsError:
            return None
        rows.columns = list(schema)
        lines = piece.count(b"\n") + (not piece.endswith(b"\n"))
        return rows.with_row_index("line", first) if rows.height == lines else None


def csv_reader(text: str, separator: str) -> "Reader":
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)


@lru_cache(maxsize=4)
def _references(header: tuple[str, ...]) -> tuple[str, ...]:
    titles = [tidy(cell) for cell in header]
    return tuple(
        title
        if titles.count(title) == 1 and 0 < len(title) <= _LONGEST_REFERENCE and title.isprintable()
        else f"#{number}"
        for number, title in enumerate(titles, 1)
    )


@lru_cache(maxsize=4)
def _column_names(header: tuple[str, ...]) -> tuple[str, ...]:
    uses = {"line": 1}
    names = []
    for cell in header:
        name = " ".join(re.findall(r"[^\W_]+", bare(cell))) or "#"
        uses[name] = uses.get(name, 0) + 1
        names.append(name if uses[name] == 1 else f"{name} #{uses[name]}")
    return tuple(names)
