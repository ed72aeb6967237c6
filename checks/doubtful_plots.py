"""Warnings about plots whose trees may count for too many per hectare, or too few."""

import polars as pl

from landledger.checks.validation import findings, merge
from landledger.methods.surveys.trees import MEASURES, PLOT, SURVEY
from landledger.methods.wording import cite

_LIST = [*PLOT, "file"]
FEWEST_TWINS = 3
"""So many different trees of a plot do not each have a twin by chance."""
RUN_LENGTHS = (3, 4, 6, 8, 12, 16, 24)
CHANCE = 1e-5
"""A run of trees that comes again is a copy if chance would give that in fewer than this share of plots."""
ROUNDING = 0.01
"""Two areas that differ by this share or less are one."""


def doubtful_plots(trees: pl.DataFrame, plots: pl.DataFrame) -> pl.DataFrame:
    if trees.is_empty():
        return merge()
    unnumbered = trees.filter(pl.col("tree").is_null()).sort("file", "line")
    rows = unnumbered.select(*_LIST, "line", kind=pl.struct("species", "status", *MEASURES).hash())
    rows = rows.with_columns(times=pl.len().over(*_LIST, "kind"))
    pasted = _pasted_plots(rows)
    in_part = _pasted_runs(rows.join(pasted, on=_LIST, how="anti", maintain_order="left"))
    return merge(_pasted_twice(rows, pasted), _pasted_in_part(in_part), _two_areas(trees, plots))


def _pasted_plots(rows: pl.DataFrame) -> pl.DataFrame:
    """A plot's second half repeats its first. If the list was sorted since, each tree stands as often as the others."""
    kind = pl.col("kind")
    rows = rows.with_columns(copies=pl.col("times").min().over(_LIST)).filter(pl.col("copies") > 1)

    half = pl.len() // 2
    repeats_in_order = (kind.head(half) == kind.tail(half)).all() & (pl.len() % 2 == 0) & (kind.n_unique() > 1)
    twins = kind.filter(pl.col("times") == pl.col("copies")).n_unique()
    repeats_sorted = (pl.col("times") % pl.col("copies") == 0).all() & (twins >= FEWEST_TWINS)
    return rows.group_by(_LIST).agg(is_pasted=repeats_in_order | repeats_sorted).filter("is_pasted")


def _pasted_twice(rows: pl.DataFrame, pasted: pl.DataFrame) -> pl.DataFrame:
    counts = pasted.group_by(SURVEY).len()
    detail = pl.format(
        "{}: in {}, {}, every tree of {} plot(s) is listed more than once, and is counted each time. If the rows "
        "were pasted twice, remove the copies. If they are different trees, number them in a column `tree`.",
        *("lines", *SURVEY, "len"),
    )
    return findings(cite(rows.join(pasted, on=_LIST), SURVEY).join(counts, on=SURVEY), detail, pl.col("len"))


def _pasted_runs(rows: pl.DataFrame) -> pl.DataFrame:
    """The trees that repeat a run of earlier trees of their plot, in the same order.

    In a plantation measured to the centimetre, short runs come again by chance. So each tree counts by how rare its
    kind is: in the survey or, if it is more common there, among the other trees of its plot.
    """
    kind, count = pl.col("kind"), pl.len().over(_LIST)
    in_survey = pl.len().over(*SURVEY, kind) / pl.len().over(SURVEY)
    share = pl.max_horizontal(in_survey, (pl.col("times").cast(pl.Int64) - 2) / count)
    rows = rows.with_columns(rarity=-share.log(), needed=(count.cast(pl.Float64) ** 2 / 2 / CHANCE).log())
    rows = rows.sort(*_LIST, "line").with_columns(list=pl.struct(_LIST).rle_id())
    is_copy = pl.lit(False)
    for length in RUN_LENGTHS:
        run = pl.struct("list", *(kind.shift(back).alias(str(back)) for back in range(length))).hash()
        ends_a_copy = rows.select(
            (pl.col("list").shift(length - 1) == pl.col("list"))
            & ~run.is_first_distinct()
            & (kind.rle_id().diff(length - 1) >= FEWEST_TWINS - 1)  # A sorted list has long runs of one kind.
            & (pl.col("rarity").rolling_sum(length) > pl.col("needed"))
        ).to_series()
        is_copy |= pl.any_horizontal(pl.lit(ends_a_copy).shift(-ahead) for ahead in range(length))
    return rows.filter(is_copy)


def _pasted_in_part(copies: pl.DataFrame) -> pl.DataFrame:
    detail = pl.format(
        "{}: in {}, {}, these trees repeat earlier rows of their plot, in the same order, and are counted again. If "
        "the rows were pasted twice, remove the copies. If they are different trees, number them in a column `tree`.",
        *("lines", *SURVEY),
    )
    return findings(cite(copies, SURVEY).join(copies.group_by(SURVEY).len(), on=SURVEY), detail, pl.col("len"))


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
