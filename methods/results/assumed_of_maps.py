"""Lists what was assumed in turning maps and samples into land, and of coasts."""

import polars as pl

from landledger.methods.land.lots import Ledger
from landledger.methods.land.reference import Observed


def assumptions(observed: Observed) -> pl.DataFrame:
    maps = pl.concat([observed.maps, observed.sampled_maps])
    if maps.is_empty():
        return pl.Schema(dict.fromkeys(("country", "topic", "detail"), pl.String())).to_frame()
    listed = [
        (observed.maps, "The maps are taken to be right: without a reference sample, their bias is not corrected"),
        (observed.maps, "A change between two maps is spread evenly over the years between them"),
        (observed.sampled_maps, "The reference sample gives the land, and the maps only its strata and pictures"),
        (maps.filter("resampled"), "Maps on other grids are aligned to the earliest, by the centre of each cell"),
        (
            maps.filter(pl.col("filled_cells") > 0),
            "A cell without data keeps the class that it was last or first seen in",
        ),
    ]
    return pl.concat(
        rows.select("country").unique().with_columns(topic=pl.lit("land"), detail=pl.lit(detail))
        for rows, detail in listed
    )


def of_coasts(ledger: Ledger) -> pl.DataFrame:
    lots = ledger.coastal_lots.join(ledger.strata.select("stratum", "country"), on="stratum")
    is_opening, is_drained = pl.col("parent").is_null(), pl.col("state") == "drained"
    listed = [
        (
            lots.filter(is_drained, ~is_opening),
            "A coast that becomes farmland, a settlement or other forest is drained, unless its class says otherwise",
        ),
        (
            lots.filter(is_opening, is_drained | pl.col("is_restored")),
            "A coast that is drained or rewetted in the first areas is taken to be so from that date",
        ),
    ]
    return pl.concat(
        rows.select("country").unique().with_columns(topic=pl.lit("soil"), detail=pl.lit(detail))
        for rows, detail in listed
    )
