"""Chooses the FIA evaluations that give estimates, finds their plots, and notices where their tables do not meet."""

from collections.abc import Mapping
from dataclasses import dataclass

import polars as pl

from landledger.methods.errors import InputError
from landledger.sources.cells.problems import Problems

Parts = Mapping[str, pl.DataFrame]
"""The rows of each of FIA's tables, by its name."""
PLACE = ["file", "line"]
_OF_THE_FILE = ("file", "line", "country", "figures")
_ROUNDING_OF_SHARES = 0.01


@dataclass(frozen=True)
class Sample:
    evaluations: pl.DataFrame
    """The rows of POP_EVAL that are to give estimates."""
    plots: pl.DataFrame
    """Each plot, numbered as `sample`, once for every evaluation of all forest that is whole."""
    skipped: pl.DataFrame
    """The same for the evaluations that have plots which COND lacks."""


def among(rows: pl.DataFrame, column: str) -> pl.Expr:
    """Whether a row's key is one that some other `rows` have in the same column."""
    return pl.col(column).is_in(rows[column].implode()).fill_null(False)


def refuse_blanks(rows: pl.DataFrame, *columns: str) -> None:
    """Without these cells a row would fall out of its estimate, or count as zero."""
    errors = []
    for (file,), blank in rows.filter(pl.any_horizontal(pl.col(columns).is_null())).sort(PLACE).group_by("file"):
        problems = Problems(str(file))
        for column in columns:
            problems.refuse(
                blank.filter(pl.col(column).is_null()),
                column,
                "stands where the estimates need a value. Use the file as published.",
            )
        errors += problems.errors
    if errors:
        raise InputError(sorted(errors))


def first_place(rows: pl.DataFrame) -> str:
    file, line = rows.select(PLACE).sort(PLACE).row(0)
    return f"{file} line {line}"


def last_years(plots: pl.DataFrame) -> str:
    """The years in which the plots' evaluations end."""
    return ", ".join(map(str, plots["year"].unique().sort().cast(pl.Int32)))


def sample(parts: Parts, warnings: list[str]) -> Sample:
    evaluations, assigned = _evaluations(parts, warnings), parts["POP_PLOT_STRATUM_ASSGN"]
    refuse_blanks(parts["POP_STRATUM"], "EVALID")
    strata = parts["POP_STRATUM"].filter(among(evaluations, "EVALID"))
    refuse_blanks(strata, "EXPNS", "ADJ_FACTOR_SUBP", "ADJ_FACTOR_MICR")
    plots = (
        strata.drop(_OF_THE_FILE)
        .join(evaluations.select("EVALID", "country", region="LOCATION_NM", year="END_INVYR"), on="EVALID")
        .join(assigned.drop("country", "figures"), left_on="CN", right_on="STRATUM_CN")
        .with_row_index("sample")
    )
    is_whole = among(parts["COND"], "PLT_CN").all().over("EVALID")
    plots, skipped = plots.filter(is_whole), plots.filter(~is_whole)
    if not skipped.is_empty():
        years = last_years(skipped)
        warnings.append(f"The FIA evaluations that end in {years} have plots that COND lacks, and are left out.")
    conditions = parts["COND"].filter(among(plots, "PLT_CN"))
    refuse_blanks(conditions, "CONDID", "COND_STATUS_CD")
    refuse_blanks(conditions.filter(COND_STATUS_CD=1), "CONDPROP_UNADJ")
    warnings += _without_strata(evaluations, strata) + _short_of_plots(strata, assigned)
    warnings += _in_no_stratum(assigned, parts["POP_STRATUM"]) + _short_of_conditions(conditions)
    return Sample(evaluations, plots, skipped)


def _evaluations(parts: Parts, warnings: list[str]) -> pl.DataFrame:
    """For each state and last year, the latest evaluation of the current volume of all forest."""
    refuse_blanks(parts["POP_EVAL_TYP"], "EVAL_TYP")
    of_volume = parts["POP_EVAL_TYP"].filter(EVAL_TYP="EXPVOL")
    evaluations = parts["POP_EVAL"].join(of_volume, left_on="CN", right_on="EVAL_CN", how="semi")
    of_all_forest = evaluations.filter(pl.col("TIMBERLAND_ONLY").str.to_uppercase().ne_missing("Y"))
    if of_all_forest.is_empty():
        why = "are of timberland only" if evaluations.height else "include none of current volume, EXPVOL"
        warnings.append(f"The FIA evaluations {why}, so they give no stocks for all forest.")
    refuse_blanks(of_all_forest, "EVALID", "LOCATION_NM", "END_INVYR")
    return of_all_forest.sort("EVALID").unique(["LOCATION_NM", "END_INVYR"], keep="last")


def _without_strata(evaluations: pl.DataFrame, strata: pl.DataFrame) -> list[str]:
    bare = evaluations.filter(~among(strata, "EVALID"))
    if bare.is_empty():
        return []
    return [f"{first_place(bare)}: POP_STRATUM has no strata of {bare.height:,} evaluation(s), which give no stocks."]


def _short_of_plots(strata: pl.DataFrame, assigned: pl.DataFrame) -> list[str]:
    """Each plot stands for a fixed area, so one that is missing takes its land out of the estimate."""
    counts = assigned.group_by(CN="STRATUM_CN").len("plots")
    counted = strata.join(counts, on="CN", how="left").with_columns(pl.col("plots").fill_null(0))
    short = counted.filter(pl.col("plots") < pl.col("P2POINTCNT").fill_null(1))
    if short.is_empty():
        return []
    return [
        f"{first_place(short)}: {short.height:,} of the strata have fewer plots in POP_PLOT_STRATUM_ASSGN than their "
        "P2POINTCNT says. The land of the missing plots is in no estimate. That table may be cut off."
    ]


def _in_no_stratum(assigned: pl.DataFrame, strata: pl.DataFrame) -> list[str]:
    is_placed = pl.col("STRATUM_CN").is_in(strata["CN"].implode())
    strays = assigned.filter(~is_placed)
    if strays.is_empty():
        return []
    return [f"{first_place(strays)}: {strays.height:,} plot(s) lie in strata that POP_STRATUM lacks, and are left out."]


def _short_of_conditions(conditions: pl.DataFrame) -> list[str]:
    """A plot's conditions cover all of it. What they leave uncovered counts as land without forest."""
    share = pl.col("CONDPROP_UNADJ")
    is_uneven = ((share.sum() - 1).abs() > _ROUNDING_OF_SHARES) & ~share.has_nulls()
    uneven = conditions.filter(is_uneven.over("PLT_CN"))
    if uneven.is_empty():
        return []
    return [
        f"{first_place(uneven)}: the shares CONDPROP_UNADJ of {uneven['PLT_CN'].n_unique():,} plot(s) do not add up "
        "to 1. A row may be missing, and its part of the plot then counts as land without forest."
    ]
