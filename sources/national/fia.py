"""Reads the US Forest Service's FIA tables as published, and joins them into one figure for each plot."""

import math
import re

import polars as pl

from landledger.methods.countries import OWN_TERRITORY
from landledger.methods.errors import InputError
from landledger.sources.cells.numbers import Marks, read_numbers
from landledger.sources.cells.problems import Problems
from landledger.sources.cells.text_files import read_text
from landledger.sources.options import FileMapping
from landledger.sources.reading import Reading
from landledger.warehouse.tables import SOURCES

_ACRE, _POUND, _FOOT = 0.40468564224, 0.45359237e-3, 0.3048
_SAPLING_INCHES = 5
# For each table: its keys, which have 15 digits and stay text; its figures; and figures that it may lack.
_PARTS = {
    "COND": (
        "PLT_CN CONDID",
        "COND_STATUS_CD CONDPROP_UNADJ",
        "CARBON_SOIL_ORG CARBON_LITTER CARBON_DOWN_DEAD MACRPROP_UNADJ",
    ),
    "TREE": ("CN PLT_CN CONDID", "STATUSCD DIA TPA_UNADJ", "CARBON_AG CARBON_BG VOLCFNET"),
    "POP_EVAL": ("CN EVALID LOCATION_NM", "END_INVYR", ""),
    "POP_EVAL_TYP": ("EVAL_CN EVAL_TYP", "", ""),
    "POP_STRATUM": (
        "CN ESTN_UNIT_CN EVALID",
        "EXPNS P2POINTCNT ADJ_FACTOR_SUBP ADJ_FACTOR_MICR",
        "ADJ_FACTOR_MACR",
    ),
    "POP_PLOT_STRATUM_ASSGN": ("STRATUM_CN PLT_CN", "", ""),
}
_UNUSED = {"PLOT": "PLOT_STATUS_CD", "POP_ESTN_UNIT": "AREA_USED", "POP_EVAL_GRP": "EVAL_GRP_DESCR"}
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


def read_part(name: str, data: bytes, country: str | None) -> Reading | None:
    """None if the file is no FIA table."""
    header = set(re.findall(r"\w+", data[:20_000].partition(b"\n")[0].decode("latin-1").replace("\0", "").upper()))
    if "CN" not in header:
        return None
    part = next(
        (part for part, (keys, figures, _) in _PARTS.items() if set(f"{keys} {figures}".split()) <= header),
        None,
    )
    if part is None:
        other = next(
            (part for part, mark in _UNUSED.items() if mark in header),
            "table" if "STATECD" in header else None,
        )
        return Reading(name, f"FIA {other} (not needed)") if other else None
    keys, needed, optional = (names.split() for names in _PARTS[part])
    grid, problems = read_text(name, data, FileMapping()), Problems(name)
    line, cells = next(iter(grid.top.items()))
    letters = {text.upper(): letter for letter, text in cells.items()}
    columns = (
        pl.col(letters[key]).alias(key) if key in letters else pl.lit(None, pl.String).alias(key)
        for key in (*keys, *needed, *optional)
    )
    rows = grid.cells.filter(pl.col("line") > line).select("line", *columns)
    for key in (key for key in keys if key.endswith("CN")):
        rounded = ~pl.col(key).str.contains(r"^\d+$").fill_null(False)
        problems.refuse(
            rows.filter(rounded),
            key,
            "is no whole key; a spreadsheet may have rounded it. Use the file as published.",
        )
    rows = read_numbers(rows, [*needed, *optional], Marks(".", None, True), problems)
    problems.stop_if_any()
    own = country if country and re.match(OWN_TERRITORY, country) else "USA"
    return Reading(
        name,
        f"FIA {part}",
        {f"fia {part}": rows.select("line", *keys, *needed, *optional, file=pl.lit(name), country=pl.lit(own))},
    )


def combine(readings: list[Reading]) -> list[Reading]:
    """Each evaluation gives the estimates of its last year."""
    found = {
        part: [reading.tables[f"fia {part}"] for reading in readings if f"fia {part}" in reading.tables]
        for part in _PARTS
    }
    if not any(found.values()):
        return []
    if absent := [part for part, frames in found.items() if not frames and part != "TREE"]:
        raise InputError(f"The FIA tables in inputs/ lack {', '.join(absent)}. Add the state's files of these names.")
    parts = {part: _once(part, pl.concat(frames)) for part, frames in found.items() if frames}
    evaluations = (
        parts["POP_EVAL"]
        .join(parts["POP_EVAL_TYP"].filter(EVAL_TYP="EXPVOL"), left_on="CN", right_on="EVAL_CN", how="semi")
        .sort("EVALID")
        .unique(["LOCATION_NM", "END_INVYR"], keep="last")
        .select("EVALID", "country", region="LOCATION_NM", year="END_INVYR")
    )
    plots = (
        parts["POP_STRATUM"]
        .drop("file", "line", "country")
        .join(evaluations, on="EVALID")
        .join(parts["POP_PLOT_STRATUM_ASSGN"].drop("country"), left_on="CN", right_on="STRATUM_CN")
        .with_row_index("sample")
    )
    complete = pl.col("PLT_CN").is_in(parts["COND"]["PLT_CN"].implode()).all().over("EVALID")
    skipped = plots.filter(~complete)["year"].unique().sort().cast(pl.Int32)
    plots = plots.filter(complete)
    rows = _per_plot(plots, parts["COND"].filter(COND_STATUS_CD=1).drop("file", "line", "country"), parts.get("TREE"))
    rows = rows.with_columns(
        estimation_unit="ESTN_UNIT_CN",
        stratum="CN",
        plot="PLT_CN",
        stratum_area_ha=pl.col("EXPNS") * _ACRE * pl.len().over("CN", "variable"),
    )
    warning = (
        f"The FIA evaluations that end in {', '.join(map(str, skipped))} have plots that COND lacks, and are left out."
    )
    table = SOURCES["source_fia_plots"]
    return [
        Reading(
            "(the FIA tables together)",
            "FIA evaluations",
            {table.name: table.conform(rows)},
            (warning,) if len(skipped) else (),
        )
    ]


def _once(part: str, rows: pl.DataFrame) -> pl.DataFrame:
    keys = _PARTS[part][0].split()
    rows = rows.unique(
        [name for name in rows.columns if name not in ("file", "line")], keep="first", maintain_order=True
    )
    rivals = rows.filter(pl.len().over(keys) > 1).sort(keys).head(2)
    if not rivals.is_empty():
        where = " and ".join(f"{file} line {line}" for file, line in rivals.select("file", "line").rows())
        raise InputError(f"{where} disagree on one row of FIA's {part}. Keep one release of the state's tables.")
    return rows


def _per_plot(plots: pl.DataFrame, forest: pl.DataFrame, trees: pl.DataFrame | None) -> pl.DataFrame:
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
        live = trees.filter(pl.col("TPA_UNADJ") > 0, STATUSCD=1).drop_nulls("DIA").drop("CN", "file", "line", "country")
        live = woods.join(live, on=["PLT_CN", "CONDID"])
        # An evaluation whose plots the tree table mostly lacks would pass for a bare forest.
        stocked = woods.group_by("EVALID").agg(pl.col("PLT_CN").is_in(trees["PLT_CN"].implode()).mean())
        live = live.join(stocked.filter(pl.col("PLT_CN") > 0.8), on="EVALID", how="semi")
        for variable, amount in _OF_TREES.items():
            counted = live.filter(~sapling) if variable == "growing_stock" else live
            amounts[variable] = counted.select("sample", "EVALID", value=weight * amount)
    shares = woods.sort("share").group_by("sample").agg(forest_share=pl.col("share").cum_sum().last())
    parts = []
    for variable, rows in amounts.items():
        rows = rows.filter(~pl.col("value").has_nulls().over("EVALID")).sort("value")
        sums = rows.group_by("sample").agg(pl.col("value").cum_sum().last())
        sampled = (
            plots.join(rows, on="EVALID", how="semi")
            .join(sums, on="sample", how="left")
            .join(shares, on="sample", how="left")
        )
        parts.append(sampled.with_columns(pl.col("value", "forest_share").fill_null(0), variable=pl.lit(variable)))
    return pl.concat(parts)
