"""A version as CSV or Parquet files, and in PRIMAP2's interchange format."""

import io
from pathlib import Path

import polars as pl

from landledger.methods.sums import total
from landledger.reports.plain_text import FORMULA_START
from landledger.reports.published import Published
from landledger.warehouse.disk import write_whole
from landledger.warehouse.tables import RESULTS

_DIMENSIONS = ["source", "scenario (PRIMAP)", "area (ISO3)", "entity", "unit", "category (CRT1)"]


def write_tables(version: Published, years: list[int], folder: Path, suffix: str) -> list[Path]:
    paths = []
    for name in (*RESULTS, "recalculations"):
        rows, buffer = version[name], io.BytesIO()
        if "year" in rows and name != "factors":
            rows = rows.filter(
                pl.col("year").is_null() | pl.col("year").is_in(years) | (len(years) == len(version.years))
            )
        elif name == "terms":
            rows = rows.join(
                version["emissions"].filter(pl.col("year").is_in(years)),
                on="emission_id",
                how="semi",
                maintain_order="left",
            )
        if suffix == "csv":
            text = pl.col(pl.String)
            rows.with_columns(
                pl.when(text.str.contains(FORMULA_START)).then("'" + text).otherwise(text).name.keep()
            ).write_csv(buffer)
        else:
            rows.write_parquet(buffer)
        paths.append(folder / f"{name}.{suffix}")
        write_whole(paths[-1], buffer.getvalue())
    return paths


def write_primap2(version: Published, years: list[int], folder: Path) -> list[Path]:
    """The most detailed categories only, so that the rows can be added."""
    name = f"landledger_v{version.manifest.version}"
    sums = version["emissions"].group_by("country", "category", "gas", "year").agg(total("tonnes"))
    wide = sums.pivot("year", years, index=["country", "category", "gas"], values="tonnes").sort(
        "country", "category", "gas"
    )
    values = (
        pl.lit("landledger"),
        pl.lit(f"v{version.manifest.version}"),
        pl.col("country"),
        pl.col("gas"),
        pl.format("t {} / yr", "gas"),
        pl.col("category"),
    )
    table = wide.select(
        *(value.alias(column) for value, column in zip(values, _DIMENSIONS, strict=True)), *map(str, years)
    )
    metadata = [
        "attrs:",
        "  area: area (ISO3)",
        "  cat: category (CRT1)",
        "  scen: scenario (PRIMAP)",
        f"data_file: {name}.csv",
        "dimensions:",
        "  '*':",
        *(f"  - {column}" for column in (*_DIMENSIONS, "time")),
        "time_format: '%Y'",
    ]
    paths = [folder / f"{name}.csv", folder / f"{name}.yaml"]
    write_whole(paths[0], table.write_csv(quote_style="non_numeric").encode())
    write_whole(paths[1], "\n".join([*metadata, ""]).encode())
    return paths
