"""What each FIA plot holds, from its conditions and its trees."""

import math
from dataclasses import dataclass

import polars as pl

from landledger.methods.errors import InputError
from landledger.sources.national.fia_evaluations import (
    PLACE,
    Parts,
    among,
    first_place,
    last_years,
    refuse_blanks,
)

ACRE, _POUND, _FOOT = 0.40468564224, 0.45359237e-3, 0.3048
_SHORT_TONS = 2000 * _POUND / ACRE
OF_CONDITIONS = {
    "soil_carbon": "CARBON_SOIL_ORG",
    "litter_carbon": "CARBON_LITTER",
    "dead_wood_carbon": "CARBON_DOWN_DEAD",
}
OF_TREES = {"above_ground_carbon": "CARBON_AG", "below_ground_carbon": "CARBON_BG", "growing_stock": "VOLCFNET"}
_IN_ONE_TREE = {
    "trees": pl.lit(1.0),
    "basal_area": math.pi * (pl.col("DIA") * _FOOT / 24) ** 2,
    "above_ground_carbon": pl.col("CARBON_AG") * _POUND,
    "below_ground_carbon": pl.col("CARBON_BG") * _POUND,
    "growing_stock": pl.col("VOLCFNET") * _FOOT**3,
}
CONDITION = ["PLT_CN", "CONDID"]
IS_LIVE = (pl.col("STATUSCD") == 1) & pl.col("TPA_UNADJ").ne_missing(0)
IS_UNMEASURED = pl.all_horizontal(pl.col("TPA_UNADJ", *OF_TREES.values()).is_null())
"""FIA keeps such rows for trees that have left the sample."""
_ON_A_MICROPLOT = pl.col("TPA_UNADJ").is_between(74, 76)
"""Four microplots of 6.8 feet in radius make one tree stand for 74.965 an acre."""
_IS_SAPLING = pl.coalesce(pl.col("DIA") < 5, _ON_A_MICROPLOT, False)
_WITH_TREES = 0.8
"""An evaluation has trees if the table of trees has more than this share of its forest plots."""
_WITHOUT_TREES = 0.02
"""The share of stocked plots that may have no tree in the table before it is taken to lack some."""


@dataclass(frozen=True)
class Amounts:
    plots: pl.DataFrame
    """Each sampled plot's `value` and `forest_share`, for every `variable` that its evaluation gives."""
    counted: dict[str, pl.DataFrame]
    """For each variable, the `file` and `line` of the conditions or trees that are in some plot's value."""
    lost: dict[str, pl.DataFrame]
    """The same for those that are only in evaluations which do not give the variable."""


def per_plot(plots: pl.DataFrame, parts: Parts, warnings: list[str]) -> Amounts:
    """Plots without forest count as zero. A variable that some forest lacks is left out of that evaluation."""
    forest = parts["COND"].filter(COND_STATUS_CD=1)
    woods = plots.drop(PLACE).join(forest.drop("country", "figures"), on="PLT_CN")
    woods = woods.with_columns(share=pl.col("CONDPROP_UNADJ") * pl.col("ADJ_FACTOR_SUBP"))
    if woods.filter(pl.col("ADJ_FACTOR_MACR") > 0, pl.col("MACRPROP_UNADJ") > 0).height:
        raise InputError("These FIA tables are of a state with macroplots, which landledger cannot weight yet.")
    amounts = {"area": _amount(woods, pl.col("share"))}
    for variable, column in OF_CONDITIONS.items():
        amounts[variable] = _amount(woods, pl.col("share") * pl.col(column) * _SHORT_TONS)
    if "TREE" in parts:
        amounts |= _of_trees(woods, parts["TREE"], warnings)
    shares = woods.sort("share").group_by("sample").agg(forest_share=pl.col("share").cum_sum().last())
    values, counted, lost = [], {}, {}
    for variable, rows in amounts.items():
        warnings += _blanks(variable, rows)
        whole = rows.filter(~pl.col("value").has_nulls().over("EVALID"))
        counted[variable] = whole.select(PLACE).unique()
        lost[variable] = rows.select(PLACE).unique().join(counted[variable], on=PLACE, how="anti")
        sums = whole.sort("value").group_by("sample").agg(pl.col("value").cum_sum().last())
        sampled = plots.filter(among(whole, "EVALID")).join(sums, on="sample", how="left")
        sampled = sampled.join(shares, on="sample", how="left")
        values.append(sampled.with_columns(pl.col("value", "forest_share").fill_null(0), variable=pl.lit(variable)))
    found = pl.concat(values)
    if "TREE" in parts:
        warnings += _plots_without_trees(forest.filter(among(found.filter(variable="trees"), "PLT_CN")), parts["TREE"])
    return Amounts(found, counted, lost)


def _amount(rows: pl.DataFrame, value: pl.Expr) -> pl.DataFrame:
    return rows.select("sample", "EVALID", "year", *PLACE, value=value)


def _of_trees(woods: pl.DataFrame, trees: pl.DataFrame, warnings: list[str]) -> dict[str, pl.DataFrame]:
    refuse_blanks(trees.filter(among(woods, "PLT_CN")), "CONDID", "STATUSCD")
    # An evaluation whose plots the tree table mostly lacks would pass for a bare forest.
    listed = among(trees, "PLT_CN").mean().over("EVALID")
    if not (patchy := woods.filter(listed.is_between(0, _WITH_TREES, closed="right"))).is_empty():
        years = last_years(patchy)
        warnings.append(f"The FIA evaluations that end in {years} lack trees for some of their forest, and give none.")
    stands = woods.filter(listed > _WITH_TREES).drop(PLACE)
    live = stands.join(trees.filter(IS_LIVE).drop("CN", "country", "figures"), on=CONDITION)
    if not (unmeasured := live.filter(IS_UNMEASURED).unique(PLACE)).is_empty():
        warnings.append(
            f"{first_place(unmeasured)}: {unmeasured.height:,} live tree(s) in forest have no TPA_UNADJ, carbon or "
            "volume. They are taken to be outside the sample, and are left out."
        )
    live = live.filter(~IS_UNMEASURED)
    weight = pl.col("TPA_UNADJ") * pl.when(_IS_SAPLING).then("ADJ_FACTOR_MICR").otherwise("ADJ_FACTOR_SUBP") / ACRE
    return {
        variable: _amount(live.filter(~_IS_SAPLING) if variable == "growing_stock" else live, weight * amount)
        for variable, amount in _IN_ONE_TREE.items()
    }


def _blanks(variable: str, rows: pl.DataFrame) -> list[str]:
    """A column that is blank throughout was not measured. The number of trees needs no such column."""
    is_measured = (pl.col("value").count().over("EVALID") > 0) | (variable == "trees")
    blank = rows.filter(pl.col("value").is_null(), is_measured)
    if blank.is_empty():
        return []
    return [
        f"{first_place(blank)}: a blank is never zero. The FIA evaluations that end in {last_years(blank)} lack "
        f"{variable} for some of their forest, and so give none."
    ]


def _plots_without_trees(forest: pl.DataFrame, trees: pl.DataFrame) -> list[str]:
    """A table of trees that was cut at the end of a line looks whole, but COND knows which plots have live trees."""
    stocked = forest.filter(pl.col("BALIVE").cast(pl.Float64, strict=False) > 0)
    bare = stocked.filter(~among(trees, "PLT_CN"))
    if bare.height <= _WITHOUT_TREES * stocked.height:
        return []
    file, line = bare.select(PLACE).sort(PLACE).row(0)
    return [
        f"{file} line {line}: this plot has live trees, by its BALIVE, but {trees['file'][0]} has none of them. "
        f"The {bare['PLT_CN'].n_unique():,} such plots count as bare. The table of trees may be cut off."
    ]
