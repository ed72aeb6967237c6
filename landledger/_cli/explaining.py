"""The `explain` command."""

import json
from typing import TYPE_CHECKING, Annotated

import typer

from landledger._cli.output import HERE, Format, FormatOption, ProjectOption, VersionOption, print_table, say
from landledger._project import open_project
from landledger.warehouse.store import Store

if TYPE_CHECKING:
    import polars as pl

    from landledger.reports.explaining import Explanation

_SHORT = 12


def explain(
    year: Annotated[int, typer.Option(help="A published year.")],
    category: Annotated[str, typer.Option(help="Such as 4.B.2.a; 4.B includes all below it.")],
    country: Annotated[str | None, typer.Option(metavar="ISO3", help="Not needed in a project of one country.")] = None,
    gas: Annotated[str | None, typer.Option(help="Only this gas, such as N2O.")] = None,
    pool: Annotated[str | None, typer.Option(help="Only this pool, such as mineral_soil.")] = None,
    deep: Annotated[
        bool, typer.Option("--deep", help="Every term of every stratum, and every factor and input.")
    ] = False,
    version: VersionOption = None,
    style: FormatOption = Format.table,
    project: ProjectOption = HERE,
) -> None:
    """Take one figure down to its equations, factors, files and lines."""
    from landledger.methods.errors import InputError
    from landledger.reports import explaining
    from landledger.reports.published import Published

    published = Published.of(Store(open_project(project).path), version, [country] if country else [])
    if len(published.countries) > 1:
        raise InputError("This project has several countries. Name one with --country.")
    found = explaining.explain(published, published.countries[0], year, category, gas, pool)
    if style is Format.json:
        print(json.dumps(found.as_json(), indent=1))
    elif style is Format.csv:
        terms = _every_term(found)
        print_table(terms.columns, terms.rows(), style)
    else:
        _print(found, deep)


def _every_term(found: "Explanation") -> "pl.DataFrame":
    import polars as pl

    part = pl.element().struct
    sign = part["power"].replace_strict({1: "x", -1: "/", 0: "using"}, return_dtype=pl.String)
    formula = pl.col("factors").list.eval(pl.format("{} {} {}", sign, part["factor"], part["value"].round_sig_figs(6)))
    return found.terms.with_columns(formula.list.join(" "))


def _main_terms(found: "Explanation") -> "pl.DataFrame":
    """Added over strata. The smallest share a line for each gas, so that all still adds up."""
    import polars as pl

    from landledger.methods.sums import total

    named = (
        pl.col("factors").list.eval(pl.element().struct["factor"]).explode().unique(maintain_order=True).str.join(", ")
    )
    terms = found.terms.group_by(
        "gas", "pool", "process", "pathway", "term", "equation", "activity_unit", maintain_order=True
    )
    rows = terms.agg(total("activity").round(2), total("tonnes"), factors=named).sort(
        pl.col("tonnes").abs(), descending=True
    )
    small = pl.int_range(pl.len()).over("gas") >= _SHORT
    rest = rows.filter(small).group_by("gas").agg(total("tonnes"), term=pl.format("{} smaller", pl.len()))
    shown = pl.concat([rows.filter(~small), rest], how="diagonal").sort("gas", maintain_order=True)
    return shown.select(
        "gas", "pool", "process", "pathway", "term", "equation", "activity", "activity_unit", "tonnes", "factors"
    )


def _print(found: "Explanation", deep: bool) -> None:
    import polars as pl

    def section(title: str, rows: pl.DataFrame, *, whole: bool = False, most: int = _SHORT) -> None:
        if rows.is_empty():
            return
        shown = rows if deep or whole else rows.head(most)
        shown = shown.select(column for column in shown.columns if shown[column].count())
        say(f"\n{title}\n")
        print_table(shown.columns, shown.rows())
        if len(shown) < len(rows):
            say(f"... and {len(rows) - len(shown)} more; --deep shows them.")

    say("{country} {year}, {category} {name} (version {version}, {gwp})".format(**found.subject))
    if found.terms.is_empty():
        say("There is no figure." + (" No land or activity falls under it." if found.notation_keys.is_empty() else ""))
    where = pl.coalesce(pl.format("{} line {}", "file", "line"), "file")
    factors = (
        found.factors.sort(pl.int_range(pl.len()).over("factor"), maintain_order=True) if not deep else found.factors
    )
    section("Totals; removals are negative", found.totals)
    section(
        "Terms: tonnes = activity x constant x factors", _every_term(found) if deep else _main_terms(found), whole=True
    )
    section(
        "Factors",
        factors.select(
            "factor",
            "value",
            "unit",
            pl.coalesce(where + ", " + pl.col("source"), "source").alias("source"),
            "checked",
            "applies_to",
            "assumption",
        ),
        most=factors["factor"].n_unique() + _SHORT // 2,
    )
    section("Inputs, and how gaps were filled", found.inputs.with_columns(line=where).drop("file"))
    section("Areas that were reconciled", found.adjustments)
    section("Assumptions", found.assumptions)
    keys = found.notation_keys
    section("Without a figure", keys if deep or found.terms.is_empty() else keys.filter(key="NE"))
