"""What a visitor may ask of a public server. docs/deploying.md states the same figures."""

from .errors import BadRequest

TABLE_ROWS = {"csv": 250_000, "csv-es": 250_000, "xlsx": 100_000, "parquet": 5_000_000}
PIXELS = 12_000_000
CHART_ROWS = 10_000
UPLOAD_MEGABYTES = 10
UPLOAD_ROWS = 400_000
"""Once the rows of weeks or months are spread over their days."""
UPLOAD_YEARS = 50


def table_refusal(kind: str, rows: int) -> BadRequest | None:
    """Why a visitor cannot have so many rows in this format, and what to do instead."""
    if rows <= TABLE_ROWS[kind]:
        return None
    if rows > TABLE_ROWS["parquet"]:
        return BadRequest("visitors.any_table", rows=rows, limit=TABLE_ROWS["parquet"])
    return BadRequest("visitors.table", rows=rows, csv=TABLE_ROWS["csv"], xlsx=TABLE_ROWS["xlsx"])


def image_refusal(kind: str, pixels: int, rows: int) -> BadRequest | None:
    """Why a visitor may not have a chart of this size as a file of this kind, if they may not.

    A web page has no limit, because its reader's browser draws it.
    """
    if kind != "html" and rows > CHART_ROWS:
        return BadRequest("visitors.chart", rows=rows, limit=CHART_ROWS)
    if kind in ("png", "jpeg") and pixels > PIXELS:
        return BadRequest("visitors.pixels", limit=PIXELS // 1_000_000)
    return None
