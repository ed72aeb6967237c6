"""Results from elsewhere: those of a model, and the emissions of other sectors."""

from landledger.methods import vocabulary
from landledger.sources.own.declaration import Field, Figure, OwnTable
from landledger.sources.own.tables.columns import AREA, CLASS, DATED, WHERE, as_activity

MODEL_RESULTS = OwnTable(
    "model results",
    "source_model_results",
    (
        *DATED,
        CLASS,
        Field("pool", "word", words=vocabulary.POOLS[:-1]),
        Field("carbon_change_t", "number", plausible=(0, 1e9)),
        Field("area_ha", "number", unit="ha", plausible=AREA.plausible, may_be_zero=True),
        Field("from_land_use", "word", False, (*vocabulary.LAND_USES, "remaining"), also=("from_class",)),
        *WHERE,
    ),
    Figure("carbon_change_t", "t C", "error", signed=True, steady=False),
    (("XAC", 2010, "cropland", "mineral_soil", -1500, 30000),),
    as_activity("model", "carbon_change_t", "t C"),
)

OTHER_SECTORS = OwnTable(
    "other sectors",
    "source_other_sectors",
    (*DATED, Field("co2e_tonnes", "number", plausible=(0, 2.5e10)), Field("category", "text", False, also=("class",))),
    Figure("co2e_tonnes", "t CO2e", "error"),
    (("XAA", 2010, 2_500_000, "Energy"),),
    lambda rows, _: rows.with_columns(value="co2e_tonnes"),
)
