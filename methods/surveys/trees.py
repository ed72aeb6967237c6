"""What each measured tree holds, and so each plot."""

import math
from collections.abc import Mapping
from typing import Any

import polars as pl

from landledger.methods.errors import InputError
from landledger.methods.surveys.allometry import parse
from landledger.methods.wording import cite, fold

CHAVE_2014 = "0.0673 * (WD * D^2 * H)^0.976"
"""Kilograms of dry matter above ground: equation 4 of Chave et al. 2014, Global Change Biology 20."""
_OF_A_STEM = "1000*V*WD"
FEWEST_HEIGHTS = 15
SURVEY = ["country", "year"]
PLOT = [*SURVEY, "plot"]
DOMAIN = ["class", "region", "zone"]
MEASURES = ("diameter_cm", "height_m", "wood_density", "volume_m3", "trees_per_ha", "plot_area_ha")
_KEYS = ("species", "class", "country")
_HEIGHT, _DENSITY = pl.col("height_m"), pl.col("wood_density")


def refuse(rows: pl.DataFrame, fault: str) -> None:
    if not rows.is_empty():
        raise InputError(
            f"{lines}: in {country}, {year}, {fault}" for country, year, lines in cite(rows, SURVEY).rows()
        )


def place_trees(trees: pl.DataFrame, plots: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The trees with what their plots say of them, and all plots. Without a table of plots, those with trees.

    A tree is marked with the measures that were `given_`. A plot `is_listed` in a table of plots, `with_area` or not.
    """
    trees = trees.with_columns(pl.col(MEASURES).is_not_null().name.prefix("given_"))
    plots = plots.with_columns(is_listed=True, with_area=pl.col("plot_area_ha").is_not_null())
    trees, plots = (frame.with_columns(fold(pl.col("plot")), plot_name="plot") for frame in (trees, plots))
    refuse(
        trees.join(plots, on=SURVEY, how="semi").join(plots, on=PLOT, how="anti"),
        "these trees stand on plots that the table of plots lacks.",
    )
    refuse(plots.filter(pl.len().over(PLOT) > 1), "a plot is listed twice.")
    given = pl.concat([plots.join(trees, on=SURVEY, how="semi"), trees], how="diagonal")
    refuse(
        given.filter(pl.any_horizontal(pl.col(DOMAIN).drop_nulls().n_unique().over(PLOT) > 1)),
        "a plot has more than one class, region or zone.",
    )
    columns = pl.col(*DOMAIN, "plot_name", "plot_area_ha", "stratum", "stratum_area_ha", "file", "line")
    unlisted = plots.group_by(SURVEY).agg(pl.col(DOMAIN).is_null().all().name.prefix("no_"))
    plots = given.group_by(PLOT, maintain_order=True).agg(
        columns.drop_nulls().first(), pl.col("is_listed", "with_area").any()
    )
    plots = _with_empty_plots_placed(plots, trees, unlisted)
    # A tree's own plot area goes first: small trees are often measured on a smaller circle.
    of_plots = plots.select(*PLOT, *DOMAIN, whole="plot_area_ha", whole_is_listed="with_area")
    trees = trees.drop(DOMAIN).join(of_plots, on=PLOT, maintain_order="left")
    trees = trees.with_columns(pl.col("trees_per_ha").fill_null(1 / pl.coalesce("plot_area_ha", "whole")))
    refuse(trees.filter(pl.col("trees_per_ha").is_null()), "these trees have neither plot_area_ha nor trees_per_ha.")
    return trees, plots


def _with_empty_plots_placed(plots: pl.DataFrame, trees: pl.DataFrame, unlisted: pl.DataFrame) -> pl.DataFrame:
    """Where only the trees name a class, region or zone, a plot without trees takes the one that all others have."""
    marked = plots.join(unlisted, on=SURVEY, how="left", maintain_order="left").join(
        trees.select(PLOT).unique().with_columns(stocked=True), on=PLOT, how="left", maintain_order="left"
    )
    for key in DOMAIN:
        is_open, named = pl.col("stocked").is_null() & pl.col(f"no_{key}"), pl.col(key).drop_nulls()
        refuse(
            marked.filter(is_open, named.n_unique().over(SURVEY) > 1),
            f"these plots have no trees to name their {key}. Give it in the table of plots.",
        )
        marked = marked.with_columns(pl.when(is_open).then(named.first().over(SURVEY)).otherwise(key).alias(key))
    return marked.select(plots.columns)


def fits(equation: Mapping[str, Any]) -> pl.Expr:
    """Whether a tree is of the species, class and country that a row of the table of equations names."""
    named = (key for key in _KEYS if equation[key])
    return pl.all_horizontal(True, *(fold(pl.col(key)).eq_missing(fold(pl.lit(equation[key]))) for key in named))


def _by_equation(trees: pl.DataFrame, equations: pl.DataFrame) -> tuple[pl.Expr, pl.Expr]:
    """The result of the most specific equation that fits each tree, and its text. Both are null if none does."""
    results, texts, fitted = [pl.lit(None, pl.Float64)], [pl.lit(None, pl.String)], pl.lit(False)
    twice = equations.filter(pl.len().over(fold(pl.col(key)) for key in _KEYS) > 1)
    if not twice.is_empty():
        raise InputError(f"{cite(twice, ['gives'])['lines'][0]}: two equations are given for the same trees. Keep one.")
    for row in equations.sort(pl.col(_KEYS).is_null()).iter_rows(named=True):
        result = pl.when(fits(row) & ~fitted).then(parse(row["equation"]))
        refuse(
            trees.filter(~result.is_finite() | (result < 0)),
            f"the equation of {row['file']} line {row['line']} gives an impossible figure.",
        )
        results.append(result)
        texts.append(pl.when(fits(row)).then(pl.lit(row["equation"])))
        fitted |= fits(row)
    return pl.coalesce(results), pl.coalesce(texts)


def _modelled_height() -> pl.Expr:
    """ln H = a + b ln D, fitted to the survey's live trees, with Baskerville's correction for the logarithm."""
    measured = _HEIGHT.is_not_null() & (pl.col("status") == "live")
    size = pl.col("diameter_cm").log()
    x, y = size.filter(measured), _HEIGHT.log().filter(measured)
    slope = pl.cov(x, y) / x.var()
    scatter = (y.var() - slope**2 * x.var()) * (x.len() - 1) / (x.len() - 2)
    height = (y.mean() + slope * (size - x.mean()) + scatter / 2).exp()
    return pl.when(x.len() >= FEWEST_HEIGHTS, x.var() > 1e-9).then(height.round(6)).over(SURVEY)


def weigh(trees: pl.DataFrame, equations: pl.DataFrame) -> pl.DataFrame:
    """Adds `tonnes` above ground where it can be had, the equations that served, and a mark for each thing assumed."""
    height, height_equation = _by_equation(trees, equations.filter(gives="height"))
    trees = trees.with_columns(
        _HEIGHT.fill_null(height),
        by_height_model=_HEIGHT.is_null() & height.is_null(),
        by_height_equation=_HEIGHT.is_null() & height.is_not_null(),
        height_equation=pl.when(_HEIGHT.is_null() & height.is_not_null()).then(height_equation),
    )
    typical = pl.coalesce(_DENSITY.mean().over(PLOT), _DENSITY.mean().over(SURVEY)).round(9)
    trees = trees.with_columns(
        _HEIGHT.fill_null(_modelled_height()), _DENSITY.fill_null(typical), by_mean_density=_DENSITY.is_null()
    )
    own, own_equation = _by_equation(trees, equations.filter(gives="biomass"))
    has_own = own_equation.is_not_null()
    stem = pl.when(status="dead").then(pl.col("volume_m3") * _DENSITY)
    trees = trees.with_columns(
        tonnes=pl.coalesce(stem, pl.when(has_own).then(own).otherwise(parse(CHAVE_2014)) / 1000),
        equation=pl.when(stem.is_null()).then(own_equation.fill_null(CHAVE_2014)).otherwise(pl.lit(_OF_A_STEM)),
        by_own_equation=stem.is_null() & has_own,
        by_chave=stem.is_null() & ~has_own,
        by_height_model=pl.col("by_height_model") & _HEIGHT.is_not_null(),
        by_mean_density=pl.col("by_mean_density") & _DENSITY.is_not_null(),
    )
    by_volume = pl.col("volume_m3").is_not_null().all().over(*SURVEY, "status")
    refuse(
        trees.filter(pl.col("tonnes").is_null(), ~by_volume),
        f"these trees lack what their equation needs. Give wood_density, and height_m for at least {FEWEST_HEIGHTS} "
        "trees; or give your own equations in a table of allometry.",
    )
    return trees


def per_hectare(trees: pl.DataFrame) -> pl.DataFrame:
    """Each plot's `value` of every variable that all the survey's trees of its kind have."""
    amounts = (
        ("live", "trees", pl.lit(1.0)),
        ("live", "basal_area", math.pi * (pl.col("diameter_cm") / 200) ** 2),
        ("live", "above_ground_biomass", pl.col("tonnes")),
        ("live", "growing_stock", pl.col("volume_m3")),
        ("dead", "dead_wood_biomass", pl.col("tonnes")),
        ("dead", "dead_wood_volume", pl.col("volume_m3")),
    )
    rows = pl.concat(
        trees.filter(status=status).select(*PLOT, variable=pl.lit(variable), value=amount * pl.col("trees_per_ha"))
        for status, variable, amount in amounts
    )
    rows = rows.filter(~pl.col("value").has_nulls().over(*SURVEY, "variable")).sort("value")
    return rows.group_by(*PLOT, "variable").agg(pl.col("value").cum_sum().last())


def assumed(trees: pl.DataFrame) -> pl.DataFrame:
    details = {
        "by_chave": "trees were weighed by the pantropical equation of Chave et al. 2014",
        "by_height_model": "trees have heights from ln H = a + b ln D, fitted to the measured ones",
        "by_mean_density": "trees have the mean wood density of their plot or survey",
    }
    return pl.concat(
        trees.filter(pl.col(mark), pl.col("tonnes").is_not_null())
        .group_by(SURVEY)
        .len()
        .select("country", topic=pl.lit("forest"), detail=pl.format("In {}, {} " + detail, "year", "len"))
        for mark, detail in details.items()
    ).sort("country", "detail")
