"""Warns of coastal wetlands that are estimated as if they lay inland."""

import polars as pl

from landledger.checks.validation import findings, merge
from landledger.methods.drainage import has_kind
from landledger.methods.land import coasts
from landledger.methods.land.lots import Ledger
from landledger.methods.wording import fold

_COASTAL_NAME = r"mangrove|manglar|(tidal|salt)_?marsh|sea_?grass"


def coasts_without_method(ledger: Ledger, own_classes: pl.DataFrame) -> pl.DataFrame:
    if own_classes.is_empty():
        return merge()
    used = own_classes.filter(pl.col("class").is_in(ledger.lots["class"].unique().implode()))
    if not ledger.has_coasts:
        detail = pl.format(
            "{} line {}: '{}' is a coastal wetland, but this edition has no method for its deep soil, which holds "
            "most of its carbon. Set `wetlands_supplement = true` under [method], with the 2006 edition.",
            *("file", "line", "class"),
        )
        return findings(used.filter(has_kind(*coasts.KINDS)), detail)
    may_be_coast = pl.col("land_use").is_in(["forest", "wetlands"]) & pl.col("system").ne_missing("pond")
    unmarked = used.filter(may_be_coast, pl.col("kind").is_null(), fold(pl.col("class")).str.contains(_COASTAL_NAME))
    detail = pl.format(
        "{} line {}: '{}' is estimated as inland land. If it is a coastal wetland, give it the kind mangrove, "
        "tidal_marsh or seagrass.",
        *("file", "line", "class"),
    )
    return findings(unmarked, detail)
