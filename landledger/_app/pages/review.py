"""The draft beside the current version: what moved and why, its warnings, and publishing it."""

from dataclasses import dataclass
from typing import Any

import polars as pl
from markupsafe import Markup
from starlette.responses import Response

from landledger._app.excerpts import Excerpt
from landledger._app.pages import figures, gaps
from landledger._app.pages.figures import DRAFT, KILO, Viewed
from landledger._app.session import Progress
from landledger._app.visit import Visit
from landledger._language import Language
from landledger._project import open_project
from landledger.checks.ranking import ranked
from landledger.methods.errors import InputError
from landledger.methods.sums import total
from landledger.pipeline.settings import accept_warning
from landledger.reports.page import charts

_DRAFT_COLOUR, _CURRENT_COLOUR = "#1d6b45", "#8a5a00"
_COLOURS = ("#2e7d4f", "#d99a1e", "#a3b945", "#3f8fc5", "#b5473c", "#8c8c8c", "#6f4e9c")
_MOST_WARNINGS = 60
Sums = dict[tuple[str, int], float]
Row = dict[str, Any]


@dataclass(frozen=True)
class Warnings:
    """Rows of `check_results` of one kind, the most tonnes at stake first."""

    first: Row
    others: list[Row]
    excerpts: list[Excerpt]
    table: str | None
    """The one that they point to."""


@dataclass(frozen=True)
class Chart:
    title: str
    drawing: Markup
    legend: dict[str, str]
    """The name of each colour."""


def show(visit: Visit) -> Response:
    if visit.session.is_working:
        return visit.go("working")
    found, draft = visit.session.examination, figures.viewed(visit, DRAFT)
    stored = figures.draft_of(visit)
    if found is None or draft is None or stored is None:
        return visit.page("review", draft=None, has_problems=bool(found and found.problems))
    current = visit.session.store.current()
    before = figures.viewed(visit, str(current.version)) if current else None
    before = before if before and before.country == draft.country else None
    sums, earlier_sums = figures.kilotonnes(draft.version), figures.kilotonnes(before.version) if before else {}
    year = visit.whole_number("year") or draft.version.years[-1]
    names = [part.name for part in found.parts]
    groups = _grouped(draft.version["check_results"])
    return visit.page(
        "review",
        draft=draft,
        draft_key=stored.key,
        before=before,
        year=year,
        sums=sums,
        earlier_sums=earlier_sums,
        codes=[code for code in figures.codes_in(sums, earlier_sums) if len(code) <= len("4.A")],
        charts=_charts(visit.session.language, draft, sums, before, earlier_sums),
        causes=_causes(draft, year),
        warnings=[
            Warnings(first, others, visit.excerpts(first["detail"], names), gaps.table_named_in(first["detail"]))
            for first, *others in groups[:_MOST_WARNINGS]
        ],
        more_warnings=sum(map(len, groups[_MOST_WARNINGS:])),
    )


def _grouped(results: pl.DataFrame) -> list[list[Row]]:
    """In the order of the command line, and then those that were accepted, by kind and reason.

    A warning that may mean a wrong input stands alone, beside its lines.
    """
    alone = pl.when(~pl.col("is_weakness")).then(pl.int_range(pl.len()))
    waiting = ranked(results).with_columns(alone=alone).partition_by("check_name", "country", "alone")
    accepted = results.drop_nulls("accepted_reason").partition_by("check_name", "accepted_reason")
    return [group.to_dicts() for group in (*waiting, *accepted)]


def _charts(t: Language, draft: Viewed, sums: Sums, before: Viewed | None, earlier_sums: Sums) -> list[Chart]:
    years, drawn = list(draft.version.years), []
    titles = {"4": t("Land sector (kt CO2 eq)"), "3": t("Agriculture without livestock (kt CO2 eq)")}
    for sector, title in titles.items():
        middle = [sums.get((sector, year)) for year in years]
        if all(value is None for value in middle):
            continue
        intervals = draft.version["uncertainty"].filter(category=sector, approach=1)
        low, high = (dict(intervals.select("year", pl.col(end) / KILO).rows()) for end in ("low", "high"))
        lines = {_DRAFT_COLOUR: (middle, [low.get(year) for year in years], [high.get(year) for year in years])}
        legend = {_DRAFT_COLOUR: t("Draft, with its 95 % interval")}
        if before:
            lines = {_CURRENT_COLOUR: ([earlier_sums.get((sector, year)) for year in years], [], []), **lines}
            legend[_CURRENT_COLOUR] = t("Version {0}", before.name)
        drawn.append(Chart(title, charts.lines(title, years, lines, t.plain), legend))

    colours = dict(zip((f"4.{letter}" for letter in "ABCDEFG"), _COLOURS, strict=True))
    codes = [code for code in figures.codes_in(sums) if code in colours]
    if codes:
        title = t("Land sector of the draft, by category (kt CO2 eq)")
        bars = {colours[code]: [sums.get((code, year)) for year in years] for code in codes}
        drawn.append(Chart(title, charts.bars(title, years, bars, t.plain), {colours[code]: code for code in codes}))
    return drawn


def _causes(draft: Viewed, year: int) -> list[dict[str, object]]:
    change = pl.col("change_co2e_tonnes")
    moves = draft.version["recalculations"].drop_nulls("change_co2e_tonnes")
    return (
        moves.group_by("cause", category=pl.col("category").str.head(3))
        .agg(
            in_year=total(change.filter(year=year)) / KILO,
            in_all=total(change) / KILO,
            first=pl.col("year").min(),
            last=pl.col("year").max(),
        )
        .sort(pl.col("in_all").abs(), "cause", "category", descending=True)
        .to_dicts()
    )


def accept(visit: Visit) -> Response:
    found, reason = visit.session.examination, visit.text("reason").strip()
    chosen = dict.fromkeys([visit.text("warning"), *visit.text("others").split()])
    if found is None or not chosen.keys() <= {row["warning_id"] for row in found.warnings}:
        raise InputError("The project has changed since this page was shown. Nothing was saved.")
    if not reason:
        raise InputError("Give a reason. Reviewers will read it.")
    with visit.session.changing():
        for warning_id in chosen:
            accept_warning(visit.project, warning_id, reason)
    return visit.check(then="review")


def publish(visit: Visit) -> Response:
    """Only the draft that she was shown."""
    session, draft, reason = visit.session, figures.draft_of(visit), visit.text("reason").strip()
    if draft is None or draft.key != visit.text("draft"):
        raise InputError("The project has changed since this page was shown. Nothing was published.")

    def task(progress: Progress) -> None:
        outcome = open_project(session.project).refresh(reason=reason or None, progress=progress)
        if outcome.published:
            session.say(f"Version {outcome.version} is published.")
        else:
            session.say(f"The figures are not new, so nothing was published. Version {outcome.version} is current.")

    return visit.work(task, then="versions")
