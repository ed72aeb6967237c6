"""Warns where the figure for a whole forest and those for its parts do not fit together."""

import polars as pl

from landledger.checks.validation import findings, merge
from landledger.methods.surveys.ranges import limit
from landledger.methods.wording import amount

ROUNDING = 0.005
"""A mean that is off by this share or less agrees with its whole."""
SMALL_REST = 0.1
REST_TIMES = 2
"""A small rest takes up all the error of the other figures. It is in doubt if so many times over or under the whole."""

_WHOLE, _REST, _MEAN = pl.col("whole"), pl.col("rest"), pl.col("mean")
_AREA, _REST_AREA = pl.col("area_ha"), pl.col("rest_ha")
_GIVEN = ("file", "line", "year", amount(_WHOLE), "unit", "variable", amount(_AREA))
_PERCENT_OFF = (100 * (_MEAN - _WHOLE).abs() / pl.max_horizontal(_WHOLE, _MEAN)).fill_nan(0)


def stocks_add_up(balances: pl.DataFrame) -> pl.DataFrame:
    missed = balances.filter(_PERCENT_OFF > 100 * ROUNDING)
    return merge(
        _impossible_rests(missed.remove("is_possible")),
        _missed_wholes(missed.filter("is_possible")),
        _implausible_rests(balances.filter("is_applied")),
        _unlike_parts(balances.filter(pl.col("unlike_ha") > 0)),
    )


def _impossible_rests(balances: pl.DataFrame) -> pl.DataFrame:
    detail = pl.format(
        "{} line {}: in {}, {} {} of {} is the mean of {} ha. The rows for its parts leave {} for the other {} ha, "
        "which is not possible. The parts are taken off at no date, so the inventory has a mean of {}. "
        "Check the figures and the areas.",
        *(*_GIVEN, amount(_REST), amount(_REST_AREA), amount(_MEAN)),
    )
    return findings(balances, detail, _PERCENT_OFF)


def _missed_wholes(balances: pl.DataFrame) -> pl.DataFrame:
    overruled = pl.format(
        "{} line {}: in {}, {} {} of {} is the mean of {} ha, but the rows for its parts cover all of them and come "
        "to {}. The two are {} % apart, and the parts serve. Check the figures and the areas.",
        *(*_GIVEN, amount(_MEAN), amount(_PERCENT_OFF.round(1))),
    )
    not_taken_off = pl.format(
        "{} line {}: in {}, {} {} of {} is the mean of {} ha, but the inventory has a mean of {} there, since other "
        "rows serve for some of it. The two are {} % apart. Give the other {} ha rows of their own.",
        *(*_GIVEN, amount(_MEAN), amount(_PERCENT_OFF.round(1)), amount(_REST_AREA)),
    )
    return merge(
        findings(balances.filter(_REST_AREA == 0), overruled, _PERCENT_OFF),
        findings(balances.filter(_REST_AREA > 0), not_taken_off, _PERCENT_OFF),
    )


def _implausible_rests(balances: pl.DataFrame) -> pl.DataFrame:
    def is_plausible(value: pl.Expr) -> pl.Expr:
        return value.is_between(limit("low"), limit("high"))

    # A whole that is itself out of range has had its warning.
    is_out_of_range = is_plausible(_WHOLE) & ~is_plausible(_REST)
    is_far_off = ~_REST.is_between(_WHOLE / REST_TIMES, _WHOLE * REST_TIMES) & (_REST_AREA < SMALL_REST * _AREA)
    detail = pl.format(
        "{} line {}: in {}, {} {} of {} is the mean of {} ha. The rows for its parts leave {} for the other {} ha, "
        "which is used but is not plausible. Check the figures and the areas, or give that forest rows of its own.",
        *(*_GIVEN, amount(_REST), amount(_REST_AREA)),
    )
    return findings(balances.filter(is_out_of_range | is_far_off), detail)


def _unlike_parts(balances: pl.DataFrame) -> pl.DataFrame:
    detail = pl.format(
        "{} line {}: in {}, {} {} of {} is the mean of {} ha, but {} ha of them go by another variable and cannot be "
        "taken off it. The other forest is given too much or too little. Give the whole and its parts in one variable.",
        *(*_GIVEN, amount(pl.col("unlike_ha"))),
    )
    return findings(balances.unique(["country", "variable", "area_ha", "unlike_ha"], keep="first"), detail)
