"""Joins a state's FIA tables into one figure for each plot."""

import math
from collections.abc import Sequence

import polars as pl

from landledger.methods.errors import InputError
from landledger.sources.national.fia_tables import PARTS
from landledger.sources.reading import Reading
from landledger.sources.tally import OTHER_COUNTRY, State, Tally
from landledger.warehouse.tables import SOURCES

_ACRE, _POUND, _FOOT = 0.40468564224, 0.45359237e-3, 0.3048
_SAPLING_INCHES = 5
_PLACE = ["file", "line"]
_OF_THE_FILE = ("file", "line", "country", "figures")
_IS_LIVE = (pl.col("TPA_UNADJ") > 0) & (pl.col("STATUSCD") == 1) & pl.col("DIA").is_not_null()
_WITHOUT_TREES = 0.02
"""The share of stocked plots that may have no tree in the table before it is taken to lack some."""
_SHORT_TONS = 2000 * _POUND / _ACRE
_OF_CONDITIONS = {
    "soil_carbon": "CARBON_SOIL_ORG",
    "litter_carbon": "CARBON_LITTER",
    "dead_wood_carbon": "CARBON_DOWN_DEAD",
}
_OF_TREES = {
    "trees": pl.lit(1.0),
    "basal_area": math.pi * (pl.col("DIA") * _FOOT / 24) ** 2,
    "above_ground_carbon": pl.col("CARBON_AG") * _POUND,
    "below_ground_carbon": pl.col("CARBON_BG") * _POUND,
    "growing_stock": pl.col("VOLCFNET") * _FOOT**3,
}


def combine(readings: list[Reading], chosen: Sequence[str]) -> list[Reading]:
    """The readings, and one of the FIA tables among them. Each evaluation gives the estimates of its last year."""
    found = {
        part: [reading.tables[f"fia {part}"] for reading in readings if f"fia {part}" in reading.tables]
        for part in PARTS
    }
    given = {part: pl.concat(frames) for part, frames in found.items() if frames}
    if not given:
        return readings
    if chosen and not any(rows["country"].is_in(chosen).any() for rows in given.values()):
        for reading in readings:
            if reading.tally and reading.recognised_as.removeprefix("FIA ") in PARTS:
                reading.tally.set_aside_all("out_of_scope", OTHER_COUNTRY)
        return readings
    if absent := [part for part in PARTS if part not in given and part != "TREE"]:
        raise InputError(f"The FIA tables in inputs/ lack {', '.join(absent)}. Add the state's files of these names.")
    parts = {part: _once(part, rows) for part, rows in given.items()}
    warnings: list[str] = []
    plots = _plots(parts, warnings)
    forest = parts["COND"].filter(COND_STATUS_CD=1)
    rows = _per_plot(plots, forest.drop(_OF_THE_FILE), parts.get("TREE"), warnings)
    with_trees = rows.filter(variable="trees")
    warnings += _plots_without_trees(forest, with_trees, parts.get("TREE"))
    _account(readings, parts, plots, with_trees)
    rows = rows.with_columns(
        estimation_unit="ESTN_UNIT_CN",
        stratum="CN",
        plot="PLT_CN",
        stratum_area_ha=pl.col("EXPNS") * _ACRE * pl.len().over("CN", "variable"),
    )
    table, tally = SOURCES["source_fia_plots"], Tally()
    tally.carry(rows.clear())  # Its figures are in the accounts of the single tables.
    tables = {table.name: table.conform(rows)}
    return [*readings, Reading("(the FIA tables together)", "FIA evaluations", tables, tuple(warnings), tally)]


def _plots(parts: dict[str, pl.DataFrame], warnings: list[str]) -> pl.DataFrame:
    """Each plot, once for every evaluation of all forest that is whole."""
    of_volume = parts["POP_EVAL_TYP"].filter(EVAL_TYP="EXPVOL")
    evaluations = parts["POP_EVAL"].join(of_volume, left_on="CN", right_on="EVAL_CN", how="semi")
    of_all_forest = evaluations.filter(pl.col("TIMBERLAND_ONLY").str.to_uppercase().ne_missing("Y"))
    if of_all_forest.is_empty():
        why = "are of timberland only" if evaluations.height else "include none of current volume, EXPVOL"
        warnings.append(f"The FIA evaluations {why}, so they give no stocks for all forest.")
    latest = (
        of_all_forest.sort("EVALID")
        .unique(["LOCATION_NM", "END_INVYR"], keep="last")
        .select("EVALID", "country", region="LOCATION_NM", year="END_INVYR")
    )
    plots = (
        parts["POP_STRATUM"]
        .drop(_OF_THE_FILE)
        .join(latest, on="EVALID")
        .join(parts["POP_PLOT_STRATUM_ASSGN"].drop("country", "figures"), left_on="CN", right_on="STRATUM_CN")
        .with_row_index("sample")
    )
    complete = pl.col("PLT_CN").is_in(parts["COND"]["PLT_CN"].implode()).all().over("EVALID")
    if skipped := plots.filter(~complete)["year"].unique().sort().cast(pl.Int32).to_list():
        years = ", ".join(map(str, skipped))
        warnings.append(f"The FIA evaluations that end in {years} have plots that COND lacks, and are left out.")
    return plots.filter(complete)


def _plots_without_trees(forest: pl.DataFrame, with_trees: pl.DataFrame, trees: pl.DataFrame | None) -> list[str]:
    """A table of trees that was cut at the end of a line looks whole, but COND knows which plots have live trees."""
    if trees is None:
        return []
    stocked = forest.filter(pl.col("BALIVE").cast(pl.Float64, strict=False) > 0).join(
        with_trees, on="PLT_CN", how="semi"
    )
    bare = stocked.join(trees, on="PLT_CN", how="anti")
    if bare.height <= _WITHOUT_TREES * stocked.height:
        return []
    file, line = bare.select(_PLACE).sort(_PLACE).row(0)
    return [
        f"{file} line {line}: this plot has live trees, by its BALIVE, but {trees['file'][0]} has none of them. "
        f"The {bare['PLT_CN'].n_unique():,} such plots count as bare. The table of trees may be cut off."
    ]


def _account(
    readings: list[Reading], parts: dict[str, pl.DataFrame], plots: pl.DataFrame, with_trees: pl.DataFrame
) -> None:
    """No row of a source table cites these files' lines, so each is given its state here."""
    outside = "in no evaluation of all forest that gives estimates"
    plot = pl.col("PLT_CN")
    unused = {
        "POP_STRATUM": {outside: ~pl.col("EVALID").is_in(plots["EVALID"].implode())},
        "COND": {
            outside: ~plot.is_in(plots["PLT_CN"].implode()),
            "land that is not forest": pl.col("COND_STATUS_CD").ne_missing(1),
        },
        "TREE": {
            outside: ~plot.is_in(with_trees["PLT_CN"].implode()),
            "no live tree of the sample": ~_IS_LIVE.fill_null(False),
        },
    }
    for reading in readings:
        part = reading.recognised_as.removeprefix("FIA ")
        if reading.tally is None or part not in unused:
            continue
        given = reading.tables[f"fia {part}"]
        fates: list[tuple[pl.DataFrame, State, str]] = [
            (given.join(parts[part], on=_PLACE, how="anti"), "repeated", "given twice")
        ]
        rows = given.join(parts[part], on=_PLACE, how="semi")
        for reason, is_unused in unused[part].items():
            fates.append((rows.filter(is_unused), "out_of_scope", reason))
            rows = rows.filter(~is_unused)
        for found, state, reason in (*fates, (rows, "used", "")):
            reading.tally.set_aside_runs(found, state, reason)


def _once(part: str, rows: pl.DataFrame) -> pl.DataFrame:
    keys = PARTS[part].keys.split()
    rows = rows.unique(
        [name for name in rows.columns if name not in ("file", "line")], keep="first", maintain_order=True
    )
    rivals = rows.filter(pl.len().over(keys) > 1).sort(keys).head(2)
    if not rivals.is_empty():
        where = " and ".join(f"{file} line {line}" for file, line in rivals.select("file", "line").rows())
        raise InputError(f"{where} disagree on one row of FIA's {part}. Keep one release of the state's tables.")
    return rows


def _lacking(what: str, evaluations: pl.DataFrame, plots: pl.DataFrame) -> list[str]:
    years = plots.join(evaluations, on="EVALID", how="semi")["year"].unique().sort().cast(pl.Int32)
    if years.is_empty():
        return []
    ends = ", ".join(map(str, years))
    return [f"The FIA evaluations that end in {ends} lack {what} for some of their forest, and so give none."]


def _per_plot(
    plots: pl.DataFrame, forest: pl.DataFrame, trees: pl.DataFrame | None, warnings: list[str]
) -> pl.DataFrame:
    """Plots without forest count as zero. A variable that some forest lacks is left out of that evaluation."""
    woods = plots.join(forest, on="PLT_CN").with_columns(share=pl.col("CONDPROP_UNADJ") * pl.col("ADJ_FACTOR_SUBP"))
    if woods.filter(pl.col("ADJ_FACTOR_MACR") > 0, pl.col("MACRPROP_UNADJ") > 0).height:
        raise InputError("These FIA tables are of a state with macroplots, which landledger cannot weight yet.")
    amounts = {"area": woods.select("sample", "EVALID", value="share")}
    for variable, column in _OF_CONDITIONS.items():
        amounts[variable] = woods.select("sample", "EVALID", value=pl.col("share") * pl.col(column) * _SHORT_TONS)
    if trees is not None:
        sapling = pl.col("DIA") < _SAPLING_INCHES
        weight = pl.col("TPA_UNADJ") * pl.when(sapling).then("ADJ_FACTOR_MICR").otherwise("ADJ_FACTOR_SUBP") / _ACRE
        live = trees.filter(_IS_LIVE).drop("CN", *_OF_THE_FILE)
        live = woods.join(live, on=["PLT_CN", "CONDID"])
        # An evaluation whose plots the tree table mostly lacks would pass for a bare forest.
        stocked = woods.group_by("EVALID").agg(pl.col("PLT_CN").is_in(trees["PLT_CN"].implode()).mean())
        live = live.join(stocked.filter(pl.col("PLT_CN") > 0.8), on="EVALID", how="semi")
        warnings += _lacking("trees", stocked.filter(pl.col("PLT_CN").is_between(0, 0.8, closed="right")), plots)
        for variable, amount in _OF_TREES.items():
            counted = live.filter(~sapling) if variable == "growing_stock" else live
            amounts[variable] = counted.select("sample", "EVALID", value=weight * amount)
    shares = woods.sort("share").group_by("sample").agg(forest_share=pl.col("share").cum_sum().last())
    parts = []
    for variable, rows in amounts.items():
        is_patchy = pl.col("value").is_null() & (pl.col("value").count().over("EVALID") > 0)
        warnings += _lacking(variable, rows.filter(is_patchy), plots)
        rows = rows.filter(~pl.col("value").has_nulls().over("EVALID")).sort("value")
        sums = rows.group_by("sample").agg(pl.col("value").cum_sum().last())
        sampled = (
            plots.join(rows, on="EVALID", how="semi")
            .join(sums, on="sample", how="left")
            .join(shares, on="sample", how="left")
        )
        parts.append(sampled.with_columns(pl.col("value", "forest_share").fill_null(0), variable=pl.lit(variable)))
    return pl.concat(parts)
