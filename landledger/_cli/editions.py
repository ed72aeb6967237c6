"""Commands that look at the editions of the guidance. Neither publishes anything."""

from typing import Annotated

import typer

from landledger._cli.output import HERE, Format, FormatOption, ProjectOption, print_table, progress, tell
from landledger.methods.errors import InputError
from landledger.methods.factors.editions import NAMES


def _editions(given: list[str]) -> list[str]:
    names = list(dict.fromkeys(name.strip() for listed in given for name in listed.split(",")))
    if unknown := set(names) - set(NAMES):
        raise InputError(f"There is no edition {', '.join(sorted(unknown))}. There are {', '.join(NAMES)}.")
    return names


def factors(
    name: Annotated[
        str | None, typer.Argument(help="A factor, or part of a name. Without it, all names are listed.")
    ] = None,
    edition: Annotated[str | None, typer.Option(help="Default: the project's, else 2006.")] = None,
    match: Annotated[str, typer.Option(help="Only lines whose keys hold this text, such as tropical or pinus.")] = "",
    style: FormatOption = Format.table,
    project: ProjectOption = HERE,
) -> None:
    """Look up default factors, with their unit, range, table and how well they were checked."""
    from landledger.methods.factors.names import FACTORS
    from landledger.pipeline.settings import FILE_NAME, load_settings

    if name is None and style is Format.table and not match:
        print_table(("factor", "unit", "meaning"), [(factor, *described) for factor, described in FACTORS.items()])
        return
    import polars as pl

    from landledger.methods.factors.rows import factor_rows
    from landledger.methods.wording import fold
    from landledger.warehouse.tables import SOURCES

    method = load_settings(project).method if not edition and (project / FILE_NAME).exists() else None
    edition = edition or (method.edition if method else "2006")
    names = [name] if name in FACTORS else [factor for factor in FACTORS if (name or "").lower() in factor]
    if not names:
        raise InputError(f"No factor is named like '{name}'. `landledger factors` lists them.")
    edition, *others = _editions([edition])
    if others:
        raise InputError("--edition takes one edition.")
    paired = method is not None and method.wetlands_supplement
    rows = factor_rows(edition, SOURCES["source_factors"].empty(), wetlands_supplement=paired)
    rows = rows.filter(
        pl.col("factor").is_in(names),
        fold(pl.col("applies_to").fill_null("")).str.contains(fold(pl.lit(match)), literal=True),
    )
    # A borrowed line is listed only where the edition has no line with the same keys.
    rows = rows.filter(pl.col("borrowed") == pl.col("borrowed").min().over("factor", "applies_to"))
    rows = rows.select("factor", "value", "unit", "low", "high", "source", "checked", "applies_to", "assumption")
    print_table(rows.columns, rows.rows(), style)
    if rows.is_empty():
        tell(
            "No line's keys hold that text. Lines may use wildcards, such as tropical_*."
            if match
            else f"The {edition} edition has no such default. Give one in a table of factors."
        )


def compare(
    editions: Annotated[list[str] | None, typer.Argument(help="Default: all four.")] = None,
    year: Annotated[int | None, typer.Option(help="Default: the last.")] = None,
    country: Annotated[str | None, typer.Option(help="Default: each country.")] = None,
    style: FormatOption = Format.table,
    project: ProjectOption = HERE,
) -> None:
    """Show the project under several editions side by side, in tonnes of CO2 equivalent."""
    import polars as pl

    from landledger.assets.run import Run
    from landledger.methods.sums import total

    names, parts = _editions(editions or list(NAMES)), []
    with progress() as show, Run(project.resolve(), None, show).locked() as run:
        scope = run.evaluation["scope"]
        year = scope.last_year if year is None else year
        if not scope.first_year <= year <= scope.last_year or (country and country.upper() not in scope.countries):
            raise InputError(
                f"The project covers {scope.first_year}-{scope.last_year}, for {', '.join(scope.countries[:9])}."
            )
        for name in names:
            show(f"Computing the {name} edition")
            rows = run.under_edition(name)["emissions"].filter(year=year).drop_nulls("co2e_tonnes")
            rows = rows.select("co2e_tonnes", pl.col("country", "category").cast(pl.String), edition=pl.lit(name))
            parts += [rows.with_columns(pl.col("category").str.head(3)), rows.with_columns(category=pl.lit("total"))]
    sums = pl.concat(parts).filter(pl.col("country") == country.upper() if country else True)
    sums = sums.group_by("country", "category", "edition").agg(
        total("co2e_tonnes").round(0 if style is Format.table else 9)
    )
    table = sums.pivot("edition", names, index=["country", "category"], values="co2e_tonnes").sort(
        "country", "category"
    )
    table = table.select("country", pl.lit(year).alias("year"), pl.exclude("country"))
    print_table(table.columns, table.rows(), style)
