"""The tables that warnings point to: what was filled, adjusted or left out, and what to improve first."""

import re
from typing import Any

import polars as pl
from starlette.responses import Response

from landledger._app.pages import figures
from landledger._app.visit import Visit

_POINTER = re.compile(r"See (filled_gaps|land_adjustments|notation_keys|improvements)\b")
_YEAR = pl.col("year")


def table_named_in(warning: str) -> str | None:
    """The section of this page that a warning sends its reader to."""
    found = _POINTER.search(warning)
    return found[1] if found else None


def show(visit: Visit) -> Response:
    chosen = figures.viewed(visit, visit.text("version"))
    if chosen is None:
        return visit.page("figures", viewed=None)
    version = chosen.version
    filled = version["series_inputs"].drop_nulls("fill").filter(_YEAR.is_in(version.years))
    change = (pl.col("area_ha") - pl.col("source_area_ha").fill_null(0)).cast(pl.Float64)
    adjusted = version["land_adjustments"].with_columns(change_ha=change)
    lacking = version["notation_keys"].filter(key="NE")
    return visit.page(
        "gaps",
        viewed=chosen,
        filled=_with_their_years(filled, ["series", "fill"]),
        adjusted=_with_their_years(
            adjusted, ["land_use", "class", "reason"], largest=pl.col("change_ha").get(change.abs().arg_max())
        ),
        lacking=_with_their_years(lacking, ["category", "pool", "process", "gas", "reason"]),
        improvements=version["improvements"].sort("rank").to_dicts(),
    )


def _with_their_years(rows: pl.DataFrame, keys: list[str], **more: pl.Expr) -> list[dict[str, Any]]:
    """One row for each key, with its `years` written as runs."""
    years = _YEAR.unique().sort()
    firsts, lasts = (years.filter(years.shift(step).ne_missing(years - step)) for step in (1, -1))
    spans = pl.when(firsts == lasts).then(firsts.cast(pl.String)).otherwise(pl.format("{}\u2013{}", firsts, lasts))
    return rows.group_by(keys).agg(years=spans.str.join(", "), **more).sort(keys).to_dicts()
