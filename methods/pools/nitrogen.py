"""N2O from managed soils (2006 chapter 11)."""

import polars as pl

from landledger.methods.estimates import AREA, CO2_PER_CARBON, N2O_PER_NITROGEN, collect, estimate
from landledger.methods.factors import Factors
from landledger.methods.land.lots import Ledger
from landledger.methods.pools.soils import drained
from landledger.methods.sums import total

_PATHWAYS = {
    "direct": (("ef1",), "2006 11.1"),
    "volatilisation": (("frac_gasf", "ef4"), "2006 11.9"),
    "leaching": (("frac_leach", "leaching_share", "ef5"), "2006 11.10"),
}
_INDIRECT = {"volatilisation": "3.D.2.a", "leaching": "3.D.2.b"}
# Sales do not say whether the land is converted, so they are reported on land remaining.
_OFF_FARM = {"forest": "4.A.1", "wetlands": "4.D.1.c", "settlements": "4.E.1", "other_land": "4.F.1"}


def fertiliser_n2o(use: pl.DataFrame, factors: Factors) -> pl.DataFrame:
    """Direct and indirect N2O from synthetic nitrogen."""
    nitrogen = use.filter(substance="nitrogen")
    return collect(
        *(
            estimate(
                factors.times(nitrogen, *names),
                pl.col("value"),
                N2O_PER_NITROGEN,
                term="nitrogen_applied",
                activity_unit="t N",
                category=pl.col("land_use").replace_strict(_OFF_FARM, default=_INDIRECT.get(pathway, "3.D.1.a")),
                process="fertiliser",
                pathway=pathway,
                gas="N2O",
                equation=equation,
            )
            for pathway, (names, equation) in _PATHWAYS.items()
        )
    )


def mineralisation_n2o(soil_terms: pl.DataFrame, factors: Factors) -> pl.DataFrame:
    """N2O from the nitrogen freed as mineral soil loses carbon (eq. 11.8). Gains earn no credit."""
    land = ["stratum", "class", "from_land_use", "year"]
    # A flux that cancels can leave a rounding error, which is no loss.
    losing = soil_terms.group_by(land).agg(net=total("tonnes"), gross=pl.col("tonnes").abs().max())
    losing = losing.filter(pl.col("net") > 1e-12 * pl.col("gross"))
    losses = soil_terms.join(losing, on=land, how="semi", nulls_equal=True)
    losses = losses.with_columns(pl.col("country", "class", "formula").cast(pl.String))
    on_farm = (pl.col("land_use") == "cropland") & pl.col("from_land_use").is_null()
    terms = []
    for pathway in ("direct", "leaching"):
        names, equation = _PATHWAYS[pathway]
        for part, ratio, category in (
            (losses.filter(on_farm), "/cn_ratio_cropland", _INDIRECT.get(pathway, "3.D.1.e")),
            (losses.filter(~on_farm), "/cn_ratio", None),
        ):
            terms.append(
                estimate(
                    factors.times(part, ratio, *names),
                    pl.col("activity"),
                    pl.col("constant") * (N2O_PER_NITROGEN / CO2_PER_CARBON),
                    category=category,
                    process="mineralisation",
                    pathway=pathway,
                    gas="N2O",
                    equation=f"{equation}, 11.8",
                )
            )
    return collect(*terms)


def drainage_n2o(ledger: Ledger, factors: Factors) -> pl.DataFrame:
    """N2O from drained organic soil. That of cropland and grassland is reported under agriculture."""
    land, _ = factors.split(drained(ledger), "ef2")
    return estimate(
        factors.times(land, "ef2"),
        AREA,
        N2O_PER_NITROGEN / 1000,
        term="drained_soil",
        category=pl.when(pl.col("land_use").is_in(["cropland", "grassland"])).then(pl.lit("3.D.1.f")),
        pool="organic_soil",
        process="drainage",
        pathway="direct",
        gas="N2O",
        equation="2006 11.1",
    )
