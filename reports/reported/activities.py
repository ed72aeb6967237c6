"""The activity behind a category's gas, on our side and on the submission's, where one quantity drives it."""

import polars as pl

from landledger.methods.submissions import with_parents
from landledger.methods.sums import total
from landledger.reports.applied import with_urea_in_solutions
from landledger.reports.published import Published

LINE = ["country", "year", "category", "gas"]
_CATEGORY = pl.col("category")
_OF_LAND = _CATEGORY.str.contains(r"^4\.[A-F]")
_OF_FIRES = ["burned_area", "controlled_burn"]
# A submission's activity -> the terms that hold ours, the beginning of their categories, and the gases.
_DRIVERS = {
    "nitrogen": (["nitrogen_applied"], "3.D.1.a", ["N2O"]),
    "organic_nitrogen": (["nitrogen_applied"], "3.D.1.b", ["N2O"]),
    "cultivated organic soil": (["drained_soil", "mapped_drained_soil"], "3.D.1.f", ["N2O"]),
    "limestone": (["limestone_applied"], "3.G.1", ["CO2"]),
    "dolomite": (["dolomite_applied"], "3.G.2", ["CO2"]),
    "urea": (["urea_applied", "uan_applied"], "3.H", ["CO2"]),
    "rice": (["rice_harvested"], "3.C", ["CH4"]),
    "burned area": (_OF_FIRES, "3.F", ["CH4", "N2O"]),
}


def _rolled_up(rows: pl.DataFrame, top: str) -> pl.DataFrame:
    """Also for each parent, up to the code `top`."""
    return with_parents(rows).filter(_CATEGORY.str.starts_with(top)).group_by(LINE).agg(total("activity"))


def our_activities(version: Published) -> pl.DataFrame:
    terms = with_urea_in_solutions(version["terms"], version)
    terms = terms.join(version["emissions"].select("emission_id", *LINE), on="emission_id")
    driven = (
        _rolled_up(terms.filter(pl.col("term").is_in(names), pl.col("gas").is_in(gases)), top)
        for names, top, gases in _DRIVERS.values()
    )
    only_fire = pl.col("term").is_in(_OF_FIRES).all().over(LINE)
    fires = with_parents(terms.filter(_OF_LAND, gas="CH4")).filter(only_fire).group_by(LINE).agg(total("activity"))
    land = version["land_areas"].with_columns(gas=pl.lit("CO2"), activity=pl.col("area_ha").cast(pl.Float64))
    return pl.concat([*driven, fires, _rolled_up(land, "4.")])


def reported_activities(activities: pl.DataFrame, emissions: pl.DataFrame) -> pl.DataFrame:
    """With their `unit`. NO is none. `emissions` are the submission's, those of its table of fires included."""
    rows = activities.with_columns(amount=pl.coalesce("value", pl.when(key="NO").then(0.0))).drop_nulls("amount")
    rows = rows.rename({"activity": "name", "amount": "activity"})

    def driven(name: str, top: str, gas: str) -> pl.DataFrame:
        found = with_parents(rows.filter(name=name).with_columns(gas=pl.lit(gas))).filter(
            _CATEGORY.str.starts_with(top)
        )
        return found.group_by(*LINE, "unit").agg(total("activity"))

    of_farms = [driven(name, top, gas) for name, (_, top, gases) in _DRIVERS.items() for gas in gases]
    land = rows.filter(pl.col("kind").is_null(), name="area").with_columns(gas=pl.lit("CO2"))
    weighed = driven("burned biomass", "4.", "CH4").filter(pl.col("activity") > 0)
    fires = driven("burned area", "4.", "CH4").join(weighed, on=LINE, how="anti")
    fires = fires.join(_only_fire(emissions), on=LINE, how="semi")
    return pl.concat([*of_farms, fires, land.select(fires.columns)])


def _only_fire(emissions: pl.DataFrame) -> pl.DataFrame:
    """The land categories whose CH4 is that of their fires."""
    of_fires = emissions.filter(_CATEGORY.str.starts_with("4(IV)")).with_columns(_CATEGORY.str.replace(r"\(IV\)", ""))
    both = emissions.filter(_OF_LAND, gas="CH4").join(of_fires, on=LINE)
    return both.filter((pl.col("tonnes") - pl.col("tonnes_right")).abs() < 1e-3)
