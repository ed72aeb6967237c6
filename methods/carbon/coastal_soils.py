"""The soil of mangroves, tidal marshes and seagrass, to a depth of 1 m (Wetlands Supplement, chapter 4).

Coastal land in the opening areas holds the Supplement's stock. From then on each lot holds what its history has left:

- Digging loses all but the inert share, in that year (eq. 4.6).
- Drained land loses a fixed amount each year, until the stock is gone.
- Land that is wet and planted again gains a fixed amount each year, until it has the stock (eq. 4.7).

What a lot holds is kept as parts, each a `weight` times a product of factors, so that a loss names its factors.
"""

from dataclasses import dataclass

import polars as pl

from landledger.methods.estimates import AREA, GAIN, LOSS, Terms, collect, estimate
from landledger.methods.factors.lookup import Factors
from landledger.methods.frames import Stocks, stack
from landledger.methods.land.lots import Ledger
from landledger.methods.sums import total

_PRODUCT = ["rate", "formula", "tier"]
_PART = ["lot", "weight", *_PRODUCT]
_STATE = pl.col("state")
_POOL = (
    pl.when(pl.col("soil").str.starts_with("organic")).then(pl.lit("organic_soil")).otherwise(pl.lit("mineral_soil"))
)
_TONNES_IN_KG = 1e-3


@dataclass(frozen=True)
class CoastalSoil:
    flows: pl.DataFrame
    """Each lot's t C/ha at its `start`. It gains `sign` x `rate` a year from the year `since`, for `lasts` years."""
    dug: pl.DataFrame
    """The parts that lots lose in their first year."""


def follow(ledger: Ledger, factors: Factors, units: pl.DataFrame) -> CoastalSoil | None:
    """`units` are the strata as the project gave them, with the year of its `data_start`. None if there is no coast."""
    if ledger.coastal_lots.is_empty():
        return None
    lots = _described(ledger, units)
    full = factors.times(lots, "coastal_soil_carbon", of="origin")
    lots = lots.join(full.select("lot", full="rate"), on="lot", maintain_order="left")
    # Land that was already being restored when the data begin has its stock still to gain.
    parts = full.filter(pl.col("parent").is_null(), ~pl.col("is_restored")).with_columns(weight=1.0).select(_PART)
    rates = _yearly_rates(lots, factors)
    oxidised = factors.times(
        lots.filter(_STATE == "dug", ~pl.col("was_dug"), "counts"), "coastal_dug_fraction", of="origin"
    )
    flows: list[pl.DataFrame] = []
    dug = []
    for born in lots.sort("year", "lot").partition_by("year"):
        brought = _brought(born, parts, pl.concat(flows)) if flows else parts.join(born, on="lot", how="semi")
        dug.append(_times(brought, oxidised))
        held = _netted(pl.concat([brought, dug[-1].with_columns(-pl.col("weight"))]))
        parts = pl.concat([parts.join(born, on="lot", how="anti"), held])
        flows.append(_flows(born, held, rates))
    return CoastalSoil(pl.concat(flows), pl.concat(dug))


def _described(ledger: Ledger, units: pl.DataFrame) -> pl.DataFrame:
    """The coastal lots, with the year `since` which their state has held, and whether their change `counts`.

    Where we assumed a stratum's soil, it may well be peat, and the `kind` picks the stock of mixed soils.
    """
    named = units.select("country", "soil", is_named=True).drop_nulls().unique()
    strata = ledger.strata.join(named, on=["country", "soil"], how="left")
    strata = strata.join(units.select("country", "data_start").unique(), on="country", how="left")
    was_managed = ledger.lots.join(ledger.classes, on="class").select(parent="lot", was_managed="managed")
    return (
        ledger.coastal_lots.join(strata.select("stratum", "is_named", "data_start"), on="stratum")
        .join(was_managed, on="parent", how="left")
        .with_columns(
            kind=pl.when(pl.col("is_named").is_null()).then(pl.lit("unknown_soil")),
            since=pl.when(pl.col("parent").is_null()).then(pl.col("data_start") + 1).otherwise("year"),
            counts=pl.col("managed") | pl.col("was_managed"),
        )
    )


def _yearly_rates(lots: pl.DataFrame, factors: Factors) -> pl.DataFrame:
    """Unmanaged land has no flux, and what digging has left is inert."""
    managed = lots.filter("managed")
    losing = factors.times(
        managed.filter(_STATE == "drained", ~pl.col("was_dug")), "coastal_drained_carbon", of="origin"
    )
    gaining = factors.times(managed.filter(_STATE == "intact", "is_restored"), "coastal_soil_gain", of="origin")
    return pl.concat(rows.select("lot", *_PRODUCT, sign=pl.lit(sign)) for rows, sign in ((losing, -1), (gaining, 1)))


def _brought(born: pl.DataFrame, parts: pl.DataFrame, flows: pl.DataFrame) -> pl.DataFrame:
    """What new lots bring from their parents: what those began with, and what they have gained or lost since."""
    links = born.select(child="lot", lot="parent", left="year")
    elapsed = pl.min_horizontal((pl.col("left") - pl.col("since")).clip(lower_bound=0), "lasts")
    since_then = links.join(flows.drop_nulls("rate"), on="lot").with_columns(weight=pl.col("sign") * elapsed)
    both = (links.join(parts, on="lot"), since_then)
    return _netted(pl.concat(rows.with_columns(lot="child").select(_PART) for rows in both))


def _times(parts: pl.DataFrame, shares: pl.DataFrame) -> pl.DataFrame:
    return parts.join(shares.select("lot", *_PRODUCT), on="lot").select(
        "lot",
        "weight",
        rate=pl.col("rate") * pl.col("rate_right"),
        formula=pl.col("formula") + pl.col("formula_right"),
        tier=pl.max_horizontal("tier", "tier_right"),
    )


def _netted(parts: pl.DataFrame) -> pl.DataFrame:
    summed = parts.group_by("lot", *_PRODUCT).agg(total("weight"))
    return summed.filter(pl.col("weight") != 0).select(_PART)


def _flows(born: pl.DataFrame, held: pl.DataFrame, rates: pl.DataFrame) -> pl.DataFrame:
    starts = held.group_by("lot").agg(start=total(pl.col("weight") * pl.col("rate")))
    lots = born.join(starts, on="lot", how="left").with_columns(pl.col("start").fill_null(0))
    room = pl.when(pl.col("sign") > 0).then(pl.col("full") - pl.col("start")).otherwise("start")
    lasts = pl.when(pl.col("rate") > 0).then((room / pl.col("rate")).round(9).clip(0, 1000)).otherwise(0)
    return lots.join(rates, on="lot", how="left").select("lot", "start", "since", "sign", *_PRODUCT, lasts=lasts)


def terms(soil: CoastalSoil, ledger: Ledger) -> Terms:
    return collect(_of_digging(soil.dug, ledger), _of_flows(soil.flows.filter(pl.col("lasts") > 0), ledger))


def _of_digging(dug: pl.DataFrame, ledger: Ledger) -> Terms:
    first_years = dug.join(ledger.lots.select("lot", born="year"), on="lot")
    spells = ledger.spells.join(first_years, on="lot").with_columns(
        until=pl.min_horizontal("until", pl.col("born") + 1)
    )
    land = ledger.standing(spells, "weight", *_PRODUCT)
    labels = {"term": "dug_coastal_soil", "process": "extraction", "equation": "2013 4.6"}
    return estimate(land, AREA, LOSS * pl.col("weight"), pool=_POOL, **labels)


def _of_flows(flows: pl.DataFrame, ledger: Ledger) -> Terms:
    """Whole years, and then the last one in part."""
    ends = pl.col("ends")
    spells = ledger.spells.join(flows, on="lot").with_columns(
        ends=pl.col("since") + pl.col("lasts").floor().cast(pl.Int32)
    )
    whole = spells.with_columns(
        year=pl.max_horizontal("year", "since"), until=pl.min_horizontal("until", ends), share=1.0
    )
    last = spells.with_columns(
        year=pl.max_horizontal("year", ends),
        until=pl.min_horizontal("until", ends + 1),
        share=(pl.col("lasts") % 1).round(9),
    )
    land = ledger.standing(pl.concat([whole, last]).filter(pl.col("share") > 0), "sign", "share", *_PRODUCT)
    drained = {"term": "drained_coastal_soil", "process": "drainage", "equation": "2013 chapter 4"}
    replanted = {"term": "replanted_coastal_soil", "process": "rewetting", "equation": "2013 4.7"}
    return collect(
        estimate(land.filter(sign=-1), AREA, LOSS * pl.col("share"), pool=_POOL, **drained),
        estimate(land.filter(sign=1), AREA, GAIN * pl.col("share"), pool=_POOL, **replanted),
    )


def methane(ledger: Ledger, factors: Factors) -> Terms:
    """Rewetted land emits CH4 where its water is fresh or brackish (eq. 4.9)."""
    restored = ledger.coastal_lots.filter("managed", "is_restored")
    if restored.is_empty():
        return collect()
    land = ledger.standing(ledger.spells.join(restored, on="lot", how="semi"))
    labels = {"term": "rewetted_coast", "process": "rewetting", "gas": "CH4", "equation": "2013 4.9"}
    return estimate(factors.times(land, "coastal_ch4"), AREA, _TONNES_IN_KG, pool=_POOL, **labels)


def stocks(soil: CoastalSoil, ledger: Ledger) -> Stocks:
    """Area times what a hectare holds, which never looks at a term. Organic soil is outside the account."""
    spells = ledger.spells.join(soil.flows, on="lot")
    land = ledger.standing(spells, "lot", first_year=ledger.first_year - 1).join(soil.flows, on="lot")
    elapsed = pl.min_horizontal((pl.col("year") - pl.col("since") + 1).clip(lower_bound=0), "lasts")
    carbon = pl.col("start") + (pl.col("sign") * pl.col("rate") * elapsed).fill_null(0)
    held = land.with_columns(pool=_POOL).filter(pool="mineral_soil").group_by("country", "year", "land_use", "pool")
    return stack(Stocks, held.agg(stock_t=total(carbon * AREA)))
