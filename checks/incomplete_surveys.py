"""Warnings about blank cells among trees and plots, which change what their survey gives."""

import polars as pl

from landledger.checks.validation import findings, merge
from landledger.methods.surveys.needs import TAKES_ITS_PLOTS_AREA, only_some_have
from landledger.methods.surveys.sampling import Surveys
from landledger.methods.surveys.trees import DOMAIN, PLOT, SURVEY, fits
from landledger.methods.wording import cite


def incomplete_surveys(surveys: Surveys) -> pl.DataFrame:
    idle = _idle_equations(surveys.trees, surveys.equations)
    if surveys.trees.is_empty():
        return idle
    return merge(idle, *_of_trees(surveys.trees), *_of_plots(surveys.plots))


def _warn(rows: pl.DataFrame, text: str) -> pl.DataFrame:
    """One warning for each survey."""
    return findings(cite(rows, SURVEY), pl.format("{}: in {}, {}, {}", "lines", *SURVEY, pl.lit(text)))


def _of_trees(trees: pl.DataFrame) -> list[pl.DataFrame]:
    has_several_areas = pl.col("plot_area_ha").drop_nulls().n_unique().over(PLOT) > 1
    return [
        _warn(
            trees.filter(pl.col("volume_m3").is_null(), only_some_have("volume_m3")),
            "these trees have no volume_m3, though others do. A blank is never zero, so the survey gives no volume "
            "for trees of their status. Give it, or write 0.",
        ),
        _warn(
            trees.filter(pl.col("tonnes").is_null(), only_some_have("tonnes")),
            "these trees lack what their equation needs, though others have it. The survey gives no biomass for "
            "trees of their status, only volume. Give their height_m and wood_density.",
        ),
        _warn(
            trees.filter(TAKES_ITS_PLOTS_AREA, has_several_areas, ~pl.col("whole_is_listed")),
            "these trees have no plot_area_ha, and the others of their plot have several. They take one of those. "
            "Give their own.",
        ),
    ]


def _of_plots(plots: pl.DataFrame) -> list[pl.DataFrame]:
    def unnamed(column: str) -> pl.Expr:
        return pl.col(column).is_null() & (pl.col(column).count().over(SURVEY) > 0)

    return [
        _warn(
            plots.filter(unnamed("stratum")),
            "these plots name no stratum, though others do. They count as one more stratum, with an area of its own.",
        ),
        _warn(
            plots.filter(pl.any_horizontal(map(unnamed, DOMAIN))),
            "these plots lack a class, region or zone that others have. They are left out of the others' means, and "
            "alone give the mean of any other forest. Fill in the blanks.",
        ),
    ]


def _idle_equations(trees: pl.DataFrame, equations: pl.DataFrame) -> pl.DataFrame:
    if equations.is_empty():
        return merge()
    kinds = trees.select("species", "class", "country").unique()
    is_idle = [kinds.is_empty() or kinds.filter(fits(row)).is_empty() for row in equations.iter_rows(named=True)]
    idle = cite(equations.filter(is_idle).with_columns(group=0), ["group"])
    detail = pl.format("{}: no tree has the species, class and country of these equations. They are not used.", "lines")
    return findings(idle, detail)
