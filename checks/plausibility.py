"""Warnings from comparing the inventory with the IPCC's ranges, with FAO, and with good practice."""

import polars as pl

from landledger.checks.quality import YEARS, worst_year
from landledger.checks.validation import findings, merge
from landledger.methods.estimates import CO2_PER_CARBON, N2O_PER_NITROGEN
from landledger.methods.land import M2_PER_HA
from landledger.methods.sums import total
from landledger.methods.uncertainty.standing_forest import UNMEASURED
from landledger.methods.vocabulary import NITROGEN_IN_UREA
from landledger.methods.wording import amount

LARGE_DIFFERENCE_FROM_FAO = 0.25
_DATE = ["country", "year"]


def implied_factors(
    emissions: pl.DataFrame, land_areas: pl.DataFrame, use: pl.DataFrame, factor_rows: pl.DataFrame
) -> pl.DataFrame:
    """A flux per hectare or per tonne lies outside anything that the edition's defaults could give."""

    def span(name: str) -> tuple[float, float]:
        rows = factor_rows.filter(factor=name, origin="default")
        return rows.select(
            least=pl.min_horizontal("low", "value").min(), most=pl.max_horizontal("high", "value").max()
        ).row(0)

    def per_unit(rows: pl.DataFrame, amounts: pl.DataFrame, keys: list[str], scale: float) -> pl.DataFrame:
        flux = rows.group_by(keys).agg(total("tonnes"), at_stake_co2e_tonnes=total("co2e_tonnes").abs())
        flux = flux.with_columns(pl.col(pl.Categorical).cast(pl.String))
        return flux.join(amounts.filter(pl.col("size") > 0), on=keys).with_columns(
            implied=pl.col("tonnes") * scale / pl.col("size")
        )

    keys = [*_DATE, "category"]
    emissions = emissions[[*keys, "pool", "process", "gas", "tonnes", "co2e_tonnes"]]
    areas = land_areas.lazy().group_by(keys).agg(size=pl.col("area_ha").sum().cast(pl.Float64)).collect()
    nitrogen = use.filter(pl.col("land_use").is_null(), substance="nitrogen").group_by(_DATE).agg(size=total("value"))
    co2, growth, soil = emissions.filter(gas="CO2"), span("forest_growth")[1] / 2, span("soc_ref")[1] / 20
    tests: tuple[tuple[pl.DataFrame, str, str, float, float], ...] = (
        (
            per_unit(co2.filter(category="4.A.1", pool="above_ground"), areas, keys, -1 / CO2_PER_CARBON),
            "above-ground change",
            "t C/ha",
            -growth,
            growth,
        ),
        (
            per_unit(
                co2.filter(pl.col("process") != "extraction", pool="mineral_soil"), areas, keys, -1 / CO2_PER_CARBON
            ),
            "mineral soil change",
            "t C/ha",
            -soil,
            soil,
        ),
        (
            per_unit(
                emissions.filter(category="3.D.1.a"),
                nitrogen.with_columns(category=pl.lit("3.D.1.a")),
                keys,
                1000 / N2O_PER_NITROGEN,
            ),
            "direct N2O",
            "g N2O-N/kg N",
            1000 * span("ef1")[0],
            1000 * span("ef1")[1],
        ),
    )
    parts = []
    for rows, what, unit, least, most in tests:
        outside = rows.filter(~pl.col("implied").is_between(least * (1 - 1e-9), most * (1 + 1e-9)))
        allowed = f"the IPCC's defaults allow {least:.3g} to {most:.3g}"
        text = f"In {{}}, {{}}, the {what} of {{}} implies up to {{}} {unit} a year; {allowed}."
        detail = pl.format(text, "country", YEARS, "category", amount(pl.col("implied")))
        parts.append(
            findings(
                worst_year(outside, ["country", "category"], pl.col("implied").abs()), detail, pl.col("tonnes").abs()
            )
        )
    return merge(*parts)


def excess_urea(urea: pl.DataFrame) -> pl.DataFrame:
    """FAO's urea holds half as much nitrogen again as its total. Stocks and crop years explain smaller gaps."""
    outcome = pl.when("impossible").then(pl.lit("treated as a gap")).otherwise(pl.lit("cut to that nitrogen"))
    detail = pl.format(
        "In {}, {}, FAO's urea holds up to {} times all the nitrogen used ({} line {}), and is {}.",
        *("country", YEARS, amount(pl.col("times").round(1)), "file", "line", outcome),
    )
    worst = worst_year(urea.filter(pl.col("times") > 1.5), ["country", "impossible"], pl.col("times"))
    # What is counted in the end holds no more than all the nitrogen. A tonne of urea has 0.2 t of carbon.
    counted = pl.col("whole") / NITROGEN_IN_UREA * 0.2 * CO2_PER_CARBON
    return findings(worst.with_columns(at_stake_co2e_tonnes=counted), detail, pl.col("value"))


def national_against_fao(
    use_areas: pl.DataFrame,
    national_units: pl.DataFrame,
    fao_areas: pl.DataFrame,
    sales: pl.DataFrame,
    nutrients: pl.DataFrame,
    rice: pl.DataFrame,
    fao_crops: pl.DataFrame,
) -> pl.DataFrame:
    """The country's own size, forest, cropland, nitrogen or rice differs from FAO's by over a quarter."""
    own = use_areas.join(national_units.unique("country"), on="country").filter(
        pl.col("year").is_between("data_start", "data_end")
    )
    own = (
        pl.concat([own, own.with_columns(land_use=pl.lit("size"))])
        .group_by(*_DATE, what="land_use")
        .agg(own=pl.col("m2").sum() / M2_PER_HA)
    )
    fao = fao_areas.select(*_DATE, "size", forest="given_forest", cropland="given_cropland").unpivot(
        index=_DATE, variable_name="what"
    )
    sold = (
        sales.filter(substance="nitrogen")
        .drop_nulls("tonnes")
        .group_by(_DATE)
        .agg(what=pl.lit("nitrogen"), own=total("tonnes"))
    )
    harvested = rice.drop_nulls("value").group_by(_DATE).agg(what=pl.lit("rice"), own=total("value"))
    fao_rice = fao_crops.filter(item="rice", element="area_harvested")
    both = pl.concat(
        [
            harvested.join(fao_rice, on=_DATE).select(*_DATE, "what", "own", fao="value", unit="unit"),
            own.join(fao, on=[*_DATE, "what"]).select(
                *_DATE, "what", "own", fao=pl.col("value") / M2_PER_HA, unit=pl.lit("ha")
            ),
            sold.join(nutrients, on=_DATE).select(*_DATE, "what", "own", fao="value", unit="unit"),
        ]
    )
    gap = (pl.col("own") / pl.col("fao") - 1).abs()
    far = worst_year(both.filter(pl.col("fao") > 0, gap > LARGE_DIFFERENCE_FROM_FAO), ["country", "what"], gap)
    detail = pl.format(
        "In {}, {}, the project's {} differs from FAO's: {} against {} {} in {}. Check its unit and what it covers.",
        "country",
        YEARS,
        "what",
        amount(pl.col("own")),
        amount(pl.col("fao")),
        "unit",
        "year",
    )
    return findings(far, detail, pl.col("weight"))


def not_estimated(notation_keys: pl.DataFrame) -> pl.DataFrame:
    """What a country's last year lacks, but for livestock and the fires that the guidance has no method for."""
    category = pl.col("category")
    beyond = (category == "3.D.1.c") | (category.is_in(["4.D", "4.E"]) & pl.col("process").eq_missing("fire"))
    missing = notation_keys.filter(pl.col("year") == pl.col("year").max(), ~beyond, key="NE")
    missing = missing.cast({pl.Categorical: pl.String})
    what = pl.coalesce(
        pl.col("pool").str.replace("_", " "), pl.concat_str("category", "process", separator=" ", ignore_nulls=True)
    )
    listed = missing.group_by(_DATE).agg(subject=what.unique().sort().str.join(", "), count=what.n_unique())
    return findings(
        listed,
        pl.format("In {}, {}, these are not estimated: {}. See notation_keys.", *_DATE, "subject"),
        pl.col("count"),
    )


def key_at_tier_1(improvements: pl.DataFrame) -> pl.DataFrame:
    lines = pl.concat_str("category", "gas", separator=" ").str.join(", ")
    # The unmeasured change of forest has a warning of its own.
    doubt = pl.col("uncertainty_co2e_tonnes") * (pl.col("source") != UNMEASURED)
    listed = (
        improvements.filter(tier=1)
        .group_by(_DATE)
        .agg(lines=lines, size=total(pl.col("co2e_tonnes").abs()), at_stake_co2e_tonnes=total(doubt))
    )
    detail = pl.format(
        "In {}, {}, these key categories rest on default factors: {}. See improvements.", *_DATE, "lines"
    )
    return findings(listed, detail, pl.col("size"))


def unconverged(uncertainty: pl.DataFrame) -> pl.DataFrame:
    loose = worst_year(
        uncertainty.filter(pl.col("gas").is_null(), ~pl.col("converged")), ["country"], pl.col("high") - pl.col("low")
    )
    detail = pl.format(
        "In {}, {}, the Monte Carlo limits of a total have not converged. Raise `draws`.", "country", YEARS
    )
    return findings(loose, detail, pl.col("weight"))
