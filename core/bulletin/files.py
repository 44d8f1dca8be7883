"""A bulletin as HTML and as Excel."""

import base64
from dataclasses import replace
from pathlib import Path

import polars as pl

from ..alerts import for_download
from ..base.optional import lack_of
from ..base.table_files import workbook
from ..charts.axes import week_label
from ..charts.export import drawing
from ..charts.sparkline import sparkline
from ..domain.baselines import DEFAULT_METHOD
from ..domain.columns import public_table, references_used
from ..findings.early_signal import EarlySignal
from ..findings.outlook import WeekOutlook, outlook_rows
from ..present.baselines import baseline_settings
from ..tables.ages import AGE_FORMATS, age_headers, ages_in_words, total_row
from ..tables.labels import status_label, unsettled_label
from ..tables.results import episodes_in_words
from ..tables.situations import situation_table
from .contents import ALERT_WEEKS, Bulletin


def html_file(bulletin: Bulletin) -> bytes:
    """One page with its styles and pictures inside, and no script."""
    import jinja2

    t, week = bulletin.t, bulletin.figures.week
    if lack := lack_of("images"):
        bulletin = replace(bulletin, charts={}, left_out=[*bulletin.left_out, t(lack.text)])
    credit = f"{bulletin.caption.source} {bulletin.caption.edition}"
    bulletin = replace(bulletin, caption=replace(bulletin.caption, source=credit))

    def picture(name: str, width: int, height: int | None = None) -> str:
        figure, _ = bulletin.charts[name]
        svg = drawing(figure, width, height or figure.height + 30)
        return "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()

    def rows_of(rows: pl.DataFrame) -> list[dict[str, object]]:
        return rows.with_columns(status=status_label(t, rows)).to_dicts()

    def baseline_of(table: str) -> str:
        reference = references_used(bulletin.tables[table])
        return t("basis.baseline", settings=baseline_settings(t, DEFAULT_METHOD, reference))

    alerts, ahead = bulletin.tables.get("alerts"), outlook_rows(bulletin.outlook)
    if ahead.height:
        ahead = ahead.with_columns(when=week_label(t), status=unsettled_label(t, ahead))
    by_age = bulletin.tables.get("ages")
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters["number"] = t.number
    page = environment.get_template("bulletin.html").render(
        b=bulletin,
        t=t,
        picture=picture,
        baseline_of=baseline_of,
        sparkline=sparkline,
        alert_weeks=ALERT_WEEKS,
        ages=None if by_age is None else ages_in_words(t, by_age).to_dicts(),
        age_headers=None if by_age is None else age_headers(t, total_row(by_age)),
        age_formats=AGE_FORMATS,
        outlook=ahead.to_dicts(),
        alerts=None if alerts is None else rows_of(episodes_in_words(t, alerts, week)),
        regions=rows_of(bulletin.tables["regions"]) if "regions" in bulletin.tables else None,
    )
    return page.encode()


def workbook_file(bulletin: Bulletin) -> bytes:
    """The unrounded figures behind every sentence, card, table and chart."""
    t, said, figures = bulletin.t, bulletin.verdict, bulletin.figures
    sheets = bulletin.tables | {name: rows for name, (_, rows) in bulletin.charts.items()}
    sheets.pop("map", None)  # the regional table has its figures
    if "regions" in sheets:
        sheets["regions"] = for_download(sheets["regions"])
    sheets = {"deaths": figures.deaths(), **sheets}
    lines = [
        *bulletin.caption.lines,
        *filter(None, [bulletin.stale]),
        said.headline,
        " ".join(filter(None, (said.sentences, said.figures, said.caution))),
        *bulletin.warnings,
        *bulletin.heat,
        *(f"{card.label}: {card.value} ({card.note})" for card in bulletin.cards),
        bulletin.freshness,
        t("situation.range_is"),
        *(
            f"{heading}. {item.subject}: {item.text}"
            for heading, items in bulletin.changes.items()
            for item in items
        ),
        *bulletin.alert_lines,
        *filter(None, [bulletin.outlook_line, bulletin.outlook_meaning]),
    ]
    if isinstance(bulletin.outlook, WeekOutlook):
        sheets["outlook"] = bulletin.outlook.rows
    if bulletin.signal:
        lines.append(bulletin.signal_line)
    if isinstance(bulletin.signal, EarlySignal):
        sheets["early_signal"] = bulletin.signal.rows
    if bulletin.ages:  # new sheets go last, since scripts may read them by position
        sheets["ages"] = sheets.pop("ages")
        lines += [
            bulletin.ages.answer,
            bulletin.ages.caption.source,
            t("ages.limits"),
            t("ages.young"),
        ]
    if bulletin.admissions_line:
        sheets["admissions"] = sheets.pop("admissions")
        lines += [bulletin.admissions_line, bulletin.charts["admissions"][0].caption.source]
    situations = [said.situation, *said.situation.parts]
    table = situation_table(t, situations, simulated=figures.store.simulated)
    sheets["situation"] = table.with_columns(
        ages=pl.Series([one.series.ages or None for one in situations], dtype=pl.String)
    )
    return workbook(
        {t(f"bulletin.sheet.{name}"): public_table(rows) for name, rows in sheets.items()}, lines
    )
