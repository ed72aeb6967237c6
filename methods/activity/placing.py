"""Shares activity data out over the land that they describe."""

import polars as pl

from landledger.methods.errors import InputError
from landledger.methods.estimates import AREA
from landledger.methods.land import M2_PER_HA
from landledger.methods.land.lots import Ledger
from landledger.methods.wording import amount, cite, covers

WHERE = ["class", "region", "zone", "climate", "soil"]
_YEARLY = ["country", "series", "year"]


def covering(activity: pl.DataFrame, land: pl.DataFrame, ledger: Ledger) -> pl.DataFrame:
    """Rows of `land`, each beside that year of every series which names it."""
    land = land.clear() if activity.is_empty() else land
    keys = [key for key in ("land_use", *WHERE) if key in activity]
    cells = land.select("stratum", "class", "land_use").unique().join(ledger.strata, on="stratum")
    fits = [covers(pl.col(f"{key}_named"), pl.col(key)) for key in keys if activity[key].count()]
    covered = (
        cells.join(activity.select("country", "series", *keys).unique(), on="country", suffix="_named")
        .filter(True, *fits)
        .select("stratum", "class", "series")
    )
    return land.join(covered, on=["stratum", "class"]).join(activity.drop(*keys, "rows", strict=False), on=_YEARLY)


def place(
    activity: pl.DataFrame,
    land: pl.DataFrame,
    ledger: Ledger,
    what: str,
    *,
    is_area: bool,
    suits: pl.Expr | None = None,
) -> pl.DataFrame:
    """Rows of `land`, each with its `amount` of a series, in proportion to area; only those that it `suits`, if any.

    A project's own figure that has no land to stand on, or more hectares than there are, is an error.
    FAO's figures and filled years are cut to the land there is.
    """
    placed = covering(activity, land, ledger)
    placed = placed if suits is None else placed.filter(suits | ~suits.any().over(_YEARLY))
    placed = placed.with_columns(available=pl.col("m2").sum().over(_YEARLY) / M2_PER_HA)
    if not activity.is_empty():
        _refuse_excess(activity, placed, what, is_area=is_area)
    value = pl.min_horizontal("value", "available") if is_area else pl.col("value")
    return placed.with_columns(amount=value * (AREA / pl.col("available")))


def _refuse_excess(activity: pl.DataFrame, placed: pl.DataFrame, what: str, *, is_area: bool) -> None:
    given = activity.filter("own", pl.col("fill").is_null(), pl.col("value") > 0)
    given = given.join(placed.select(*_YEARLY, "available").unique(), on=_YEARLY, how="left")
    available = pl.col("available").fill_null(0)
    excess = given.filter(pl.col("value") > available + 0.5 if is_area else available == 0)
    if excess.is_empty():
        return
    lines = cite(excess.select(*_YEARLY, "rows").explode("rows").unnest("rows"), _YEARLY)
    message = pl.format(
        "{}: the figure ({}) in {}, {} is {}, but the ledger holds {} ha of such " + what + ". "
        "Correct the figure, or its class or stratum.",
        "lines",
        "series",
        "country",
        "year",
        amount(pl.col("value")),
        amount(available),
    )
    raise InputError(excess.join(lines, on=_YEARLY).sort(_YEARLY).head(20).select(message).to_series())
