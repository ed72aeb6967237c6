"""What became of the rows of samples. No series cites a tree, a plot or a point: it cites what they estimate."""

from collections.abc import Mapping

import polars as pl

from landledger.methods.surveys.measurements import VARIABLES
from landledger.methods.surveys.needs import TAKES_ITS_PLOTS_AREA, only_some_have, with_needs
from landledger.methods.surveys.sampling import Surveys
from landledger.methods.surveys.trees import DOMAIN, MEASURES, PLOT, SURVEY
from landledger.sources.accounts import CELL_FATES, FATES, STATES
from landledger.sources.tally import Fate

OF_SURVEYS = ("source_trees", "source_plots")
_FOREST = [*SURVEY, *DOMAIN]
_WHY = ["state", "reason", "warned"]
_IN_ESTIMATES = Fate("used")
_NOT_NEEDED = Fate("out_of_scope", "a measure that no equation or estimate needs")
_NO_VOLUME = Fate("left_out", "other trees of its survey have no volume", warned=True)
_NO_WEIGHT = Fate("left_out", "other trees of its survey cannot be weighed", warned=True)
_OWN_AREAS = Fate("outranked", "the trees give their own plot area or number per hectare")
_NO_TREES = Fate("out_of_scope", "the area of a plot without trees, which counts as zero")


def cases_of_land(name: str, tables: Mapping[str, pl.DataFrame]) -> list[tuple[pl.Expr, Fate]]:
    """A point that cannot be followed blocks the run, so only the areas of points or of maps can go unused."""

    def has(table: str) -> pl.Expr:
        return pl.col("country").is_in(tables[table]["country"].unique().implode())

    if name == "source_land_points":
        is_weighted = has("source_mapped_areas") | has("source_land_maps")
        return [(is_weighted, Fate("outranked", "the mapped areas of the strata weight the points"))]
    if name == "source_land_maps":
        is_replaced = has("source_mapped_areas") & has("source_land_points")
        return [(is_replaced, Fate("outranked", "the sample and its table of mapped areas give the land"))]
    return []


def of_trees_and_plots(surveys: Surveys, of_estimates: pl.DataFrame, with_land: pl.Series) -> pl.DataFrame:
    """Each has the best fate among the estimates that it enters. `of_estimates` has a row for each estimate.

    In a country that is not one of those `with_land`, the estimates are themselves the result.
    A row that enters no estimate gets no fate, and so the account does not close.
    """
    if surveys.trees.is_empty():
        return FATES.to_frame()
    variable, state = pl.col("variable"), pl.col("state").cast(pl.String)
    status = pl.when(variable.str.starts_with("dead_wood")).then(pl.lit("dead")).otherwise(pl.lit("live"))
    estimates = surveys.estimates.select(*_FOREST, variable, status=status).hstack(of_estimates.select(_WHY))
    of_landless = estimates.select("country").unique().filter(~pl.col("country").is_in(with_land.implode()))
    estimates = estimates.update(_with_fate(of_landless, _IN_ESTIMATES), on="country")
    best_first = estimates.sort(
        ~variable.is_in(list(VARIABLES)), state.replace_strict(STATES, range(len(STATES))), variable
    )
    parts = (
        rows.join(best_first.unique(keys, keep="first"), on=keys, nulls_equal=True)
        for rows, keys in ((surveys.trees, [*_FOREST, "status"]), (surveys.plots.filter("is_listed"), _FOREST))
    )
    return pl.concat(part.with_columns(is_gap=False).select(FATES.names()).cast(FATES) for part in parts)


def of_measures(surveys: Surveys) -> pl.DataFrame:
    """The single figures of trees and plots that no estimate rests on."""
    if surveys.trees.is_empty():
        return CELL_FATES.to_frame()
    trees = with_needs(surveys.trees).with_columns(
        lacks_volumes=only_some_have("volume_m3"), lacks_weights=only_some_have("tonnes")
    )
    parts = []
    for measure in MEASURES:
        unused = trees.filter(pl.col(f"given_{measure}"), ~pl.col(f"needs_{measure}"))
        if measure == "plot_area_ha":
            parts.append(_cells(unused, measure, _OWN_AREAS))
        else:
            is_lost, fate = ("lacks_volumes", _NO_VOLUME) if measure == "volume_m3" else ("lacks_weights", _NO_WEIGHT)
            parts += [
                _cells(unused.filter(is_lost), measure, fate),
                _cells(unused.remove(is_lost), measure, _NOT_NEEDED),
            ]
    idle = surveys.plots.filter("with_area").join(trees.filter(TAKES_ITS_PLOTS_AREA), on=PLOT, how="anti")
    parts.append(_cells(idle.join(trees, on=PLOT, how="semi"), "plot_area_ha", _OWN_AREAS))
    parts.append(_cells(idle.join(trees, on=PLOT, how="anti"), "plot_area_ha", _NO_TREES))
    return pl.concat(parts)


def _cells(rows: pl.DataFrame, column: str, fate: Fate) -> pl.DataFrame:
    return _with_fate(rows.select("file", "line"), fate).with_columns(column=pl.lit(column)).cast(CELL_FATES)


def _with_fate(rows: pl.DataFrame, fate: Fate) -> pl.DataFrame:
    return rows.with_columns(pl.lit(getattr(fate, name), FATES[name]).alias(name) for name in _WHY)
