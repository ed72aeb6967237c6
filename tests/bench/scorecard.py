"""How the inventories made from FAO's files compare with what countries report.

The reports are table 6 of Grassi et al. 2022: net CO2 of the land sector, as the mean of 2016-2020. Countries under
1 Mt in size are left out. Nothing in the product is fitted to them.
"""

import shutil

import fastexcel
import polars as pl

from landledger.assets.run import evaluate
from landledger.methods.countries import countries
from landledger.pipeline.settings import load_settings
from landledger.sources.cells.country_names import listed_country
from landledger.sources.files import find_inputs

PERIOD = (2016, 2020)
MISS_COSTS = 40
"""The interval score of a 95 % interval is its width, plus 2 / 0.05 times the distance of a figure outside it."""
_FOREST_CO2, _FOREST_FIRE = (6750, 6751), 6992
_ABBREVIATED = {
    "Central African Rep.": "CAF",
    "Dem. Rep. Korea": "PRK",
    "Dem. Rep. Congo (DRC)": "COD",
    "Lao People's Dem. Rep.": "LAO",
    "United Rep. of Tanzania": "TZA",
}


def reports(data):
    book = fastexcel.read_excel(data / "answers/LULUCF NGHGI database August 2022.xlsx")
    table = book.load_sheet("Table 6", header_row=None).to_polars()
    of_period = [name for name in table.columns if (table[name] == "{}-{}".format(*PERIOD)).any()]
    rows = table.select(name=pl.nth(0), reported=pl.sum_horizontal(pl.col(of_period).cast(pl.Float64, strict=False)))
    rows = rows.drop_nulls("name").filter(pl.col("reported").abs() >= 1)
    codes = [_ABBREVIATED.get(name.strip()) or listed_country(name) for name in rows["name"]]
    return rows.with_columns(country=pl.Series(codes, dtype=pl.String))


def faos_estimates(data):
    """Megatonnes in 2019. Its forest CO2 is one figure for the whole period."""
    rows = pl.read_csv(data / "answers/Emissions_Totals_E_All_Data.csv", infer_schema_length=None)
    rows = rows.filter(pl.col("Source Code") == 3050).with_columns(fao_code=pl.col("Area Code (FAO)").cast(pl.Int32))
    item, element, megatonnes = pl.col("Item Code"), pl.col("Element"), pl.col("Value") / 1000
    return (
        rows.join(countries().select("country", pl.col("fao_code").cast(pl.Int32)), on="fao_code")
        .group_by("country")
        .agg(
            fao=megatonnes.filter(item.is_in(_FOREST_CO2), element == "Emissions (CO2)").sum(),
            fao_fire=megatonnes.filter(item == _FOREST_FIRE, element == "Emissions (CO2eq) (AR5)").sum(),
        )
    )


def compared(data, emissions, uncertainty):
    """By country, in megatonnes: its report, FAO's estimate, our CO2, and the mean of our yearly limits."""
    in_period, years = pl.col("year").is_between(*PERIOD), PERIOD[1] - PERIOD[0] + 1
    co2 = emissions.filter(in_period, sector="lulucf", gas="CO2").group_by(pl.col("country").cast(pl.String))
    limits = uncertainty.filter(in_period, category="4", approach=1).group_by("country")
    return (
        reports(data)
        .join(co2.agg(ours=pl.col("tonnes").sum() / years / 1e6), on="country")
        .join(limits.agg(pl.col("low", "high").mean() / 1e6), on="country")
        .join(faos_estimates(data), on="country", how="left")
    )


def scores(rows):
    reported = pl.col("reported")
    miss = pl.max_horizontal(pl.col("low") - reported, reported - pl.col("high"), 0)

    def median_error(estimate):
        return 100 * ((pl.col(estimate).fill_null(0) - reported) / reported).abs().median()

    def same_sign(estimate):
        return 100 * (pl.col(estimate).fill_null(0) * reported > 0).mean()

    return rows.select(
        countries=pl.len(),
        inside=100 * (miss == 0).mean(),
        width=(pl.col("high") - pl.col("low")).sum(),
        score=(pl.col("high") - pl.col("low") + MISS_COSTS * miss).sum(),
        error=median_error("ours"),
        fao_error=median_error("fao"),
        sign=same_sign("ours"),
        fao_sign=same_sign("fao"),
    ).row(0, named=True)


def forest_fire(emissions):
    burned = emissions.filter(pl.col("gas").is_in(["CH4", "N2O"]), year=2019, process="fire", land_use="forest")
    return burned["co2e_tonnes"].sum() / 1e6


def show(data, emissions, uncertainty, emissions_with_satellite):
    found = scores(compared(data, emissions, uncertainty))
    fao_fire = faos_estimates(data)["fao_fire"].sum()
    print(f"Against the reports of {found['countries']} countries, net CO2 of 2016-2020:")
    print(f"  Median error: {found['error']:.0f} %; FAO's own estimates {found['fao_error']:.0f} %")
    print(f"  Source or sink as reported: {found['sign']:.0f} %; FAO's own estimates {found['fao_sign']:.0f} %")
    print(f"  Inside the 95 % interval: {found['inside']:.0f} % (at least 70 %); FAO gives no interval")
    print(f"  Interval score: {found['score']:,.0f} Mt, of which {found['width']:,.0f} is width (at most 80,000)")
    for name, rows, limit in (("with", emissions_with_satellite, 1.5), ("without", emissions, 2)):
        ours = forest_fire(rows)
        against = f"{ours / fao_fire:.2f} x FAO's {fao_fire:.0f} (within {limit} x)"
        print(f"Forest fire in 2019, {name} the satellite record: {ours:.0f} Mt CO2e, {against}")


def of_world(data, folder):
    """`folder` is a project with FAO's files, which gets the satellite's record too."""
    shutil.copyfile(data / "fire/gwis_burned_area_by_landcover.csv", folder / "inputs/satellite.csv")
    with_satellite = evaluate(find_inputs(folder, []), load_settings(folder))
    without = with_satellite.changing({"source_satellite_fires": with_satellite["source_satellite_fires"].clear()})
    show(data, without["emissions"], without["uncertainty"], with_satellite["emissions"])
