"""The rules by which a submission is reviewed. Paragraphs are those of the annex to decision 18/CMA.1."""

from collections.abc import Sequence

import polars as pl

from landledger.checks.validation import findings, merge
from landledger.methods.rules import BASE_YEAR, Scope
from landledger.methods.submissions import NATIONAL_TOTAL, latest, parent, with_parents, year_submitted
from landledger.methods.sums import total
from landledger.methods.wording import amount

_DATE = ["country", "year"]
_LINE = [*_DATE, "category", "gas"]
_CATEGORY, _YEAR, _LIKELY = pl.col("category"), pl.col("year"), pl.col("likely_co2e_tonnes")
_WITH_FLEXIBILITY_FROM = 2020
# Paragraph 32: of the national total without LULUCF, and in tonnes. Flexibility doubles all three.
_SHARE_OF_ONE, _TONNES_OF_ONE, _SHARE_OF_ALL = 0.0005, 500_000, 0.001
_OF_LIVESTOCK = r"^3\.(A|B|D\.1\.c)"
_OUR_LEVELS = r"^(4\.[A-H](\.[12])?|3\.[C-J]|3\.D\.(1\.[a-g]|2))$"


def _as_text(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.with_columns(pl.col(pl.Categorical).cast(pl.String))


def _one(detail: str) -> pl.DataFrame:
    return findings(pl.DataFrame({"text": [detail]}), pl.col("text"))


def key_only_without_lulucf(without: pl.DataFrame, including: pl.DataFrame, emissions: pl.DataFrame) -> pl.DataFrame:
    """Paragraphs 21 and 25: a category is key if it is so in either assessment, and then needs a higher tier."""
    line = ["country", "category", "gas"]
    only = without.filter("is_key", approach=1).join(including.filter("is_key"), on=line, how="anti")
    if only.is_empty():
        return merge()
    by_default = _as_text(emissions.filter(sector="agriculture").group_by(line).agg(pl.col("tier").max())).filter(
        tier=1
    )
    named = pl.format("{} {}", "category", "gas").unique().sort().str.join(", ")
    rows = only.join(by_default, on=line, how="semi").group_by("country").agg(named=named)
    detail = pl.format(
        "In {}, these are key categories once the land sector is left out, and rest on default factors: {}.",
        *("country", "named"),
    )
    return findings(rows, detail)


def other_potentials(gwp: str) -> pl.DataFrame:
    """Paragraph 37."""
    if gwp == "AR5":
        return merge()
    return _one(f"The CO2 equivalents are by '{gwp}', but the reporting rules ask for AR5. Set `gwp`.")


def missing_years(
    scope: Scope, reported: pl.DataFrame, submission_year: int | None, ndc_base_year: int | None, *, flexibility: bool
) -> pl.DataFrame:
    """Paragraphs 57 and 58. The next submission is not earlier than the last that was read."""
    first = min(ndc_base_year or _WITH_FLEXIBILITY_FROM, _WITH_FLEXIBILITY_FROM) if flexibility else BASE_YEAR
    found = []
    if scope.first_year > first:
        advice = "" if flexibility else ", or set `flexibility` if a developing country needs it"
        fault = f"The series begins in {scope.first_year}, but the reporting rules ask for {first}."
        found.append(_one(f"{fault} Lower `first_year`{advice}."))
    of_the_unfccc = reported.filter(
        pl.col("submission").str.starts_with("Submission") | pl.col("submission").str.contains("-CRT-")
    )
    lag = 3 if flexibility else 2
    # A workbook that we wrote is named by the day on which it was written, so it sets no year beyond its own.
    known = of_the_unfccc.select(pl.min_horizontal(year_submitted().max(), _YEAR.max() + 2)).item()
    if (year := submission_year or known) and scope.last_year < year - lag:
        found.append(
            _one(f"The series ends in {scope.last_year}, but a submission of {year} has to reach {year - lag}.")
        )
    return merge(*found)


def idle_statements(stated: pl.DataFrame, keys: pl.DataFrame) -> pl.DataFrame:
    idle = stated.join(keys.drop_nulls("file"), on=["file", "line"], how="anti").unique(["file", "line"])
    detail = pl.format(
        "{} line {}: what it states of {} stands nowhere. That has a figure, or no key that needs a reason, or a more "
        "particular row goes before this one.",
        *("file", "line", "category"),
    )
    return findings(idle.drop("year"), detail)


def unclaimed_flexibility(keys: pl.DataFrame) -> pl.DataFrame:
    rows = _as_text(keys.filter(key="FX")).sort("category").unique(["file", "line"], keep="first").drop("year")
    detail = pl.format(
        "{} line {}: the key FX is for a developing country that needs flexibility. Set `flexibility`, or write NE.",
        *("file", "line"),
    )
    return findings(rows, detail)


def national_totals(emissions: pl.DataFrame, other_sectors: pl.DataFrame, submitted: pl.DataFrame) -> pl.DataFrame:
    """Each country's latest `total` without LULUCF: the other sectors and our agriculture, else the submission's."""
    farming = emissions.clear() if other_sectors.is_empty() else emissions.filter(sector="agriculture")
    farming = _as_text(farming.group_by(_DATE).agg(value=total("co2e_tonnes"))).join(
        other_sectors, on=_DATE, how="semi"
    )
    own = pl.concat([farming, other_sectors.select(farming.columns)]).group_by(_DATE).agg(total("value"))
    reported = latest(submitted.filter(activity=NATIONAL_TOTAL).drop_nulls("value"), *_DATE).select(own.columns)
    both = pl.concat([reported, own.drop_nulls()]).sort("year", maintain_order=True)
    return both.unique("country", keep="last").select("country", total="value")


def significant_sources(keys: pl.DataFrame, totals: pl.DataFrame, *, flexibility: bool) -> pl.DataFrame:
    """Paragraph 32, for each row that gives a likely level or calls a source insignificant, in its last year."""
    is_claimed = _LIKELY.is_not_null() | pl.col("explanation").str.contains("(?i)insignifi|n[eé]gligi|négligeable")
    claims = _as_text(keys.drop_nulls("file")).filter(is_claimed, key="NE").sort("year", "category")
    claims = claims.unique(["file", "line"], keep="last").join(totals, on="country", how="left")
    times = 2 if flexibility else 1
    claims = claims.with_columns(
        _LIKELY.abs(), limit=times * pl.min_horizontal(_SHARE_OF_ONE * pl.col("total"), _TONNES_OF_ONE)
    )
    last = claims.filter(_YEAR.eq(_YEAR.max().over("country")))
    sums = last.group_by("country").agg(total(_LIKELY), limit=times * _SHARE_OF_ALL * pl.col("total").first())
    too_large, figures = _LIKELY.ge(pl.col("limit")), (amount(_LIKELY), amount(pl.col("limit")))
    unmeasured = "{} line {}: {} is called insignificant without a likely level. Give likely_co2e_tonnes."
    large = "{} line {}: {} is not insignificant. Its likely level is {} t CO2e, and the limit is {} t."
    together = "In {}, the sources left out as insignificant add up to {} t CO2e, and the limit is {} t."
    untested = "In {}, insignificance cannot be tested without the national total. Add a table of other sectors."
    place = ("file", "line", "category")
    return merge(
        findings(claims.filter(too_large), pl.format(large, *place, *figures), _LIKELY),
        findings(sums.filter(too_large), pl.format(together, "country", *figures), _LIKELY),
        findings(claims.filter(_LIKELY.is_null()), pl.format(unmeasured, *place)),
        findings(claims.filter(pl.col("total").is_null()).select("country").unique(), pl.format(untested, "country")),
    )


def no_longer_estimated(
    earlier: Sequence[pl.DataFrame], history: pl.DataFrame, keys: pl.DataFrame, land_areas: pl.DataFrame
) -> pl.DataFrame:
    """Paragraph 33. A source that is included elsewhere, or that no longer occurs, needs no figure."""
    rows = pl.concat(part.filter(pl.col("tonnes") != 0) for part in earlier)
    if rows.is_empty():
        return merge()
    estimated = _as_text(history.select(_LINE).unique())
    rows = rows.join(estimated, on=_LINE, how="anti")
    rows = rows.filter(pl.col("gas").is_in(["CO2", "CH4", "N2O"]), ~_CATEGORY.str.contains(_OF_LIVESTOCK))
    wanted = with_parents(rows).filter(_CATEGORY.str.contains(_OUR_LEVELS)).select("submission", *_LINE).unique()
    lacking = wanted.join(with_parents(estimated.join(wanted, on=_DATE, how="semi")), on=_LINE, how="anti")
    land = with_parents(land_areas.select(*_DATE, "category").unique().join(wanted, on=_DATE, how="semi"))
    of_land = _CATEGORY.str.contains(r"^4\.[A-F]") & pl.col("country").is_in(land["country"].unique().implode())
    gone = lacking.filter(of_land).join(land, on=[*_DATE, "category"], how="anti")
    lacking = _unexplained(lacking.join(gone, on=_LINE, how="anti"), keys)
    highest = lacking.with_columns(above=parent(_CATEGORY)).join(
        lacking.rename({"category": "above"}), on=["submission", *_DATE, "above", "gas"], how="anti"
    )
    first, last = _YEAR.min(), _YEAR.max()
    span = pl.when(first < last).then(pl.format("{}-{}", first, last)).otherwise(first.cast(pl.String))
    spans = highest.group_by("submission", "country", "category", "gas").agg(span=span)
    listed = spans.group_by("submission", "country").agg(
        named=pl.format("{} {} ({})", "category", "gas", "span").sort().str.join(", "), count=pl.len()
    )
    detail = pl.format(
        "In {}, these were estimated in '{}' and have no figure now: {}. What was once reported has to stay so.",
        *("country", "submission", "named"),
    )
    return findings(listed, detail, pl.col("count"))


def _unexplained(lacking: pl.DataFrame, keys: pl.DataFrame) -> pl.DataFrame:
    """Our own key IE is for one process, so it excuses the gases of fire alone."""
    is_hers = pl.col("file").is_not_null() & pl.col("key").is_in(["NO", "IE", "C"])
    excuses = _as_text(keys.filter(is_hers | ((pl.col("key") == "IE") & (pl.col("process") == "fire"))))
    pairs = with_parents(lacking.with_columns(asked="category")).join(
        excuses, on=[*_DATE, "category"], suffix="_excused"
    )
    excused = pairs.filter(
        pl.col("gas_excused").fill_null(pl.col("gas")) == pl.col("gas"), is_hers | (pl.col("gas") != "CO2")
    )
    return lacking.join(excused.with_columns(category="asked"), on=_LINE, how="anti")
