"""Says what became of each row of FIA's tables. No row of a source table cites their lines."""

from collections.abc import Mapping, Sequence

import polars as pl

from landledger.sources.national.fia_amounts import CONDITION, IS_LIVE, IS_UNMEASURED, OF_CONDITIONS, OF_TREES, Amounts
from landledger.sources.national.fia_evaluations import PLACE, Parts, Sample, among
from landledger.sources.reading import Reading
from landledger.sources.tally import Fate, Tally

_Cases = Sequence[tuple[pl.Expr, Fate]]
_OUTSIDE = Fate("out_of_scope", "in no evaluation of all forest that gives estimates")
_NOT_FOREST = Fate("out_of_scope", "land that is not forest")
_INCOMPLETE = Fate("left_out", "in an evaluation that lacks rows or figures", warned=True)
_COLUMNS: dict[str, Mapping[str, str]] = {"COND": OF_CONDITIONS, "TREE": OF_TREES}


def account(readings: Sequence[Reading], parts: Parts, sample: Sample, amounts: Amounts) -> None:
    """Only a row that is in some plot's value is used. One that fits no reason for being in none is left out."""
    for reading in readings:
        part = reading.recognised_as.removeprefix("FIA ")
        if reading.tally is None or part not in ("POP_STRATUM", "COND", "TREE"):
            continue
        given = reading.tables[f"fia {part}"]
        reading.tally.set_aside_runs(given.join(parts[part], on=PLACE, how="anti"), "repeated", "given twice")
        rows = given.join(parts[part], on=PLACE, how="semi")
        if part == "POP_STRATUM":
            counted, cases = parts[part].filter(among(sample.plots, "CN")), _cases_of_strata(parts, sample)
        elif part == "COND":
            counted, cases = amounts.counted["area"], _cases_of_conditions(sample)
        else:
            counted, cases = amounts.counted["trees"], _cases_of_trees(parts, sample)
        _set_aside_used(rows.join(counted, on=PLACE, how="semi"), _COLUMNS.get(part, {}), amounts, reading.tally)
        _set_aside_unused(rows.join(counted, on=PLACE, how="anti"), cases, reading.tally)


def _set_aside_used(rows: pl.DataFrame, columns: Mapping[str, str], amounts: Amounts, tally: Tally) -> None:
    """Where an evaluation lacks a variable, the rows that have it lose that one figure."""
    for variable, column in columns.items():
        lost = amounts.lost[variable].with_columns(is_lost=True)
        is_lost = pl.col("is_lost").is_not_null() & pl.col(column).is_not_null()
        rows = rows.join(lost, on=PLACE, how="left")
        tally.set_aside_runs(
            rows.filter(is_lost).with_columns(figures=1), _INCOMPLETE.state, _INCOMPLETE.reason, warned=True
        )
        rows = rows.with_columns(pl.col("figures") - is_lost).drop("is_lost")
    tally.set_aside_runs(rows, "used", "")


def _set_aside_unused(rows: pl.DataFrame, cases: _Cases, tally: Tally) -> None:
    for fits, fate in (*cases, (pl.lit(True), _INCOMPLETE)):
        tally.set_aside_runs(rows.filter(fits), fate.state, fate.reason, warned=fate.warned)
        rows = rows.remove(fits)


def _cases_of_strata(parts: Parts, sample: Sample) -> _Cases:
    described = parts["POP_EVAL"].join(parts["POP_EVAL_TYP"], left_on="CN", right_on="EVAL_CN", how="semi")
    return [
        (~among(described, "EVALID"), Fate("left_out", "its evaluation is missing from POP_EVAL or POP_EVAL_TYP")),
        (~among(sample.evaluations, "EVALID"), _OUTSIDE),
    ]


def _is_outside(sample: Sample) -> pl.Expr:
    return ~among(sample.plots, "PLT_CN") & ~among(sample.skipped, "PLT_CN")


def _cases_of_conditions(sample: Sample) -> _Cases:
    return [(_is_outside(sample), _OUTSIDE), (pl.col("COND_STATUS_CD") != 1, _NOT_FOREST)]


def _cases_of_trees(parts: Parts, sample: Sample) -> _Cases:
    def stands_on(conditions: pl.DataFrame) -> pl.Expr:
        key = pl.concat_str(CONDITION, separator=" ")
        return key.is_in(conditions.select(key).to_series().implode()).fill_null(False)

    return [
        (IS_LIVE & ~stands_on(parts["COND"]), Fate("left_out", "a live tree whose plot or condition COND lacks")),
        (_is_outside(sample), _OUTSIDE),
        (~IS_LIVE, Fate("out_of_scope", "no live tree of the sample")),
        (stands_on(parts["COND"].filter(pl.col("COND_STATUS_CD") != 1)), _NOT_FOREST),
        (IS_UNMEASURED, Fate("left_out", "a live tree without its number per acre", warned=True)),
    ]
