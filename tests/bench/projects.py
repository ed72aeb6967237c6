"""Made-up projects of a chosen size."""

import zipfile

import numpy as np
import polars as pl

from tests.writing import write_project

USES = ["forest", "cropland", "grassland", "settlements"]


def strata(folder, count):
    """Each has forest and cropland, which change at their own pace over 1990-2020, and a use of fertiliser."""
    places = pl.select(region=pl.format("r{}", pl.int_range(count)), pace=pl.int_range(count) % 7 + 1)
    grid = places.join(pl.DataFrame({"year": [1990, 2000, 2010, 2020]}), how="cross").with_columns(
        country=pl.lit("XAA")
    )
    moved = pl.col("pace") * (pl.col("year") - 1990)
    land = grid.with_columns(forest=1000 - moved, cropland=500 + moved, climate=pl.lit("tropical_moist")).drop("pace")
    land = land.unpivot(
        ["forest", "cropland"],
        index=["country", "year", "region", "climate"],
        variable_name="class",
        value_name="area_ha",
    )
    sales = grid.select(
        "country", "year", "region", product=pl.lit("nitrogen"), quantity=1000 + moved, unit=pl.lit("t N")
    )
    return write_project(folder, "", land=land.write_csv(), sales=sales.write_csv())


def points(folder, count, years=30):
    """One point in a hundred is given a new class each year."""
    random, file = np.random.default_rng(1), write_project(folder, "") / "inputs" / "points.csv"
    state = random.integers(0, len(USES), count)
    with file.open("wb") as out:
        for year in range(1991, 1991 + years):
            state = np.where(random.random(count) < 0.01, random.integers(0, len(USES), count), state)
            rows = pl.DataFrame({"point": np.arange(count), "class": pl.Series(USES).gather(state)})
            rows.with_columns(country=pl.lit("XAA"), year=year, area_ha=50, climate=pl.lit("tropical_moist")).write_csv(
                out, include_header=year == 1991
            )
    return folder


def crops(folder, rows):
    """FAOSTAT's largest file: few of its items are ones that the inventory reads."""
    from landledger.methods.countries import countries

    header = "Area Code,Area Code (M49),Area,Item Code,Item Code (CPC),Item,Element Code,Element,Year Code,Year,Unit,Value,Flag,Note\n"
    grid = countries().drop_nulls("fao_code").head(200).join(pl.select(year=pl.int_range(1961, 2024)), how="cross")
    with (
        zipfile.ZipFile(
            write_project(folder, "") / "inputs" / "crops.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=1
        ) as archive,
        archive.open("crops.csv", "w") as out,
    ):
        out.write(header.encode())
        for number in range(-(-rows // grid.height)):
            element = '"5312","Area harvested","{}","{}","ha"' if number % 2 else '"5510","Production","{}","{}","t"'
            line = pl.format(
                f'"{{}}","\'000","{{}}","{number // 2}","\'01234","Some crop of a long name, fresh",{element},"{{}}.000000","A",""',
                "fao_code",
                "name",
                "year",
                "year",
                "year",
            )
            out.write(("\n".join(grid.select(line).to_series()) + "\n").encode())
    return folder
