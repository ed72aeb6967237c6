"""Checks land tables as they were given, before anything is booked. Findings cite files and lines."""

import polars as pl

from landledger.checks.validation import compare, findings, merge, offending
from landledger.methods import wording
from landledger.methods.land import M2_PER_HA
from landledger.methods.land.national import NationalLand
from landledger.methods.rules import Rules, Scope
from landledger.methods.wording import cite, hectares

_DATE = ["country", "year", "table"]
_EXCESS = pl.col("excess")
_WITHIN_ROUNDING = {"within_rounding": (_EXCESS == 0) | (pl.col("imbalance") <= pl.col("tolerance"))}
_SIZE = _EXCESS.abs() / M2_PER_HA
_FATE = hectares(_EXCESS.abs()) + pl.when(_EXCESS > 0).then(pl.lit(" appear")).otherwise(pl.lit(" vanish"))


def strata_keep_their_size(land: NationalLand) -> pl.DataFrame:
    """Every stratum adds up to the same area at every date, but for rounding."""
    keys = ["unit", *_DATE]
    first = land.anchor.select("unit", "country", "m2", first_year="year")
    expected = first.join(land.stated.select(_DATE).unique(), on="country")
    balance = (
        compare(expected, land.stated, keys)
        .join(land.units.drop("country"), on="unit")
        .join(first.select("country", "first_year").unique(), on="country")
        .with_columns(imbalance=_EXCESS.abs().sum().over(_DATE))
    )
    broken = offending(balance, _WITHIN_ROUNDING)
    here = cite(land.stated.join(broken, on=keys, how="semi"), keys)
    then = cite(land.anchor.join(broken, on="unit", how="semi"), ["unit"]).rename({"lines": "first_lines"})
    detail = pl.format(
        "Land is not conserved in {}, {}{}: {}.\n  {}; {} has {}{}.",
        "country",
        "year",
        wording.stratum(),
        _FATE,
        pl.format("{} add up to {}", "lines", hectares(pl.col("found"))).fill_null("It has no rows in that year"),
        "first_year",
        hectares(pl.col("expected")),
        pl.format(" ({})", "first_lines").fill_null(""),
    )
    return findings(broken.join(here, on=keys, how="left").join(then, on="unit", how="left"), detail, _SIZE)


def changes_lead_to_areas(land: NationalLand) -> pl.DataFrame:
    """The listed changes lead from each date's areas to the next, class by class."""
    keys = ["unit", "class", *_DATE]
    stated = land.stated.join(land.listed, on="country", how="semi")
    expected = land.rolled.join(stated.select(_DATE).unique(), on=["country", "year"])
    imbalance = pl.max_horizontal(
        _EXCESS.clip(lower_bound=0).sum().over(_DATE), -_EXCESS.clip(upper_bound=0).sum().over(_DATE)
    )
    balance = compare(expected, stated, keys).join(land.units.drop("country"), on="unit")
    broken = offending(balance.with_columns(imbalance=imbalance), _WITHIN_ROUNDING)
    # One wrong change throws every later year off; the first of them is the one to mend.
    broken = broken.filter(pl.col("year") == pl.col("year").min().over("unit", "class"))
    moves = _moves(land, broken).filter(pl.col("moved_in") <= pl.col("year"))
    detail = pl.format(
        "The changes do not lead to the {} of '{}' in {}, {}{}: {}.\n"
        "  {} {}; the earliest areas and the changes give {}{}.",
        pl.col("table").replace({"areas": "area", "opening": "next matrix's opening area", "closing": "closing area"}),
        "class",
        "country",
        "year",
        wording.stratum(),
        _FATE,
        pl.format("{}:", "lines").fill_null("No row is given, so"),
        hectares(pl.col("found")),
        hectares(pl.col("expected")),
        pl.format(" ({})", "lines_changes").fill_null(""),
    )
    broken = broken.join(cite(stated.join(broken, on=keys, how="semi"), keys), on=keys, how="left")
    return findings(broken.join(cite(moves, keys), on=keys, how="left", suffix="_changes"), detail, _SIZE)


def _moves(land: NationalLand, cells: pl.DataFrame) -> pl.DataFrame:
    """The listed changes into and out of some classes."""
    changes = land.listed.filter(pl.col("from_class") != pl.col("to_class")).join(cells, on="unit", how="semi")
    sides = [
        changes.select("unit", pl.col(side).alias("class"), "file", "line", side=pl.lit(side), moved_in="year")
        for side in ("from_class", "to_class")
    ]
    return cells.join(pl.concat(sides), on=["unit", "class"])


def rows_are_possible(land: NationalLand) -> pl.DataFrame:
    """No row is repeated, and no class gives up more land than it has."""
    cell = ["unit", "class"]
    balance = land.rolled.with_columns(short=(pl.col("gained") - pl.col("m2")).clip(lower_bound=0))
    balance = balance.with_columns(imbalance=pl.col("short").sum().over("country", "year"), excess="short")
    overdrawn = offending(balance, _WITHIN_ROUNDING)
    overdrawn = overdrawn.filter(pl.col("year") == pl.col("year").min().over(cell))
    moves = _moves(land, overdrawn).filter(pl.col("moved_in") >= pl.col("year"))
    moves = moves.filter(pl.col("moved_in") == pl.col("moved_in").min().over(cell))
    negative = pl.format(
        "An area would be negative in {}, {}{}: the changes need {} more of '{}' than there is.\n  See {}.{}",
        "country",
        "year",
        wording.stratum(),
        hectares(_EXCESS),
        "class",
        pl.col("lines").fill_null("the changes of earlier years"),
        pl.when(pl.col("unit").is_in(land.anchor["unit"].implode()))
        .then(pl.lit(""))
        .otherwise(
            pl.lit(
                " No area is given for this stratum: give areas and changes the same region, zone, climate and soil."
            )
        ),
    )
    change = pl.format("the change from '{}' to '{}'", "from_class", "to_class")
    return merge(
        findings(overdrawn.join(cite(moves, cell), on=cell, how="left"), negative, _SIZE),
        _repeats(land.areas.with_columns(what=pl.format("the area of '{}'", "class"))),
        _repeats(land.listed.filter(pl.col("node").is_null()).with_columns(what=change)),
    )


def points_keep_their_land(land: NationalLand) -> pl.DataFrame:
    """Every sample point is there from the first date to the last, with one area and one stratum."""
    broken = offending(land.points.spans, {name: pl.col(name) for name in ("steady", "complete")})
    fault = pl.when("steady").then(pl.format("is classed in {}-{} only, not {}-{}", "year", "until", "first", "last"))
    detail = pl.format(
        "Land is not conserved in {}: point '{}' ({} line {}) {}.",
        "country",
        "point",
        "file",
        "line",
        fault.otherwise(pl.lit("changes its area or its stratum")),
    )
    return findings(broken, detail, pl.col("each") / M2_PER_HA)


def _repeats(rows: pl.DataFrame) -> pl.DataFrame:
    keys = ["unit", "year", "what"]
    repeated = offending(rows.with_columns(times=pl.len().over(keys)), {"given_once": pl.col("times") == 1})
    repeated = repeated.unique(keys).join(cite(repeated, keys), on=keys).sort("year").unique("lines", keep="first")
    detail = pl.format(
        "In {}, {}{}, {} is given {} times: {}. Keep one row.",
        "country",
        "year",
        wording.stratum(),
        "what",
        "times",
        "lines",
    )
    return findings(repeated, detail)


def fao_areas_add_up(
    areas: pl.DataFrame, series: pl.DataFrame, national: NationalLand, scope: Scope, rules: Rules
) -> pl.DataFrame:
    """With `reconcile = false`, FAO's uses must fit in the land, and the land must keep its size."""
    if rules.reconcile:
        return merge()
    uses = pl.sum_horizontal("given_forest", "given_cropland", "given_pasture", "given_settlements")
    balance = scope.published(areas.join(national.units, on="country", how="anti")).with_columns(
        overfull=uses - pl.col("given_land_area"),
        resized=pl.sum_horizontal("given_land_area", "given_inland_waters") - pl.col("size"),
        tolerance=pl.max_horizontal(pl.col("size") * rules.tolerance_percent / 100, rules.tolerance_ha * M2_PER_HA),
    )
    fits = {"uses_fit": pl.col("overfull") <= pl.col("tolerance")}
    keeps_size = {"keeps_size": pl.col("resized").abs() <= pl.col("tolerance")}
    yearly = ["country", "year"]
    parts = []
    for rule, excess, fault in (
        (fits, "overfull", "its uses exceed its land by {}"),
        (keeps_size, "resized", "its land and waters differ from the latest figure by {}"),
    ):
        broken = offending(balance, rule).with_columns(excess=excess)
        rows = series.join(broken, on=yearly, how="semi").select(*yearly, "rows").explode("rows").unnest("rows")
        detail = pl.format(
            "FAO's areas do not add up in {}, {}: " + fault + ".\n  See {}, or set `reconcile = true`.",
            "country",
            "year",
            hectares(_EXCESS),
            "lines",
        )
        parts.append(findings(broken.join(cite(rows, yearly), on=yearly), detail, _SIZE))
    return merge(*parts)
