"""Works out which of a tree's measures some estimate rests on: its own weight, or that of a tree which lacks one."""

import polars as pl

from landledger.methods.surveys.allometry import parse
from landledger.methods.surveys.trees import PLOT, SURVEY

KIND = [*SURVEY, "status"]
"""The live trees of a survey give some variables, and its dead trees others."""
_IS_LIVE = pl.col("status") == "live"
_STANDS_FOR_TREES = pl.col("trees_per_ha") > 0
_BY_PLOT_AREA = ~pl.col("given_trees_per_ha")
TAKES_ITS_PLOTS_AREA = _BY_PLOT_AREA & ~pl.col("given_plot_area_ha")


def all_have(column: str) -> pl.Expr:
    """A survey gives a variable only if none of its trees of that kind lacks it."""
    return ~pl.col(column).has_nulls().over(KIND)


def only_some_have(column: str) -> pl.Expr:
    return ~all_have(column) & (pl.col(column).count().over(KIND) > 0)


def with_needs(trees: pl.DataFrame) -> pl.DataFrame:
    """The weighed trees, with a mark `needs_<measure>` for each measure that an estimate rests on."""
    trees = trees.with_columns(is_weighed=all_have("tonnes") & _STANDS_FOR_TREES)
    trees = trees.with_columns(by_height=pl.col("is_weighed") & _names(trees, "equation", "height_m"))

    def in_its_weight(measure: str) -> pl.Expr:
        through_height = pl.col("by_height") & _names(trees, "height_equation", measure)
        return (pl.col("is_weighed") & _names(trees, "equation", measure)) | through_height

    trees = trees.with_columns(
        by_density=in_its_weight("wood_density"),
        asks_the_model=pl.col("by_height") & pl.col("by_height_model"),
        has_no_neighbour=~pl.col("given_wood_density").any().over(PLOT),
    )
    fits_the_model = _IS_LIVE & ~pl.col("by_height_model") & pl.col("asks_the_model").any().over(SURVEY)
    borrows_density = pl.col("by_density") & pl.col("by_mean_density")
    lends_density = borrows_density.any().over(PLOT) | (borrows_density & pl.col("has_no_neighbour")).any().over(SURVEY)
    is_first_area = pl.col("given_plot_area_ha") & (pl.col("given_plot_area_ha").cum_sum().over(PLOT) == 1)
    lends_area = is_first_area & ~pl.col("whole_is_listed") & TAKES_ITS_PLOTS_AREA.any().over(PLOT)
    in_basal_area = _IS_LIVE & _STANDS_FOR_TREES
    return trees.with_columns(
        needs_diameter_cm=in_basal_area | in_its_weight("diameter_cm") | pl.col("asks_the_model") | fits_the_model,
        needs_height_m=pl.col("by_height") | fits_the_model,
        needs_wood_density=pl.col("by_density") | lends_density,
        needs_volume_m3=(all_have("volume_m3") & _STANDS_FOR_TREES) | in_its_weight("volume_m3"),
        needs_trees_per_ha=True,
        needs_plot_area_ha=_BY_PLOT_AREA | lends_area,
    )


def _names(trees: pl.DataFrame, equation: str, measure: str) -> pl.Expr:
    """Whether the equation in one of a tree's columns has a measure among its variables."""
    texts = [text for text in trees[equation].drop_nulls().unique() if measure in parse(text).meta.root_names()]
    return pl.col(equation).is_in(texts).fill_null(False)
