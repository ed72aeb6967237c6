"""What is particular to each table: its own checks, units and defaults."""

import re
from collections.abc import Mapping

import polars as pl

from landledger.methods import vocabulary
from landledger.methods.errors import InputError
from landledger.methods.factors.names import FACTORS, SHARE_FACTORS, SIGNED_FACTORS
from landledger.methods.surveys.allometry import FormulaError, parse
from landledger.methods.wording import amount, cite
from landledger.sources.cells import units
from landledger.sources.cells.numbers import percent_of
from landledger.sources.cells.problems import Problems, Row
from landledger.sources.cells.spelling import fold, listing, nearest, spellings

_VALUE = pl.col("value")


def land_classes(rows: pl.DataFrame, problems: Problems) -> pl.DataFrame:
    choices = {"system": vocabulary.SYSTEMS, "management": vocabulary.MANAGEMENTS, "input": vocabulary.INPUTS}
    for column, allowed in choices.items():
        pairs = [f"{use} {word}" for use, words in allowed.items() for word in words]
        misfit = ~pl.concat_str("land_use", column, separator=" ").is_in(pairs)

        def advice(row: Row, allowed: Mapping[str, tuple[str, ...]] = allowed) -> str:
            words = allowed.get(row["land_use"])
            return f"does not apply to {row['land_use']}. " + (
                f"Write {listing(words)}." if words else "Leave it blank."
            )

        problems.refuse(rows.filter(misfit), column, advice)
    return rows.with_columns(managed=pl.col("managed") == "true")


def land_changes(rows: pl.DataFrame, problems: Problems) -> pl.DataFrame:
    rows = rows.with_columns(pl.col("start_year").fill_null(pl.col("year") - 1))
    problems.refuse(
        rows.filter(pl.col("start_year") >= pl.col("year")),
        "start_year",
        "is not before the year of the change.",
    )
    return rows


def disturbed_area(rows: pl.DataFrame, _: Problems) -> pl.DataFrame:
    causes = {"burned_ha": "fire", "peat_burned_ha": "peat_fire", "disturbed_ha": "other", "harvested_ha": None}
    column = next(name for name in causes if name in rows)
    return rows.with_columns(area_ha=column, cause=pl.lit(causes[column]))


def wood_removals(rows: pl.DataFrame, problems: Problems) -> pl.DataFrame:
    problems.caution(
        rows.filter(pl.col("bark").is_null()), "product", "is taken as over bark. Add a column `bark` to say."
    )
    return rows.with_columns(pl.col("bark").fill_null("over"))


def refuse_excess_wood(rows: pl.DataFrame) -> pl.DataFrame:
    keys = ["country", "year", "class", "region", "zone", "climate", "soil", "bark"]
    volume, product = pl.col("volume_m3"), pl.col("product")
    sums = rows.with_columns(
        whole=volume.filter(product == "roundwood").max().over(keys),
        parts=volume.filter(product.is_in(["industrial_roundwood", "fuelwood"])).sum().over(keys),
    )
    refuse_excess(sums, "industrial roundwood and fuelwood", "all roundwood", "m3")
    return rows


def refuse_excess(rows: pl.DataFrame, parts: str, whole: str, unit: str) -> None:
    """Rows hold their `whole` and the sum of its `parts`. Half a percent is allowed for rounding."""
    excess, date = rows.filter(pl.col("parts") > 1.005 * pl.col("whole")), ["country", "year"]
    if not excess.is_empty():
        text = f"{{}}: in {{}}, {{}}, {parts} add up to {{}} {unit}, more than the {{}} {unit} of {whole}."
        message = pl.format(text, "lines", *date, amount(pl.col("parts")), amount(pl.col("whole")))
        raise InputError(
            excess.unique(date).join(cite(excess, date), on=date).sort(date).head(10).select(message).to_series()
        )


def _converted(rows: pl.DataFrame, subject: str, wanted: Mapping[str, str], problems: Problems) -> pl.DataFrame:
    """Adds the `scale` from each row's unit to that of its subject."""
    pairs = rows.select(subject, "unit").unique().drop_nulls()
    # `t/ha` will do where the name says what is weighed; N2O and its nitrogen are too easily confused.
    scales = [
        units.scale(given, wanted[name], not re.search("N2O|kg C/|g C/", wanted[name])) for name, given in pairs.rows()
    ]
    pairs = pairs.with_columns(scale=pl.Series(scales, dtype=pl.Float64))
    rows = rows.join(pairs, on=[subject, "unit"], how="left", maintain_order="left")
    problems.refuse(
        rows.filter(pl.col("scale").is_null()),
        "unit",
        lambda row: f"cannot be converted to {wanted[row[subject]]}, the unit of {row[subject]}.",
    )
    return rows.with_columns(unit=pl.col(subject).replace_strict(wanted, return_dtype=pl.String))


def forest_inventory(rows: pl.DataFrame, problems: Problems) -> pl.DataFrame:
    return _converted(rows, "variable", vocabulary.FOREST_VARIABLES, problems).with_columns(_VALUE * pl.col("scale"))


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
    rows = _converted(rows.with_columns(factor).drop_nulls("factor"), "factor", wanted, problems)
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
    return rows


def trees(rows: pl.DataFrame, problems: Problems) -> pl.DataFrame:
    twice = pl.col("tree").is_not_null() & ~pl.struct("country", "year", "plot", "tree").is_first_distinct()
    problems.caution(rows.filter(twice), "tree", "is listed again in its plot, and is counted as another stem.")
    return rows.with_columns(pl.col("status").fill_null("live"))


def allometry(rows: pl.DataFrame, problems: Problems) -> pl.DataFrame:
    for text in rows["equation"].unique(maintain_order=True):
        try:
            parse(text)
        except FormulaError as error:
            problems.refuse(rows.filter(equation=text), "equation", str(error))
    return rows.with_columns(pl.col("gives").fill_null("biomass"))
