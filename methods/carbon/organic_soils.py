"""Drained and rewetted organic soil (2006 eq. 2.26 and 11.1; the 2013 Wetlands Supplement)."""

import polars as pl

from landledger.methods.activity.placing import place
from landledger.methods.estimates import AREA, LOSS, N2O_PER_NITROGEN, collect, estimate
from landledger.methods.factors.lookup import Factors
from landledger.methods.land.lots import Ledger
from landledger.methods.land.peat import peat_land

_AMOUNT = pl.col("amount")
_PEAT_WORKS = pl.col("system").eq_missing("peat_extraction")


def drained_land(ledger: Ledger, activities: pl.DataFrame) -> pl.DataFrame:
    """Managed land on drained organic soil: the ledger's, or FAOSTAT's where the ledger has none."""
    own = (
        peat_land(ledger)
        .filter("managed", soil="organic")
        .with_columns(amount=AREA, series=pl.lit("land"), term=pl.lit("drained_soil"))
    )
    known = ledger.strata.filter(pl.col("soil").str.starts_with("organic"))
    mapped = activities.filter(activity="drained soil").join(known, on="country", how="anti")
    mapped = place(mapped, ledger.land.filter("managed"), ledger, "land", is_area=True).with_columns(
        term=pl.lit("mapped_drained_soil")
    )
    return pl.concat([own, mapped.select(own.columns)])


def losing_carbon(drained: pl.DataFrame, factors: Factors) -> pl.DataFrame:
    """Before 2006, peat works that are no longer new belong to an appendix."""
    edition = factors.edition
    left_out = (
        _PEAT_WORKS & pl.col("from_land_use").is_null() & (edition.is_before_2006 and not edition.includes("wetlands"))
    )
    return factors.times_if_given(drained.filter(~left_out), "drained_soil_carbon")


def emitting_n2o(drained: pl.DataFrame, factors: Factors) -> pl.DataFrame:
    edition = factors.edition
    of_forest = (pl.col("land_use") == "forest") & (not edition.includes("drained_forest"))
    of_peat = _PEAT_WORKS & (edition.is_before_2006 and not edition.includes("wetlands"))
    return factors.times_if_given(drained.filter(~of_forest, ~of_peat), "ef2")


def organic_soil(drained: pl.DataFrame, ledger: Ledger, factors: Factors) -> pl.DataFrame:
    """CO2 on the site and from dissolved carbon, on the land that has a factor."""
    rewetted = peat_land(ledger).filter("managed", soil="organic_rewetted").with_columns(amount=AREA)
    others = (
        (drained.filter(_PEAT_WORKS), "peat_works_carbon", "peat_use", "2003 3.5.4"),
        (drained, "drained_doc", "dissolved_carbon", "2013 2.4"),
        (rewetted, "rewetted_carbon", "rewetting", "2013 3.4"),
        (rewetted, "rewetted_doc", "dissolved_carbon", "2013 3.5"),
    )
    return collect(
        estimate(
            losing_carbon(drained, factors),
            _AMOUNT,
            LOSS,
            pool="organic_soil",
            process="drainage",
            equation="2006 2.26",
        ),
        *(
            estimate(
                factors.times_if_given(land, name),
                _AMOUNT,
                LOSS,
                term=name,
                pool="organic_soil",
                process=process,
                equation=equation,
            )
            for land, name, process, equation in others
        ),
    )


def organic_soil_ch4(drained: pl.DataFrame, ledger: Ledger, factors: Factors) -> pl.DataFrame:
    """The factors of drained soil are in CH4, and those of rewetted soil in its carbon."""
    surface = factors.times_if_given(drained, "drained_ch4")
    with_ditches, _ = factors.split(factors.split(drained, "drained_ch4")[0], "ditch_ch4")
    labels = {"pool": "organic_soil", "gas": "CH4"}
    of_drained = {"process": "drainage", "equation": "2013 2.6", **labels}
    rewetted = factors.times_if_given(peat_land(ledger).filter("managed", soil="organic_rewetted"), "rewetted_ch4")
    return collect(
        estimate(surface, _AMOUNT, 1e-3, term="drained_surface", **of_drained),
        estimate(
            factors.times(with_ditches, "drained_ch4", "ditch_fraction"),
            _AMOUNT,
            -1e-3,
            term="less_ditches",
            **of_drained,
        ),
        estimate(
            factors.times(with_ditches, "ditch_ch4", "ditch_fraction"), _AMOUNT, 1e-3, term="ditches", **of_drained
        ),
        estimate(
            rewetted, AREA, 1e-3 * 16 / 12, term="rewetted_surface", process="rewetting", equation="2013 3.8", **labels
        ),
    )


def drainage_n2o(drained: pl.DataFrame, ledger: Ledger, factors: Factors) -> pl.DataFrame:
    """That of cropland and grassland is reported under agriculture."""
    labels = {"process": "drainage", "pathway": "direct", "gas": "N2O", "equation": "2006 11.1"}
    on_farm = pl.when(pl.col("land_use").is_in(["cropland", "grassland"])).then(pl.lit("3.D.1.f"))
    ditched = ledger.classes.filter(pl.col("kind").str.split("|").list.contains("drained"), land_use="forest")
    mineral = ledger.land.filter(
        "managed", ~pl.col("soil").str.starts_with("organic"), factors.edition.includes("drained_forest")
    )
    mineral = factors.times_if_given(mineral.join(ditched, on="class", how="semi"), "drained_mineral_n2o")
    return collect(
        estimate(
            emitting_n2o(drained, factors),
            _AMOUNT,
            N2O_PER_NITROGEN / 1000,
            category=on_farm,
            pool="organic_soil",
            **labels,
        ),
        estimate(mineral, AREA, N2O_PER_NITROGEN / 1000, term="drained_mineral_soil", pool="mineral_soil", **labels),
    )


def peat_use(activities: pl.DataFrame, ledger: Ledger, factors: Factors) -> pl.DataFrame:
    """Horticultural peat counts as emitted in the year that it is cut (2006 eq. 7.5)."""
    works, terms = ledger.land.filter("managed", _PEAT_WORKS), []
    for activity, name, unit in (("peat", "peat_carbon", "t"), ("peat volume", "peat_carbon_volume", "m3")):
        cut = factors.times(
            place(activities.filter(activity=activity), works, ledger, "peat extraction", is_area=False), name
        )
        labels = {"term": "horticultural_peat", "pool": "organic_soil", "process": "peat_use", "equation": "2006 7.5"}
        terms.append(estimate(cut, _AMOUNT, LOSS, activity_unit=unit, **labels))
    return collect(*terms)
