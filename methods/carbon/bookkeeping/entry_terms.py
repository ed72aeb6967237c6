"""Gives each line of the journal its term, its process and its equation."""

import polars as pl

from landledger.methods.carbon.bookkeeping.journal import Event
from landledger.methods.carbon.losses import DISTURBANCE, ROW, Losses
from landledger.methods.estimates import GAIN, LOSS, Terms, collect, estimate
from landledger.methods.surveys.measurements import DEAD_POOLS

_HA, _WEIGHT = pl.col("ha"), pl.col("weight")
_DEAD, _GAINS = pl.col("pool").is_in(DEAD_POOLS), _WEIGHT > 0
_FOREST, _CONVERTED = pl.col("land_use") == "forest", pl.col("from_land_use").is_not_null()
_WAS_FOREST, _WAS_PERENNIAL = pl.col("old_land_use") == "forest", pl.col("old_system") == "perennial"
_HERBS, _ANY = pl.col("layer") == "herbs", pl.lit(True)

# For each event, the first line that fits gives the term, the process and the equation of 2006.
_LABELS: dict[Event, tuple[tuple[pl.Expr, str, str, str], ...]] = {
    Event.CLEARED: (
        (_DEAD & _WAS_FOREST, "cleared_forest", "clearing", "2.23"),
        (_DEAD, "cleared_open_dead_matter", "clearing", "2.23"),
        (_WAS_FOREST, "cleared_forest", "clearing", "2.16"),
        (_HERBS, "cleared_vegetation", "clearing", "2.16"),
        (_WAS_PERENNIAL & (pl.col("pool") == "below_ground"), "cleared_perennial_roots", "clearing", "2.16"),
        (_WAS_PERENNIAL, "cleared_perennials", "clearing", "2.16"),
        (_ANY, "cleared_woody", "clearing", "2.16"),
    ),
    Event.DEGRADED: (
        (_GAINS, "stock_of_new_class", "degradation", "2.16"),
        (_ANY, "stock_before_degradation", "degradation", "2.16"),
    ),
    Event.SOWN: ((_ANY, "new_vegetation", "growth", "2.15"),),
    Event.GROWN: (
        (_DEAD & _CONVERTED & _FOREST, "new_dead_matter", "growth", "2.23"),
        (_DEAD & _CONVERTED, "new_open_dead_matter", "growth", "2.23"),
        (_DEAD & _GAINS, "dead_matter_of_new_class", "management", "2.19"),
        (_DEAD, "dead_matter_of_old_class", "management", "2.19"),
        (_FOREST, "forest_growth", "growth", "2.9"),
        (~_GAINS, "less_earlier_growth", "growth", "2.7"),
        (pl.col("system") == "perennial", "perennial_growth", "growth", "2.7"),
        (_ANY, "woody_growth", "growth", "2.7"),
    ),
    Event.MEASURED: tuple(
        (land & side, term, "stock_difference", equation)
        for land, equation in ((_FOREST & _DEAD, "2.19"), (_FOREST, "2.8"), (_ANY, "2.5"))
        for side, term in ((_GAINS, "closing_stock"), (~_GAINS, "opening_stock"))
    ),
}


def terms_of(lines: pl.DataFrame) -> Terms:
    """The terms of lines of the journal, but for fellings, fires and storms."""
    return collect(*(_labelled(lines.filter(event=event.value), labels) for event, labels in _LABELS.items()))


def _labelled(lines: pl.DataFrame, labels: tuple[tuple[pl.Expr, str, str, str], ...]) -> Terms:
    fitting = pl.coalesce(pl.when(fits).then(at) for at, (fits, *_) in enumerate(labels))

    def word(words: list[str]) -> pl.Expr:
        return pl.lit(pl.Series(words, dtype=pl.Categorical)).gather(pl.col("label"))

    return estimate(
        lines.with_columns(label=fitting),
        _HA,
        GAIN * _WEIGHT,
        term=word([term for _, term, _, _ in labels]),
        process=word([process for _, _, process, _ in labels]),
        equation=word([f"2006 {number}" for *_, number in labels]),
    )


def terms_of_losses(lines: pl.DataFrame, losses: Losses) -> Terms:
    """What the land held, times the share of it that was lost."""
    lines = lines.filter(pl.col("event").is_in([Event.EXPOSED.value, Event.HIT.value])).cast(
        {pl.Categorical: pl.String}
    )
    exposed = lines.filter(event=Event.EXPOSED.value).rename({"ha": "ha_exposed"})
    disturbed = _times_share(exposed.join(losses.shares, on=[*ROW, "pool"], nulls_equal=True, suffix="_share"))
    mean_weight = _WEIGHT * pl.col("ha_exposed") / _HA

    labels = losses.hits.select("hit", "series", "term", "process", "equation", "is_fuel", "rate", "formula", "tier")
    hit = lines.filter(event=Event.HIT.value).join(labels, on="hit", suffix="_share")
    return collect(
        estimate(disturbed, pl.col("amount"), LOSS * mean_weight, **DISTURBANCE),
        estimate(hit.filter("is_fuel"), _HA, GAIN * _WEIGHT),
        estimate(_times_share(hit.filter(~pl.col("is_fuel"))), _HA, GAIN * _WEIGHT / pl.col("rate_share")),
    )


def _times_share(lines: pl.DataFrame) -> pl.DataFrame:
    return lines.with_columns(
        rate=pl.col("rate") * pl.col("rate_share"),
        formula=pl.col("formula") + pl.col("formula_share"),
        tier=pl.max_horizontal("tier", "tier_share"),
    )
