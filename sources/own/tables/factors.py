"""A country's own factors."""

import polars as pl

from landledger.methods.factors.names import FACTORS, SHARE_FACTORS, SIGNED_FACTORS, YEARLY_FACTORS
from landledger.sources.cells.numbers import percent_of
from landledger.sources.cells.problems import Problems, Row
from landledger.sources.cells.spelling import fold, nearest, spellings
from landledger.sources.own.check_figures import caution_outside
from landledger.sources.own.declaration import Field, Figure, OwnTable
from landledger.sources.own.tables.columns import CLASS, COUNTRY, KIND, REGION, WHERE, optional
from landledger.sources.own.tables.crops import known_crop
from landledger.sources.own.tables.row_units import with_scale

_VALUE = pl.col("value")
# By unit. A factor that has defaults is also compared with those, once the edition is known.
_HIGH = {
    "t dm/ha": 1_500.0,
    "t C/ha": 1_500.0,
    "t dm/ha/yr": 70.0,
    "t C/ha/yr": 75.0,
    "m3/ha/yr": 100.0,
    "t dm/m3": 20.0,
    "t C/m3": 0.7,
    "t C/yr": 0.2,
    "ratio": 150.0,
    "yr": 500.0,
    "g/kg dm": 400.0,
    "kg N2O-N/ha/yr": 100.0,
    "kg CH4/ha/yr": 10_000.0,
    "kg C/ha/yr": 5_000.0,
    "kg CO2/ha/day": 1_000.0,
    "kg CH4/ha/day": 50.0,
    "kg N2O/ha/day": 1.0,
    "kg CO2/m3": 2.0,
    "kg CH4/m3": 0.1,
}
_MOST = {
    "t dm/ha": 10_000,
    "t C/ha": 15_000,
    "t C/m3": 2,
    "days": 366,
    "g/kg dm": 3_700,
    **dict.fromkeys(["g C/kg dm", "g CH4/kg dm", "g CO/kg dm"], 2_400),
}


def factors(rows: pl.DataFrame, problems: Problems) -> pl.DataFrame:
    known = spellings("factor", tuple(FACTORS))

    def unknown(row: Row) -> str:
        if fold(row["factor"]).startswith("bef"):
            return "is not taken. Give bcef_s, bcef_i or bcef_r, which are the BEF times wood density, in t dm/m3."
        near = nearest(row["factor"], known)
        return f"is not a factor. {f'Did you mean {near}? ' if near else ''}The manual lists them all."

    names = {name: known.get(fold(name)) for name in rows["factor"].unique()}
    factor = pl.col("factor").replace_strict(names, return_dtype=pl.String)
    problems.refuse(rows.filter(factor.is_null()), "factor", unknown)
    wanted = {name: unit for name, (unit, _) in FACTORS.items()}
    rows = with_scale(rows.with_columns(factor).drop_nulls("factor"), "factor", wanted, problems)
    is_pure = pl.col("unit").is_in(["ratio", "kg N2O-N/kg N", "t C/t"])
    for name in ("value", "low", "high"):
        problems.refuse(
            rows.filter(percent_of(name), ~is_pure),
            name,
            lambda row: f"is a percentage, where {row['unit']} is needed.",
        )
    rows = rows.with_columns(
        (pl.col(name) * pl.when(percent_of(name)).then(0.01).otherwise("scale")).round_sig_figs(14).alias(name)
        for name in ("value", "low", "high")
    )
    is_share = pl.col("factor").is_in(list(SHARE_FACTORS)) | pl.col("unit").is_in(["kg N2O-N/kg N", "t C/t"])
    problems.refuse(
        rows.filter(is_share, _VALUE > 1),
        "value",
        "is a share, and cannot pass 1. For percent, write the unit %.",
    )
    problems.refuse(rows.filter(_VALUE < 0, ~pl.col("factor").is_in(list(SIGNED_FACTORS))), "value", "is negative.")
    is_divisor = pl.col("factor").str.contains("^cn_|half_life$|^carbon_fraction$")
    problems.refuse(rows.filter(is_divisor, _VALUE == 0), "value", "cannot be divided by.")
    outside = (pl.col("low") > _VALUE) | (pl.col("high") < _VALUE)
    problems.refuse(rows.filter(outside), "value", "is not between its low and high, which take the same unit.")
    most = pl.col("unit").replace_strict(_MOST, default=None, return_dtype=pl.Float64)
    problems.refuse(
        rows.filter(_VALUE.abs() > most),
        "value",
        lambda row: f"{row['unit']} is not possible: no {row['factor']} passes {_MOST[row['unit']]:,}. Check its unit.",
    )
    high = pl.col("unit").replace_strict(_HIGH, default=None, return_dtype=pl.Float64)
    possible = rows.filter((_VALUE.abs() <= most).fill_null(True))
    caution_outside(possible, "value", _VALUE.abs(), (0, high), pl.col("unit"), problems)
    _check_years(rows, problems)
    return _with_known_crops(rows)


def _with_known_crops(rows: pl.DataFrame) -> pl.DataFrame:
    """A table of crops reads `Potatoes` as `potato`, so a factor for the one is for the other too."""
    is_of_crops = pl.col("factor").str.contains("^(crop_dry_|residue_|root_ratio|root_nitrogen|fire_)")
    typed = {kind: kind.split("|") for kind in rows.filter(is_of_crops)["kind"].drop_nulls().unique()}
    kinds = {
        kind: "|".join(dict.fromkeys([*names, *filter(None, map(known_crop, [kind, *names]))]))
        for kind, names in typed.items()
    }
    return rows.with_columns(kind=pl.when(is_of_crops).then(pl.col("kind").replace(kinds)).otherwise("kind"))


def _check_years(rows: pl.DataFrame, problems: Problems) -> None:
    """A stock that changed by year would be carbon that no flux accounts for."""
    dated = rows.filter(~pl.col("factor").is_in(list(YEARLY_FACTORS))).drop_nulls("year")
    differs = _VALUE.n_unique().over("factor", "country", "class", "kind", *(column.name for column in WHERE)) > 1
    problems.refuse(
        dated.filter(differs),
        "factor",
        "cannot differ by year: only rates can. Give one value, or give measured stocks in a forest inventory table.",
    )
    problems.caution(dated.filter(~differs), "year", "is not used: this factor has one value in all years.")


OWN_FACTORS = OwnTable(
    "factors",
    "source_factors",
    (
        Field("factor", "name", words=tuple(FACTORS)),
        Field("value", "number"),
        Field("unit", "name", words=tuple(dict.fromkeys(unit for unit, _ in FACTORS.values()))),
        Field("source", "text"),
        optional(COUNTRY),
        optional(CLASS),
        *WHERE[1:],
        Field("low", "number", False, signed=True),
        Field("high", "number", False, signed=True),
        KIND,
        REGION,
        Field("year", "year", False),
    ),
    Figure("value", None, "error", additive=False, signed=True),
    (("soc_ref", 52, "t C/ha", "National soil survey"),),
    factors,
)
