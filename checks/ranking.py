"""Puts warnings in the order in which they should be read.

What may mean a wrong input comes first, each warning by itself. The weaknesses of the inventory follow, grouped by
kind and country, the most tonnes at stake first.
"""

import polars as pl

_MOST_OF_INPUTS = 12
_MOST_IN_ALL = 12
_FEWEST_GROUPS = 6
_OF_UNKNOWN_SIZE = ["not_estimated", "growth_without_harvest"]
_NAME, _AT_STAKE = pl.col("check_name"), pl.col("at_stake_co2e_tonnes")
_GROUP = ["check_name", "country"]


def ranked(check_results: pl.DataFrame) -> pl.DataFrame:
    """The warnings that are not accepted, in order, each with whether it `is_weakness` and its `group_size`."""
    warnings = check_results.filter(pl.col("accepted_reason").is_null(), passed=False).with_columns(
        is_weakness=_AT_STAKE.is_not_null() | _NAME.is_in(_OF_UNKNOWN_SIZE)
    )
    of_inputs = warnings.filter(~pl.col("is_weakness")).sort(_NAME, maintain_order=True)
    weaknesses = warnings.filter("is_weakness").sort(
        -_AT_STAKE.max().over(_GROUP), *_GROUP, -_AT_STAKE, nulls_last=True, maintain_order=True
    )
    return pl.concat(
        [
            of_inputs.with_columns(group_size=pl.lit(1, pl.Int64)),
            weaknesses.with_columns(group_size=pl.len().over(_GROUP).cast(pl.Int64)),
        ]
    )


def most_important(warnings: pl.DataFrame) -> pl.DataFrame:
    """Of `ranked` warnings, the few that a refresh prints. A group is shown by its largest member."""
    # Each check's weightiest finding is shown before any check's second; a stale source always is.
    turn = pl.when(_NAME == "sources_are_fresh").then(-1).otherwise(pl.int_range(pl.len()).over(_NAME))
    of_inputs = warnings.filter(~pl.col("is_weakness")).sort(turn, maintain_order=True).head(_MOST_OF_INPUTS)
    groups = warnings.filter("is_weakness").unique(_GROUP, keep="first", maintain_order=True)
    room = max(_MOST_IN_ALL - of_inputs.height, _FEWEST_GROUPS)
    return pl.concat([of_inputs.sort(_NAME, maintain_order=True), groups.head(room)])
