"""Lists what was assumed for each country. What a single factor assumes stands beside that factor."""

import polars as pl

from landledger.methods.activity.perennial_harvest import FELLED, IMMATURE
from landledger.methods.carbon.forest_stocks import Forest
from landledger.methods.land.lots import Ledger
from landledger.methods.land.national import NationalLand
from landledger.methods.land.strata import zone_shares
from landledger.methods.rules import Rules


def assumptions(
    ledger: Ledger,
    national: NationalLand,
    fao_areas: pl.DataFrame,
    forest: Forest,
    harvested: pl.DataFrame,
    activities: pl.DataFrame,
    wood_flows: pl.DataFrame,
    rules: Rules,
) -> pl.DataFrame:
    def without(rows: pl.DataFrame, others: pl.DataFrame) -> pl.DataFrame:
        return rows.select("country").unique().join(others, on="country", how="anti")

    own, everywhere = national.units, ledger.strata
    fao = without(fao_areas, own)
    zone, climate = pl.col("zone").is_null(), pl.col("climate").is_null()
    mapped = pl.concat([fao, own.filter(zone, climate).select("country"), national.points.unzoned])
    stocks = forest.densities.filter(pool="above_ground").unique(["stratum", "class"]).join(everywhere, on="stratum")
    by_difference, gain_loss = stocks.filter("by_difference"), stocks.filter(~pl.col("by_difference"))
    perennial = ledger.land.filter(system="perennial")
    history = {
        "backcast": "Before the data begin, land changed at the earliest known rates",
        "none": "Before the data begin, no land changed its use",
    }
    listed = [
        (
            mapped,
            "strata",
            "Zones are assumed from the country's shares on a world map, and climates from them",
        ),
        (
            mapped.join(zone_shares().filter("assumed"), on="country", how="semi"),
            "strata",
            "The world map of zones leaves this territory out, so one zone is assumed for all of it",
        ),
        (own.filter(zone, ~climate), "strata", "Zones are assumed from the climates given"),
        (without(own.filter(climate, ~zone), mapped), "strata", "Climates are assumed from the zones given"),
        (
            pl.concat([fao, own.filter(pl.col("soil").is_null()).select("country")]),
            "strata",
            "Soil is assumed: low-activity clay in the wet and moist tropics, high-activity clay elsewhere",
        ),
        (fao, "land", "The country keeps its latest area of land and inland waters in all years"),
        (
            fao,
            "land",
            "Land that no statistic accounts for is grassland, or other land in desert and polar zones",
        ),
        (
            fao.filter(pl.col("country").is_in(["CHN", "TWN", "HKG", "MAC"])),
            "land",
            "FAO gives one forest area for China with Taiwan, Hong Kong and Macao; it is booked under CHN",
        ),
        (
            without(everywhere, national.listed),
            "land",
            "Transitions are inferred from areas, and new forest is not charged the vegetation it replaces",
        ),
        (fao, "land", "Cleared forest goes to the uses that grew, else to grassland, so it swings between 4.B and 4.C"),
        (
            own.join(fao_areas, on="country", how="semi"),
            "land",
            "Outside the national years, FAO's rates of change apply as far as each stratum has land to give",
        ),
        (everywhere, "land", history[rules.history]),
        (
            by_difference,
            "forest",
            "Biomass goes by stock difference; stocks per hectare are linear between dates",
        ),
        (
            by_difference.filter(tier=1),
            "forest",
            "Some forest has no measured stock, and keeps the default stock in all years",
        ),
        (gain_loss, "forest", "Biomass goes by gains and losses"),
        (
            gain_loss.filter(rules.forest == "stock_difference"),
            "forest",
            "Stock difference was asked for, but there are no stocks at two dates",
        ),
        (
            fao_areas.filter(pl.col("given_primary_forest").is_null())
            .join(fao, on="country")
            .join(gain_loss, on="country", how="semi"),
            "forest",
            "No primary forest is reported, so all forest is taken as managed",
        ),
        (
            without(perennial, harvested),
            "cropland",
            "No harvest of perennial crops is given, so established ones are taken to be in balance",
        ),
        (
            without(harvested.filter(name=FELLED), harvested.filter(name=IMMATURE)),
            "cropland",
            "No immature area is given, so no perennial crop is taken to have been felled before the table begins",
        ),
        (
            everywhere.join(ledger.lots.filter("in_order"), on="stratum", how="semi"),
            "land",
            "Some land changed too often to be shared in proportion; of its oldest pieces, the smallest leave first",
        ),
        (
            activities.filter(~pl.col("own"), activity="rice"),
            "rice",
            "FAO's rice is taken as irrigated, for the default season, without amendments",
        ),
        (
            activities.filter(~pl.col("own"), activity="crop production"),
            "crops",
            "Residues of FAO's crops are taken to stay on the field",
        ),
        (
            activities.filter(activity="drained soil"),
            "soil",
            "Unless a land table gives organic soil, FAOSTAT's is shared over its use's mineral strata",
        ),
        (
            wood_flows,
            "wood products",
            "Trade without a figure is taken as none, and so is production that is never given",
        ),
        (
            wood_flows,
            "wood products",
            "Wood is of the climate with most forest, and all of it is domestic unless roundwood production is given",
        ),
        (
            everywhere.filter(rules.edition != "2006"),
            "edition",
            "What the edition lacks is borrowed from the nearest; see factors, and each row's equation",
        ),
    ]
    rows = [
        countries.select("country").unique().with_columns(topic=pl.lit(topic), detail=pl.lit(detail))
        for countries, topic, detail in listed
    ]
    return pl.concat(rows).sort("country", "topic", maintain_order=True)
