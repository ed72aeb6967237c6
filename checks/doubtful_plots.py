"""Warnings about plots whose trees may count for too many per hectare, or too few."""

import polars as pl

from landledger.checks.validation import findings, merge
from landledger.methods.surveys.trees import MEASURES, PLOT, SURVEY
from landledger.methods.wording import cite

FEWEST_TWINS = 3
"""So many different trees of a plot do not each have a twin by chance."""
ROUNDING = 0.01
"""Two areas that differ by this share or less are one."""


def doubtful_plots(trees: pl.DataFrame, plots: pl.DataFrame) -> pl.DataFrame:
    if trees.is_empty():
        return merge()
    return merge(_pasted_twice(trees), _two_areas(trees, plots))


def _pasted_twice(trees: pl.DataFrame) -> pl.DataFrame:
    """A plot's second half repeats its first. If the list was sorted since, each tree stands as often as the others."""
    plot, kind = [*PLOT, "file"], pl.col("kind")
    unnumbered = trees.filter(pl.col("tree").is_null()).sort("file", "line")
    rows = unnumbered.select(*plot, "line", kind=pl.struct("species", "status", *MEASURES).hash())
    rows = rows.with_columns(times=pl.len().over(*plot, kind))
    rows = rows.with_columns(copies=pl.col("times").min().over(plot)).filter(pl.col("copies") > 1)

    half = pl.len() // 2
    repeats_in_order = (kind.head(half) == kind.tail(half)).all() & (pl.len() % 2 == 0) & (kind.n_unique() > 1)
    twins = kind.filter(pl.col("times") == pl.col("copies")).n_unique()
    repeats_sorted = (pl.col("times") % pl.col("copies") == 0).all() & (twins >= FEWEST_TWINS)
    pasted = rows.group_by(plot).agg(is_pasted=repeats_in_order | repeats_sorted).filter("is_pasted")
    counts = pasted.group_by(SURVEY).len()
    detail = pl.format(
        "{}: in {}, {}, every tree of {} plot(s) is listed more than once, and is counted each time. If the rows "
        "were pasted twice, remove the copies. If they are different trees, number them in a column `tree`.",
        *("lines", *SURVEY, "len"),
    )
    return findings(cite(rows.join(pasted, on=plot), SURVEY).join(counts, on=SURVEY), detail, pl.col("len"))


def _two_areas(trees: pl.DataFrame, plots: pl.DataFrame) -> pl.DataFrame:
    """Small trees are often measured on a smaller circle, and a plot may have no others. That is no disagreement."""
    diameter, share = pl.col("diameter_cm"), pl.col("own_area") / pl.col("whole")
    rows = trees.filter("whole_is_listed", ~pl.col("given_trees_per_ha"))
    rows = rows.with_columns(own_area=pl.coalesce("plot_area_ha", "whole"))
    on_whole_plot = (share - 1).abs() <= ROUNDING
    is_small = (diameter < diameter.filter(on_whole_plot).min().over(SURVEY)).fill_null(False)
    is_odd = (share > 1 + ROUNDING) | (~on_whole_plot.any().over(PLOT) & ~is_small)
    odd = rows.filter(is_odd).sort("file", "line")
    listed = cite(plots.join(odd, on=PLOT, how="semi"), SURVEY).rename({"lines": "lines_of_plots"})
    examples = odd.unique(SURVEY, keep="first").join(cite(odd, SURVEY), on=SURVEY).join(listed, on=SURVEY)
    detail = pl.format(
        "{}: in {}, {}, these trees give another plot_area_ha than their plots do in {}, such as {} ha against {} ha. "
        "The trees' area serves. Correct the one that is wrong.",
        *("lines", *SURVEY, "lines_of_plots"),
        *(pl.col(area).round_sig_figs(4) for area in ("own_area", "whole")),
    )
    return findings(examples, detail)
