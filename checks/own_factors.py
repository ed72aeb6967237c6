"""Warnings about a project's own factors, which can reach less land or more than it expects."""

import polars as pl

from landledger.checks.validation import findings, merge
from landledger.methods.crops import crop_group, crop_kind
from landledger.methods.factors.by_year import given_rows
from landledger.methods.land.lots import Ledger
from landledger.methods.wording import cite

_OF_FERTILISER = ["ef1", "ef1_rice", "ef4", "ef5", "frac_gasf", "frac_gasm", "frac_leach", "leaching_share"]
# What a stock change factor depends on, beside the land use.
_OF_SOIL = {"f_lu": "system", "f_mg": "management", "f_i": "input"}


def unusual_factors(factor_rows: pl.DataFrame, used: pl.DataFrame) -> pl.DataFrame:
    """A project's factor is used nowhere, or lies far outside every default of its name."""
    own = given_rows(factor_rows, used).filter(pl.col("factor") != "whole_tree")
    # Shrubs have no general default, and those of mangroves say nothing of them.
    span = (
        factor_rows.filter(pl.col("kind").ne_missing("mangrove"), origin="default")
        .group_by("factor")
        .agg(least=pl.min_horizontal("low", "value").min(), most=pl.max_horizontal("high", "value").max())
    )
    far = own.join(span, on="factor").filter(~pl.col("value").is_between(pl.col("least") / 2, pl.col("most") * 2))
    where = pl.format("{} line {}: {} = {} {}", "file", "line", "factor", "value", "unit")
    outside = pl.format("{} is far outside the IPCC's {} to {}. Check its unit.", where, "least", "most")
    unused = pl.format("{} is used by no estimate. Check its country, class and stratum.", where)
    return merge(findings(far, outside, 2.0), findings(own.filter(is_used=False, serves_other_years=False), unused))


def factors_beside_sales(factors: pl.DataFrame, terms: pl.DataFrame, formulas: pl.DataFrame) -> pl.DataFrame:
    """A nitrogen factor that is limited to some land serves there, but not for fertiliser."""
    own = factors.filter(pl.col("factor").is_in(_OF_FERTILISER), origin="project")
    applied = formulas.join(
        terms.filter(term="nitrogen_applied") if own.height else terms.clear(), on="formula_id", how="semi"
    )
    by_default = factors.filter(origin="default").join(applied, on="factor_id", how="semi")
    detail = pl.format(
        "{} line {}: {} is not used for fertiliser, since sales name no class, zone or soil. "
        "Add a row without them, or give both the sales and the factor a climate.",
        *("file", "line", "factor"),
    )
    beside = own.join(applied, on="factor_id", how="anti").join(by_default, on="factor", how="semi")
    return findings(beside.drop("year"), detail)


def factors_across_uses(
    factor_rows: pl.DataFrame, used: pl.DataFrame, formulas: pl.DataFrame, terms: pl.DataFrame, emissions: pl.DataFrame
) -> pl.DataFrame:
    """A row without a class serves several land uses, between which the defaults differ."""
    by_use = factor_rows.filter(origin="default").drop_nulls("land_use")
    own = factor_rows.filter(pl.col("class").is_null(), pl.col("kind").is_null(), origin="project")
    own = own.join(used.filter(origin="project"), on="factor_id", how="semi")
    own = own.join(by_use, on="factor", how="semi").select("factor_id", "factor", "file", "line")
    if own.is_empty():
        return merge()
    served = own.join(formulas, on="factor_id").join(terms, on="formula_id").join(emissions, on="emission_id")
    former = pl.when(pl.col("factor").is_in(list(_OF_SOIL))).then("from_land_use")
    uses = served.select("file", "line", "factor", use=pl.concat_list("land_use", former)).explode("use")
    uses = uses.drop_nulls("use").group_by("file", "line", "factor").agg(pl.col("use").cast(pl.String).unique().sort())
    detail = pl.format(
        "{} line {}: {} names no class, so it serves {} alike, though the IPCC's differs by land use. Give its class.",
        *("file", "line", "factor", pl.col("use").list.join(", ")),
    )
    return findings(uses.filter(pl.col("use").list.len() > 1), detail, 2.0)


def classes_left_at_default(factor_rows: pl.DataFrame, ledger: Ledger) -> pl.DataFrame:
    """A soil factor is given for one class and not for its like, so that a change between them shows a false flux."""
    own = factor_rows.filter(pl.col("factor").is_in(list(_OF_SOIL)), origin="project")
    if own.is_empty():
        return merge()
    own = own.select("factor", "class", "file", "line", limited_to="country")
    classes = ledger.describe(ledger.lots.select("stratum", "class").unique()).select("country", "class").unique()
    classes = pl.concat(
        classes.join(ledger.classes, on="class").select("country", "class", "land_use", like=key, factor=pl.lit(name))
        for name, key in _OF_SOIL.items()
    )
    in_country = pl.col("limited_to").is_null() | (pl.col("limited_to") == pl.col("country"))
    given = classes.join(own, on=["factor", "class"]).filter(in_country)
    general = classes.join(own.filter(pl.col("class").is_null()).drop("class"), on="factor").filter(in_country)
    classes = classes.join(general, on=["country", "factor"], how="anti")
    others = classes.join(given, on=["country", "factor", "class"], how="anti").rename({"class": "other"})
    left = given.join(others, on=["country", "factor", "land_use", "like"], nulls_equal=True)
    detail = pl.format(
        "{} line {}: {} is given for '{}' but not for '{}', which shares its default. Give both, or a change between "
        "them shows a false flux.",
        *("file", "line", "factor", "class", "other"),
    )
    return findings(
        left.sort("file", "line", "class").unique(["country", "factor", "other"], keep="first"), detail, 2.0
    )


def crops_with_factors(crops: pl.DataFrame, factor_rows: pl.DataFrame) -> pl.DataFrame:
    """Leaves out the crops that take their group's line, and those that no line serves, which give no figure."""
    kind, first = pl.col("kind"), pl.col("kind").str.extract("^([^|]*)")
    lines = factor_rows.filter(factor="residue_slope")["kind"]
    has_line = kind.str.split("|").list.eval(pl.element().is_in(lines.str.split("|").explode().implode())).list.any()
    takes_group = crop_group(first).is_not_null() & (kind == crop_kind(first))
    return crops.filter(has_line | lines.has_nulls(), ~takes_group)


def unknown_kinds(tables: list[pl.DataFrame], factor_rows: pl.DataFrame, used: pl.DataFrame) -> pl.DataFrame:
    """A kind picks no line, or only one of another edition that this edition's general line goes before."""
    word = pl.col("kind").str.split("|")
    named = pl.concat(rows.select(word, "file", "line") for rows in tables).explode("kind").drop_nulls("kind")
    nearest = factor_rows.filter(
        pl.col("borrowed") == pl.col("borrowed").filter(origin="default").min().over("factor").fill_null(0)
    )
    known = pl.concat(rows.select(word) for rows in (nearest, factor_rows.filter(origin="project"), used)).explode(
        "kind"
    )
    unknown = named.join(known, on="kind", how="anti").filter(
        ~pl.col("kind").is_in(["drained", "dug", "undrained", "rewetted", "irrigated", "controlled"])
    )
    return findings(
        cite(unknown, ["kind"]),
        pl.format(
            "{}: no factor of this edition has the kind '{}', so general ones serve. See `landledger factors`.",
            "lines",
            "kind",
        ),
    )
