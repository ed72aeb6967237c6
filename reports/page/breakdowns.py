"""A country's land and emissions by region, or by its own classes."""

from dataclasses import dataclass

import polars as pl

from landledger.methods.sums import total

_MOST_LINES = 40
_FIGURES = ("area_kha", "first_kt", "last_kt")


@dataclass(frozen=True)
class Line:
    name: str
    is_ours: bool
    """Whether the name is a phrase of the report, to be translated, and not one of the project's."""
    area_kha: float | None
    first_kt: float | None
    last_kt: float | None


def breakdown(key: str, emissions: pl.DataFrame, land: pl.DataFrame, years: range) -> list[Line]:
    """One line for each `region` or `class`, the largest first. With the closing lines they add up to the total."""
    fluxes = emissions.filter(pl.col("year").is_in([years[0], years[-1]])).group_by(key)
    kilotonnes = pl.col("co2e_tonnes") / 1000
    by_key = fluxes.agg(
        first_kt=total(kilotonnes.filter(pl.col("year") == years[0])),
        last_kt=total(kilotonnes.filter(pl.col("year") == years[-1])),
    )
    areas = land.filter(year=years[-1]).group_by(key).agg(area_kha=pl.col("area_ha").sum().cast(pl.Float64) / 1000)
    rows = areas.join(by_key, on=key, how="full", coalesce=True, nulls_equal=True)
    named = rows.drop_nulls(key).sort(-pl.col("last_kt").abs().fill_null(0), key)
    closing = {
        "All others": named.slice(_MOST_LINES),
        ("In no region" if key == "region" else "In no class"): rows.filter(pl.col(key).is_null()),
        "Total": rows,
    }
    return [
        *(Line(name, False, *figures) for name, *figures in named.head(_MOST_LINES).select(key, *_FIGURES).rows()),
        *(Line(name, True, *part.select(map(total, _FIGURES)).row(0)) for name, part in closing.items() if part.height),
    ]
