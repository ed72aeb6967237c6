"""N2O from nitrogen added to soil or freed from it (2006 chapter 11)."""

import polars as pl

from landledger.methods.estimates import CO2_PER_CARBON, N2O_PER_NITROGEN, collect, estimate, for_more_factors
from landledger.methods.factors.lookup import Factors
from landledger.methods.gases.leaching import DryLand
from landledger.methods.sums import total

# Sales do not say whether the land is converted, so they are reported on land remaining.
OFF_FARM = {"forest": "4.A.1", "wetlands": "4.D.1.c", "settlements": "4.E.1", "other_land": "4.F.1"}
_ADDED = {
    "nitrogen": ("fertiliser", "3.D.1.a", "frac_gasf"),
    "organic_nitrogen": ("organic_amendment", "3.D.1.b", "frac_gasm"),
}


def n2o_from(
    nitrogen: pl.DataFrame, factors: Factors, dry: DryLand, process: str, *, volatile: str | None, leaches: bool = True
) -> pl.DataFrame:
    """Each row's `activity` x `constant` x factors is tonnes of nitrogen.

    `direct` is the category of its direct N2O, or null for that of its land; only on farms is the indirect apart.
    """
    constant, own = pl.col("constant") * N2O_PER_NITROGEN, pl.col("direct")
    direct = pl.concat(
        [
            factors.times(nitrogen.filter(~pl.col("on_rice")), "ef1"),
            factors.times(nitrogen.filter("on_rice"), "ef1_rice"),
        ]
    )
    paths: list[tuple[str, pl.DataFrame, pl.Expr, str | None, str]] = [("direct", direct, constant, None, "11.1")]
    if volatile and factors.edition.is_before_2006:
        paths.append(
            (
                "direct",
                factors.times(direct, volatile).with_columns(term=pl.lit("less_volatilised")),
                -constant,
                None,
                "11.1",
            )
        )
    if volatile:
        paths.append(("volatilisation", factors.times(nitrogen, volatile, "ef4"), constant, "3.D.2.a", "11.9"))
    if leaches:
        marked = dry.marked(nitrogen) if factors.edition.name == "2019" and not nitrogen.is_empty() else nitrogen
        leached = factors.times(marked, "frac_leach", "leaching_share", "ef5")
        paths.append(("leaching", leached, constant, "3.D.2.b", "11.10"))
    return collect(
        *(
            estimate(
                rows,
                pl.col("activity"),
                times,
                category=pl.when(own.str.starts_with("3") & (indirect is not None))
                .then(pl.lit(indirect))
                .otherwise(own),
                process=process,
                pathway=pathway,
                gas="N2O",
                equation=pl.concat_str(pl.lit(f"2006 {equation}"), "equation", separator=", ", ignore_nulls=True),
            )
            for pathway, rows, times, indirect, equation in paths
        )
    )


def fertiliser_n2o(use: pl.DataFrame, factors: Factors, dry: DryLand) -> pl.DataFrame:
    """Direct and indirect N2O from synthetic and organic nitrogen."""
    terms, on_rice = [], pl.col("land_use").eq_missing("paddy_rice")
    for substance, (process, category, volatile) in _ADDED.items():
        rows = use.filter(substance=substance).with_columns(
            activity="value",
            constant=1.0,
            term=pl.lit("nitrogen_applied"),
            activity_unit=pl.lit("t N"),
            kind=pl.lit("synthetic" if substance == "nitrogen" else "organic"),
            on_rice=on_rice,
            land_use=pl.when(~on_rice).then("land_use"),
            direct=pl.col("land_use").replace_strict(OFF_FARM, default=category),
            equation=pl.lit(None, pl.String),
        )
        terms.append(n2o_from(rows, factors, dry, process, volatile=volatile))
    return collect(*terms)


def mineralisation_n2o(soil_terms: pl.DataFrame, factors: Factors, dry: DryLand) -> pl.DataFrame:
    """N2O from the nitrogen freed as mineral soil loses carbon (eq. 11.8). Gains earn no credit.

    The 2003 Guidance counts it on land converted to cropland alone, and the 1996 Guidelines not at all.
    """
    land, edition = ["stratum", "class", "from_land_use", "year"], factors.edition
    cropland, remaining = pl.col("land_use") == "cropland", pl.col("from_land_use").is_null()
    if edition.is_before_2006:
        soil_terms = soil_terms.filter(cropland, ~remaining, edition.name == "2003")
    # A flux that cancels can leave a rounding error, which is no loss.
    sums = soil_terms.lazy().group_by(land).agg(net=total("tonnes"), gross=pl.col("tonnes").abs().max())
    losing = sums.filter(pl.col("net") > 1e-12 * pl.col("gross")).collect()
    losses = for_more_factors(soil_terms.join(losing, on=land, how="semi", nulls_equal=True))
    on_farm = cropland & remaining
    freed = pl.concat(
        [
            factors.times(losses.filter(on_farm), "/cn_ratio_cropland"),
            factors.times(losses.filter(~on_farm), "/cn_ratio"),
        ]
    )
    freed = freed.with_columns(
        pl.col("constant") / CO2_PER_CARBON,
        on_rice=False,
        direct=pl.when(on_farm).then(pl.lit("3.D.1.e")),
        equation=pl.lit("11.8"),
    )
    return n2o_from(freed, factors, dry, "mineralisation", volatile=None, leaches=not edition.is_before_2006)
