"""The carbon that a country's land holds."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import polars as pl
from markupsafe import Markup

from landledger.methods.sums import total
from landledger.methods.vocabulary import LAND_USES, POOLS
from landledger.reports.page import charts
from landledger.reports.page.words import Words


@dataclass(frozen=True)
class Stocks:
    unit: str
    chart: Markup
    legend: dict[str, str]
    pools: list[str]
    lines: list[tuple[str, list[float | None], bool]]
    """A name, its figure for each pool and for all, and whether it is a total."""


def stocks(rows: pl.DataFrame, years: range, colours: Mapping[Any, str], words: Words) -> Stocks | None:
    """`rows` are one country's of `carbon_stocks`; a version from before that table has none."""
    if rows.is_empty():
        return None
    first, last = years[0], years[-1]
    is_large = rows.filter(year=last).select(pl.col("stock_t").abs().sum()).item() > 2e7
    scale, unit = (1e6, "Mt C") if is_large else (1e3, "kt C")
    pools = [pool for pool in POOLS if pool in rows["pool"]]

    def by_pool(part: pl.DataFrame, column: str = "stock_t") -> list[float | None]:
        sums = dict(part.group_by("pool").agg(total(column) / scale).rows())
        return [*map(sums.get, pools), part.select(total(column) / scale).item()]

    latest = rows.filter(year=last)
    lines = [
        (words.name(use), by_pool(latest.filter(land_use=use)), False) for use in LAND_USES if use in latest["land_use"]
    ]
    lines.append((f"{words('Total')}, {last}", by_pool(latest), True))
    if first < last:
        lines.append((f"{words('Total')}, {first}", by_pool(rows.filter(year=first)), True))
        gaps = by_pool(rows.filter(pl.col("year") > first), "unreconciled_t")
        lines += [(words("Change that is no emission or removal"), gaps, False)] * any(gaps)
    yearly = {
        (pool, year): value for pool, year, value in rows.group_by("pool", "year").agg(total("stock_t") / scale).rows()
    }
    series = {colours[pool]: [yearly.get((pool, year)) for year in years] for pool in reversed(pools)}
    chart = charts.bars(words("Carbon stocks"), years, series, words.plain)
    return Stocks(unit, chart, {colours[pool]: words.name(pool) for pool in pools}, pools, lines)
