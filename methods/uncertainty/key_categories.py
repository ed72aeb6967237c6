"""Key categories (2006 volume 1, chapter 4), their significant pools, and what to improve first."""

import polars as pl

from landledger.methods.factors.names import FACTORS
from landledger.methods.rules import Scope
from landledger.methods.sums import total
from landledger.methods.uncertainty.standing_forest import BETWEEN_SURVEYS, UNMEASURED

_THRESHOLD_OF_APPROACH_2 = 0.90
SIGNIFICANT_SHARE = 0.25
_LINE = ["country", "category", "gas"]
_NOW, _THEN = pl.col("co2e_tonnes"), pl.col("base")


def _sum(values: pl.Expr) -> pl.Expr:
    return total(values).over("country")


def trend_score(edition: str) -> pl.Expr:
    """Equations 4.2 and 4.3. In 2019 it is simply the category's part in the change of the total."""
    if edition == "2019":
        return (_NOW - _THEN).abs() / _sum(_NOW - _THEN).abs().replace(0, 1)
    overall = pl.when(_sum(_THEN) != 0).then(_sum(_NOW - _THEN) / _sum(_THEN).abs()).otherwise(0)
    return (_NOW - _THEN - _THEN.abs() * overall).abs() / _sum(_THEN.abs()).replace(0, 1)


def _figures(levels: pl.DataFrame, other_sectors: pl.DataFrame, scope: Scope) -> pl.DataFrame:
    """The categories and gases of the first and last years. Those of other sectors have an empty gas."""
    at_ends = pl.col("year").is_in([scope.first_year, scope.last_year])
    own = levels.drop_nulls("gas").filter(at_ends, pl.col("approach") == pl.col("approach").max())
    others = other_sectors.filter(at_ends).select(
        "country",
        "year",
        category=pl.format("other {}", "category").fill_null("other"),
        gas=pl.lit(""),
        co2e_tonnes="value",
        half_width=(pl.col("value") * pl.col("uncertainty_percent").fill_null(5) / 100).abs(),
    )
    return pl.concat([own.select(others.columns), others])


def _like_with_like(rows: pl.DataFrame, comparable: pl.DataFrame) -> pl.DataFrame:
    """A figure that is partly estimated in one year alone counts with its other parts. One that is wholly so goes."""
    figure = [*_LINE, "year"]
    cut = comparable.filter(pl.col("left_out").list.len() > 0).join(rows, on=figure, how="semi")
    return pl.concat([rows.join(cut, on=figure, how="anti"), cut.filter(~pl.col("is_all")).select(rows.columns)])


def _paired(rows: pl.DataFrame, scope: Scope) -> pl.DataFrame:
    """The last year's figures that have a trend, each beside its `base`."""
    base = rows.filter(year=scope.first_year).select(*_LINE, base="co2e_tonnes", base_width="half_width")
    paired = rows.filter(year=scope.last_year).join(base, on=_LINE, how="full", coalesce=True)
    # A flux of the ledger that is absent in one year is zero there. Any other is not estimated, and has no trend.
    of_land = pl.col("category").str.contains(r"^4\.[A-F]") & (
        (pl.col("gas") == "CO2") | pl.col("category").str.contains(r"^4\.[A-F]\.2")
    )
    # So is a kind of rice field, or a crop that is burned, in a year for which the others are given.
    main = pl.col("category").str.head(3)
    has_both = (_NOW.is_not_null().any() & _THEN.is_not_null().any()).over("country", main)
    of_fields = main.is_in(["3.C", "3.F"]) & has_both
    paired = paired.filter(of_land | of_fields | (_NOW + _THEN).is_not_null()).fill_null(0.0)
    return paired.filter(scope.last_year > scope.first_year).with_columns(year=pl.lit(scope.last_year, pl.Int32))


def key_categories(
    levels: pl.DataFrame,
    other_sectors: pl.DataFrame,
    scope: Scope,
    edition: str,
    threshold: float = 0.95,
    *,
    comparable: pl.DataFrame | None = None,
) -> pl.DataFrame:
    """By level in the first and last years, and by the trend between them. Other sectors compete, unlisted.

    `threshold` is that of approach 1, and `comparable` are the figures without what trends leave out.
    """
    rows = _figures(levels, other_sectors, scope)
    paired = _paired(rows if comparable is None else _like_with_like(rows, comparable), scope)
    paired = paired.with_columns(score=trend_score(edition))
    relative = pl.max_horizontal("half_width", "base_width") / pl.max_horizontal(_NOW.abs(), _THEN.abs())
    scored = pl.concat(
        frame.select(*_LINE, "year", assessment=pl.lit(assessment), approach=approach, score=score)
        for frame, assessment, approach, score in (
            (rows, "level", 1, _NOW.abs()),
            (rows, "level", 2, pl.col("half_width")),
            (paired, "trend", 1, pl.col("score")),
            (paired, "trend", 2, (pl.col("score") * relative).fill_nan(0)),
        )
    )
    test, share = ["country", "year", "assessment", "approach"], pl.col("share")
    ranked = scored.sort(*test, -pl.col("score"), "category", "gas").with_columns(
        share=(pl.col("score") / pl.col("score").cum_sum().last().over(test)).fill_nan(0)
    )
    ranked = ranked.with_columns(cumulative_share=share.cum_sum().over(test))
    # The category that crosses the line is included.
    line = pl.when(approach=1).then(threshold).otherwise(min(threshold, _THRESHOLD_OF_APPROACH_2))
    is_key = (pl.col("cumulative_share") - share < line - 1e-12) & (share > 1e-9)
    return ranked.with_columns(is_key=is_key).filter(pl.col("gas") != "")


def key_pools(keys: pl.DataFrame, emissions: pl.DataFrame, scope: Scope) -> pl.DataFrame:
    """The pools of each key category in the last year. A pool's tier is that of most of its flux."""
    rows = emissions.filter(year=scope.last_year).with_columns(pl.col(pl.Categorical).cast(pl.String))
    size, tier = _NOW.abs(), pl.col("tier")
    pools = (
        rows.join(keys.filter("is_key"), on=_LINE, how="semi")
        .group_by(*_LINE, "year", "pool")
        .agg(total(_NOW), tier=pl.when(total(size * (tier == 1)) * 2 > total(size)).then(1).otherwise(tier.max()))
        .with_columns(share=(size / total(size).over(_LINE)).fill_nan(0))
    )
    largest = pl.col("share") == pl.col("share").max().over(_LINE)
    return pools.with_columns(is_significant=(pl.col("share") >= SIGNIFICANT_SHARE) | largest).sort(
        *_LINE, -pl.col("share"), "pool"
    )


def improvements(
    pools: pl.DataFrame, levels: pl.DataFrame, sources: pl.DataFrame, factors: pl.DataFrame
) -> pl.DataFrame:
    """Key categories by their uncertainty in tonnes, counted double at Tier 1, each with its largest cause."""
    name = pl.col("source").str.extract(":(.*)")
    meaning = name.replace_strict(
        {factor: text[0].lower() + text[1:] if text[1].islower() else text for factor, (_, text) in FACTORS.items()},
        default=None,
    )
    own = factors.filter(origin="project")["factor"].implode()
    advice = (
        pl.when(pl.col("source").str.starts_with("factor:"), name.is_in(own), pl.col("tier") > 1)
        .then(pl.format("Narrow the range of your {} with more measurements, or give it for more of the land", name))
        .when(pl.col("source").str.starts_with("factor:"))
        .then(
            pl.format("Give your own {} in a table of factors, with its range: {}", name, meaning).fill_null(
                "Measure the roots"
            )
        )
        .when(source=UNMEASURED)
        .then(pl.lit("Give a second survey of the forest, made like the first, to measure how its stock changes"))
        .when(source=BETWEEN_SURVEYS)
        .then(pl.lit("Give the sampling errors of your forest surveys, and a new survey if the last is old"))
        .when(name.str.starts_with("land"))
        .then(pl.format("Give {} from maps or sample points, with their uncertainty", name))
        .when(name.str.contains("carbon|biomass|stock|increment"))
        .then(pl.lit("Give forest inventory plots, or summaries with their sampling errors"))
        .otherwise(pl.format("Give national figures of {}, with their uncertainty", name))
    )
    figure = [*_LINE, "year"]
    significant = (
        pools.filter("is_significant")
        .group_by(figure, maintain_order=True)
        .agg(pl.col("tier").min(), pools=pl.col("pool").str.join(", "))
    )
    return (
        significant.join(
            levels.filter(approach=1).select(*figure, "co2e_tonnes", uncertainty_co2e_tonnes="half_width"), on=figure
        )
        .join(sources.unique(figure, keep="first").select(*figure, "source"), on=figure)
        .sort("country", -pl.col("uncertainty_co2e_tonnes") * ((pl.col("tier") == 1) + 1), "category", "gas")
        .with_columns(
            pl.col("pools").replace("", None), rank=pl.int_range(1, pl.len() + 1).over("country"), advice=advice
        )
    )
