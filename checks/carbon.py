"""The carbon account has to close. Stocks come from the land, fluxes from the emissions, and gaps from their rules."""

import polars as pl

from landledger.checks.validation import findings, offending
from landledger.methods.carbon.balance import POOLS
from landledger.methods.carbon.forest_stocks import Forest
from landledger.methods.estimates import AREA, CARBON_GAINED, Terms
from landledger.methods.frames import Gaps, Stocks
from landledger.methods.land.lots import Ledger
from landledger.methods.sums import total
from landledger.methods.wording import amount

_WORD = pl.Categorical()
_PARTS = ("closing", "opening", "flux", "gap")
_CHANGE, _EXPLAINED = pl.col("closing") - pl.col("opening"), pl.col("flux") + pl.col("gap")
_OFF_BY = (_CHANGE - _EXPLAINED).abs()


def _unbalanced(keys: list[str], **sides: tuple[pl.LazyFrame, pl.Expr]) -> pl.DataFrame:
    """The keys for which closing - opening is not flux + gap, to a kilogram or the rounding of the largest."""
    sums = []
    for name, (rows, value) in sides.items():
        is_number = value.is_finite().fill_null(False)
        rows = rows.select(*keys, blank=~is_number, value=pl.when(is_number).then(value)).cast({pl.String: _WORD})
        sums.append(rows.group_by(keys).agg(total("value").alias(name), pl.col("blank").any()))
    balance = pl.concat(sums, how="diagonal_relaxed").group_by(keys)
    table = balance.agg(pl.col(_PARTS).max().fill_null(0), pl.col("blank").any()).collect()
    closes = 1e-3 + 1e-10 * pl.max_horizontal(pl.col(part).abs() for part in _PARTS) >= _OFF_BY
    return offending(table, {"closes": closes, "has_figures": ~pl.col("blank")}).cast({_WORD: pl.String})


def _a_year_later(rows: pl.DataFrame, last_year: int) -> pl.LazyFrame:
    return rows.lazy().with_columns(pl.col("year") + 1).filter(pl.col("year") <= last_year)


def carbon_closes(stocks: pl.DataFrame, opening: Stocks, emissions: pl.DataFrame, last_year: int) -> pl.DataFrame:
    """For each country, year and pool: the stock less last year's is what the emissions say, plus the named gaps."""
    earlier = _a_year_later(pl.concat([opening, stocks.select(opening.columns)]), last_year)
    broken = _unbalanced(
        ["country", "year", "pool"],
        closing=(stocks.lazy(), pl.col("stock_t")),
        opening=(earlier, pl.col("stock_t")),
        flux=(emissions.lazy().filter(pl.col("pool").is_in(POOLS), gas="CO2"), CARBON_GAINED),
        gap=(stocks.lazy(), pl.col("unreconciled_t")),
    )
    detail = pl.format(
        "Carbon does not close in {}, {}: the stock of {} changed by {} t C, "
        "but its emissions and removals come to {} t C and its named gaps to {} t C.",
        *("country", "year", "pool", amount(_CHANGE), amount(pl.col("flux")), amount(pl.col("gap"))),
    )
    return findings(broken, detail, _OFF_BY)


def forest_carbon_closes(terms: Terms, gaps: Gaps, ledger: Ledger, forest: Forest) -> pl.DataFrame:
    """Under stock difference, each stratum's forest rows add up to its change of area times measured stock."""
    measured = forest.densities.filter("by_difference").select("stratum", "class", "year", "pool", "rate")
    forest_land = ledger.with_opening_year.select("stratum", "class", "year", "land_use", "m2").filter(
        land_use="forest"
    )
    held = forest_land.join(measured, on=["stratum", "class", "year"])
    pools = measured.select("stratum", "pool").unique().cast({"pool": _WORD}).lazy()
    is_of_forest = ((pl.col("land_use") == "forest") & (pl.col("process") != "clearing")) | (
        pl.col("term") == "cleared_forest"
    )
    fluxes = terms.lazy().filter(is_of_forest, ~pl.col("process").is_in(["transfer", "burning", "decay"]), gas="CO2")
    broken = _unbalanced(
        ["stratum", "year", "pool"],
        closing=(held.lazy().filter(pl.col("year") >= ledger.first_year), AREA * pl.col("rate")),
        opening=(_a_year_later(held, ledger.last_year), AREA * pl.col("rate")),
        flux=(fluxes.join(pools, on=["stratum", "pool"], how="semi"), CARBON_GAINED),
        gap=(gaps.lazy().filter("of_forest").join(pools, on=["stratum", "pool"], how="semi"), pl.col("unreconciled_t")),
    )
    detail = pl.format(
        "Forest carbon does not close in {}, {} ({}, {}): the {} rows add up to {} t C, "
        "but the stock changed by {} t C.",
        *("country", "year", "zone", "soil", "pool", amount(_EXPLAINED), amount(_CHANGE)),
    )
    return findings(broken.join(ledger.strata, on="stratum"), detail, _OFF_BY)
