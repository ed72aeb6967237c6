"""CO2 from lime and urea (2006 eq. 11.12 and 11.13), reported under agriculture wherever they are spread."""

import polars as pl

from landledger.methods.estimates import LOSS, collect, estimate
from landledger.methods.factors.lookup import Factors


def _released(use: pl.DataFrame, factors: Factors, substance: str, *names: str, **labels: str) -> pl.DataFrame:
    # Flooded rice is farmland, which has no land use here.
    spread = use.filter(substance=substance).with_columns(pl.col("land_use").replace("paddy_rice", None))
    applied = factors.times(spread, *names)
    return estimate(applied, pl.col("value"), LOSS, term=f"{substance}_applied", activity_unit="t", **labels)


def urea_co2(use: pl.DataFrame, factors: Factors) -> pl.DataFrame:
    labels = {"category": "3.H", "process": "urea", "equation": "2006 11.13"}
    return collect(
        _released(use, factors, "urea", "urea_carbon", **labels),
        _released(use, factors, "uan", "uan_urea_fraction", "urea_carbon", **labels),
    )


def liming_co2(use: pl.DataFrame, factors: Factors) -> pl.DataFrame:
    labels = {"process": "liming", "equation": "2006 11.12"}
    return collect(
        _released(use, factors, "limestone", "limestone_carbon", category="3.G.1", **labels),
        _released(use, factors, "dolomite", "dolomite_carbon", category="3.G.2", **labels),
    )
