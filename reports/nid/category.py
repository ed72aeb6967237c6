"""The seven sections that the outline asks of each category."""

from collections.abc import Iterator

import polars as pl

from landledger._language import Language
from landledger.methods.explanations import for_a_reviewer
from landledger.methods.sums import total
from landledger.reports import naming
from landledger.reports.nid.blocks import Block, Bullets, Grid, Heading, Place, figure, in_words, listed, year_spans
from landledger.reports.nid.subject import KILO, Subject, category_title, level_and_trend, titled
from landledger.reports.office_charts import Chart, thousands_by_year
from landledger.reports.published import under

_TOPICS = {
    "3.C": ["rice"],
    "3.D": ["crops", "soil", "fertiliser"],
    "3.F": ["crops"],
    "4.A": ["forest"],
    "4.B": ["cropland"],
    "4.C": ["grassland"],
    "4.D": ["wetlands"],
    "4.E": ["settlements"],
    "4.G": ["wood products"],
}
"""The topics of the table of assumptions that belong to one category. The others stand in section 6.3.1."""
TOPICS_OF_CATEGORIES = {topic for topics in _TOPICS.values() for topic in topics}
_FILLS = {
    "interpolated": "interpolated",
    "held": "the nearest value is kept",
    "trend": "the trend is carried on",
    "overlap": "joined to another source by overlap",
    "surrogate": "follows a related series",
    "share": "a share of a related series",
    "capped": "cut to what another series allows",
    "backcast": "the earliest rates are carried back",
}


def sections(subject: Subject, number: str, code: str) -> Iterator[Block]:
    yield Heading(2, f"{number} {titled(code).removeprefix(code).strip()} (CRT {code})")
    if subject.emissions(code).is_empty():
        yield from _without_figures(subject, code)
        return
    uncertainty = ("Uncertainty and time-series consistency", _uncertainty)
    flexibility = ("Flexibility applied", _flexibility)
    parts = [
        ("Description", _description),
        ("Methodological issues", _methods),
        *((flexibility, uncertainty) if code.startswith("3") else (uncertainty, flexibility)),
        ("QA/QC and verification", _quality),
        ("Recalculations", _recalculations),
        ("Planned improvements", _improvements),
    ]
    for position, (title, write) in enumerate(parts, 1):
        yield Heading(3, f"{number}.{position} {title}")
        yield from write(subject, code)


def _without_figures(subject: Subject, code: str) -> Iterator[Block]:
    yield "This category has no figure in any year."
    yield from _areas(subject, code)
    yield from _notation_keys(subject, code)
    yield Place(f"{code} description", "Say whether this source occurs in the country, and why it has no figure.")


def _description(subject: Subject, code: str) -> Iterator[Block]:
    rows = subject.emissions(code)
    yield level_and_trend(subject, code, "this category")
    labels = [category_title(pl.col("category")).alias("Category"), pl.col("gas").alias("Gas")]
    yield subject.by_year(f"Emissions and removals of {code} (kt CO2 eq)", rows, labels, "co2e_tonnes")
    if code.startswith("4") and code != "4.G" and len(subject.version.years) > 1:
        pool = pl.when(gas="CO2").then(in_words("pool")).otherwise("gas").fill_null("CO2")
        yield Chart(
            f"{titled(code)}, by pool and gas", "kt CO2 eq", "column", thousands_by_year(rows, pool, "co2e_tonnes")
        )
    yield from _areas(subject, code)
    yield Place(f"{code} description", "Describe this category in the country, and what drives its trend.")


def _areas(subject: Subject, code: str) -> Iterator[Block]:
    areas = subject["land_areas"].filter(under(code))
    if not areas.is_empty():
        label = category_title(pl.col("category")).alias("Category")
        yield subject.by_year(f"Area of {code} (kha)", areas, [label], "area_ha")


def _notation_keys(subject: Subject, code: str) -> Iterator[Block]:
    is_above = pl.lit(f"{code}.").str.starts_with(pl.col("category") + ".")
    keys = subject["notation_keys"].filter(under(code) | is_above, year=subject.last_year)
    if keys.is_empty():
        return
    what = pl.concat_str(in_words("pool"), in_words("process"), "gas", separator=", ", ignore_nulls=True)
    grouped = keys.group_by(
        Key="key", Of=what, Reason=pl.coalesce("explanation", for_a_reviewer(pl.col("reason")))
    ).agg(Categories=pl.col("category").unique().sort().str.join(", "))
    rows = grouped.select("Categories", "Of", "Key", "Reason").sort("Key", "Categories", "Of")
    yield Grid(f"What has no figure in {code}, {subject.last_year}", rows)


def _terms(subject: Subject, code: str) -> pl.DataFrame:
    return subject["terms"].filter(under(code)).drop_nulls("co2e_tonnes")


def _factors_used(subject: Subject, terms: pl.DataFrame) -> pl.DataFrame:
    links = subject.version["formulas"].join(terms, on="formula_id", how="semi")
    return subject.version["factors"].join(links, on="factor_id", how="semi")


def _inputs(subject: Subject, code: str) -> pl.DataFrame:
    """The rows of `series_inputs` behind a category's activity data and measured stocks, but for its land."""
    terms, rows, series = _terms(subject, code), subject["series_inputs"], pl.col("series")
    names = pl.concat([terms["series"], _factors_used(subject, terms)["series"]]).drop_nulls().unique()
    return rows.filter(series.is_in(names.implode()) | (series.str.starts_with("wood products") & (code == "4.G")))


def _methods(subject: Subject, code: str) -> Iterator[Block]:
    rows = subject.emissions(code)
    methods = rows.group_by(Gas="gas", Pool=in_words("pool"), Process=in_words("process")).agg(
        Equations=pl.col("equation").unique().sort().str.join("; "),
        Tier=pl.col("tier").unique().sort().cast(pl.String).str.join(", "),
    )
    yield "Each estimate is activity data times factors. An equation is cited by its edition of the IPCC's guidance."
    yield Grid(f"Methods of {code}", methods.sort("Gas", "Pool", "Process"))
    inputs = _inputs(subject, code)
    if files := inputs["file"].drop_nulls().unique().sort().to_list():
        yield f"The activity data and measurements come from {listed(files)}."
    if (_terms(subject, code)["series"] == "land").any():
        yield "The areas are those of section 6.2."
    factors = _factors_used(subject, _terms(subject, code).filter(year=subject.last_year))
    if not factors.is_empty():
        yield Grid(f"Factors of {code} in {subject.last_year}", _factor_table(factors))
    assumed = subject["assumptions"].filter(pl.col("topic").is_in(_TOPICS.get(code, [])))["detail"].to_list()
    stand_ins = factors.drop_nulls("assumption").select(pl.format("{}: {}", _factor_names(factors), "assumption"))
    if assumed := [*assumed, *stand_ins.to_series().unique().sort()]:
        yield "These assumptions were made:"
        yield Bullets(assumed)
    yield from _notation_keys(subject, code)
    yield Place(f"{code} methods", "Say who collects these data and how, and why these methods and factors suit.")


def _factor_names(factors: pl.DataFrame) -> pl.Expr:
    return pl.col("factor").replace({name: naming.factor(Language(), name) for name in factors["factor"].unique()})


def _factor_table(factors: pl.DataFrame) -> pl.DataFrame:
    """A factor that differs between strata is given as a range."""
    low, high = (
        end.round_sig_figs(4).cast(pl.String).str.strip_suffix(".0")
        for end in (pl.col("value").min(), pl.col("value").max())
    )
    origin = pl.col("origin").replace({"default": "IPCC default", "project": "country-specific"})
    grouped = factors.group_by(Factor=_factor_names(factors), Unit="unit", Origin=origin, Source="source").agg(
        Value=pl.when(low == high).then(low).otherwise(pl.format("{} to {}", low, high))
    )
    return grouped.select("Factor", "Value", "Unit", "Origin", "Source").sort("Factor", "Origin", "Source")


def _uncertainty(subject: Subject, code: str) -> Iterator[Block]:
    intervals = subject["uncertainty"].filter(under(code), approach=1, year=subject.last_year).drop_nulls("gas")
    if not intervals.is_empty():
        rows = intervals.sort("category", "gas").select(
            category_title(pl.col("category")).alias("Category"),
            pl.col("gas").alias("Gas"),
            (pl.col("co2e_tonnes") / KILO).alias("kt CO2 eq"),
            (pl.col("low") / KILO).alias("Lower limit"),
            (pl.col("high") / KILO).alias("Upper limit"),
            pl.col("uncertainty_percent").alias("± %"),
        )
        yield Grid(f"95 % intervals of {code} in {subject.last_year}, by error propagation", rows)
    yield "The same methods are used for all years."
    yield from filled_years(subject, _inputs(subject, code), code)
    yield Place(f"{code} uncertainty", "Explain any break in the series, and any uncertainty that experts judged.")


def filled_years(subject: Subject, inputs: pl.DataFrame, what: str) -> Iterator[Block]:
    filled = inputs.filter(pl.col("year").is_in(subject.version.years)).drop_nulls("fill")
    if filled.is_empty():
        return
    grouped = filled.group_by(Series=in_words("series"), How=pl.col("fill").replace(_FILLS)).agg(Years=pl.col("year"))
    spans = pl.Series("Years", [year_spans(years) for years in grouped["Years"].to_list()])
    yield Grid(f"Years of {what} that no input gives", grouped.with_columns(spans).sort("Series", "Years"))


def _flexibility(subject: Subject, code: str) -> Iterator[Block]:
    if subject.uses_flexibility:
        yield "The inventory uses the flexibility for developing countries: key categories make up 85 %, and not 95 %."
    yield Place(
        f"{code} flexibility", "Name any flexibility of decision 18/CMA.1 that is used here, or write that none is."
    )


def _quality(subject: Subject, code: str) -> Iterator[Block]:
    yield "The automatic checks of section 6.1 cover this category."
    names = [code, *_inputs(subject, code)["file"].drop_nulls().unique()]
    found = subject["check_results"].filter(~pl.col("passed"), pl.col("check_name") != "key_at_tier_1")
    concerned = found.filter(pl.col("detail").str.contains_any(names))
    if not concerned.is_empty():
        yield Grid(f"Findings that concern {code}", findings_table(concerned))
    yield Place(f"{code} quality", "Describe your own checks of these data, and any comparison with other estimates.")


def findings_table(found: pl.DataFrame) -> pl.DataFrame:
    reason = pl.col("accepted_reason")
    state = pl.when(reason.is_null()).then(pl.lit("Open")).otherwise("Accepted: " + reason)
    return found.select(Finding="detail", State=state)


def _recalculations(subject: Subject, code: str) -> Iterator[Block]:
    changes = subject.changes.filter(under(code)).drop_nulls("change_co2e_tonnes")
    if subject.earlier is None:
        yield "There is no earlier version of this inventory to compare with."
    elif changes.is_empty():
        yield f"No figure has changed since version {subject.earlier.manifest.version}."
    else:
        years = year_spans(changes["year"].unique().to_list())
        yield f"The figures of {years} have changed since version {subject.earlier.manifest.version}."
        names = {cause: naming.cause(Language(), cause) for cause in changes["cause"].unique()}
        cause = pl.col("cause").replace(names)
        grid = subject.by_year(
            f"Recalculations of {code} (kt CO2 eq)", changes, [cause.alias("Cause")], "change_co2e_tonnes"
        )
        if not grid.rows.is_empty():
            yield grid
    yield Place(f"{code} recalculations", "Justify each recalculation, and say which ones answer a review.")


def _improvements(subject: Subject, code: str) -> Iterator[Block]:
    key = subject["improvements"].filter(under(code)).sort("rank")
    if key.is_empty():
        yield "No part of this category is among the key categories that better data would improve."
    else:
        at_stake = figure(key.select(total("co2e_tonnes")).item() / KILO)
        yield f"These key categories come to {at_stake} kt CO2 eq in {subject.last_year}."
        sources = {code: naming.source_of_uncertainty(Language(), code) for code in key["source"].drop_nulls()}
        rows = key.select(
            category_title(pl.col("category")).alias("Category"),
            pl.col("gas").alias("Gas"),
            pl.col("tier").cast(pl.String).alias("Tier"),
            (pl.col("uncertainty_co2e_tonnes") / KILO).alias("± kt CO2 eq"),
            pl.col("source").replace(sources).alias("Largest source of uncertainty"),
        )
        yield Grid(f"Where better data would improve {code} most", rows)
    yield Place(f"{code} improvements", "Say what you plan to improve, and by when.")
