"""Stratified estimates with their sampling errors. Each ends as a row of a forest inventory summary."""

from dataclasses import dataclass

import polars as pl

from landledger.methods import vocabulary
from landledger.methods.errors import InputError
from landledger.methods.land.points import Z_95
from landledger.methods.surveys import trees
from landledger.methods.surveys.trees import DOMAIN, PLOT, SURVEY, refuse
from landledger.methods.wording import fold

_ESTIMATE = [*SURVEY, *DOMAIN, "variable"]
_PLOTS, _AREA = pl.col("plots"), pl.col("stratum_area_ha")


@dataclass(frozen=True)
class Surveys:
    inventory: pl.DataFrame
    """The project's summary tables, and the estimates from plots in the same form."""
    assumptions: pl.DataFrame
    trees: pl.DataFrame
    """The project's trees, each with its `tonnes` and the trees per hectare that it stands for."""
    plots: pl.DataFrame
    """The plots of those trees, and the listed plots without any."""
    estimates: pl.DataFrame
    """The rows of `inventory` that were estimated from plots."""
    equations: pl.DataFrame


def _sum(values: pl.Expr) -> pl.Expr:
    return values.sort().cum_sum().last()


def _estimate(rows: pl.DataFrame) -> pl.DataFrame:
    """The ratio of `value` to `forest_share`, or for `area` a total, with the error of its linear form.

    A row is a plot, with its stratum's `plots`, `stratum_area_ha` and `variance_weight`.
    """
    value, weight, is_area = pl.col("value"), _AREA / _PLOTS, pl.col("variable") == "area"
    rows = rows.with_columns(
        whole=_sum(weight * value).over(_ESTIMATE), forest=_sum(weight * pl.col("forest_share")).over(_ESTIMATE)
    ).filter(pl.col("forest") > 0)
    ratio = pl.col("whole") / pl.col("forest")
    rest = pl.when(is_area).then(value).otherwise(value - ratio * pl.col("forest_share"))
    count = _PLOTS.first()
    strata = (
        rows.sort("file", "line")
        .group_by(*_ESTIMATE, "stratum", maintain_order=True)
        .agg(
            pl.col("whole", "forest", "file", "line").first(),
            variance=pl.when(count > 1).then(
                pl.col("variance_weight").first() * (_sum(rest**2) - _sum(rest) ** 2 / count) / (count - 1) / count
            ),
        )
    )
    error = pl.when(~pl.col("variance").has_nulls()).then(_sum(pl.col("variance")).clip(lower_bound=0).sqrt())
    return (
        strata.group_by(_ESTIMATE, maintain_order=True)
        .agg(pl.col("whole", "forest", "file", "line").first(), error=error)
        .select(
            *_ESTIMATE,
            "file",
            "line",
            value=pl.when(is_area).then("whole").otherwise(ratio),
            unit=pl.col("variable").replace_strict(vocabulary.FOREST_VARIABLES, return_dtype=pl.String),
            uncertainty_percent=pl.when(pl.col("whole") > 0).then(100 * Z_95 * pl.col("error") / pl.col("whole")),
        )
    )


def _of_fia(plots: pl.DataFrame) -> pl.DataFrame:
    """Post-stratified, as in Bechtold and Patterson 2005, equation 4.14."""
    unit = [*SURVEY, "region", "variable", "estimation_unit"]
    plots = plots.with_columns(plots=pl.len().over(*unit, "stratum"), in_unit=pl.len().over(unit))
    size, count = _sum(_AREA / _PLOTS).over(unit), pl.col("in_unit")
    weight = size**2 / count * (_AREA / size * _PLOTS + (1 - _AREA / size) * _PLOTS / count)
    return _estimate(
        plots.with_columns(pl.lit(None, pl.String).alias(name) for name in ("class", "zone")).with_columns(
            variance_weight=weight
        )
    )


def _of_plots(plots: pl.DataFrame, values: pl.DataFrame) -> pl.DataFrame:
    """A plot without trees counts as zero."""
    stratum = [*SURVEY, "stratum"]
    # Two spellings of a stratum would each stand for all its area.
    plots = plots.with_columns(fold(pl.col("stratum"))).with_columns(_AREA.fill_null(_AREA.max().over(stratum)))
    is_stratified = (pl.col("stratum").is_not_null() | _AREA.is_not_null()).any().over(SURVEY)
    refuse(
        plots.filter(is_stratified, _AREA.is_null() | (_AREA.n_unique().over(stratum) > 1)),
        "each stratum needs one stratum_area_ha.",
    )
    variables = pl.concat(
        [values, plots.drop_nulls("stratum_area_ha").with_columns(variable=pl.lit("area"))], how="diagonal"
    )
    return _estimate(
        plots.with_columns(_AREA.fill_null(1.0), plots=pl.len().over(stratum), forest_share=1.0)
        .join(variables.select(*SURVEY, "variable").unique(), on=SURVEY)
        .join(values, on=[*PLOT, "variable"], how="left")
        .with_columns(
            pl.col("value").fill_null((pl.col("variable") == "area").cast(pl.Float64)), variance_weight=_AREA**2
        )
    )


def forest_surveys(
    summaries: pl.DataFrame,
    plots: pl.DataFrame,
    tree_list: pl.DataFrame,
    equations: pl.DataFrame,
    fia: pl.DataFrame,
    regions: pl.DataFrame,
) -> Surveys:
    """`regions` are those of the project's land tables."""
    parts, assumptions = [summaries], pl.DataFrame(schema=dict.fromkeys(["country", "topic", "detail"], pl.String))
    refuse(plots.join(tree_list, on=SURVEY, how="anti"), "plots are listed, but no trees. Add the table of trees.")
    if not tree_list.is_empty():
        tree_list, plots = trees.place_trees(tree_list, plots)
        tree_list = trees.weigh(tree_list, equations)
        parts.append(_of_plots(plots, trees.per_hectare(tree_list)))
        assumptions = trees.assumed(tree_list)
    if not fia.is_empty():
        # One state's figures are those of all the land of a project whose tables name no region.
        undivided = regions.filter(pl.col("region").is_null().all().over("country"))["country"].implode()
        whole = pl.col("country").is_in(undivided) & (pl.col("region").n_unique() == 1)
        parts.append(_of_fia(fia).with_columns(region=pl.when(~whole).then("region")))
    inventory = pl.concat(parts, how="diagonal").sort(_ESTIMATE)
    twice = inventory.filter(pl.len().over(*SURVEY, "variable", *(fold(pl.col(key)) for key in DOMAIN)) > 1)
    if not twice.is_empty():
        where = twice.select(pl.format("{} line {}", "file", "line")).to_series()
        raise InputError(
            f"{where[0]} and {where[1]} both give {twice['variable'][0]} in {twice['year'][0]}. Keep one of them."
        )
    estimates = pl.concat([summaries.clear(), *parts[1:]], how="diagonal")
    return Surveys(inventory, assumptions, tree_list, plots, estimates, equations)
