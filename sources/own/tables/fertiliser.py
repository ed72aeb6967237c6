"""Sales of fertiliser and lime."""

from landledger.methods import vocabulary
from landledger.sources.own import fertiliser_products
from landledger.sources.own.declaration import Field, Figure, OwnTable
from landledger.sources.own.tables.columns import CLIMATE, DATED, REGION

FERTILISER_SALES = OwnTable(
    "fertiliser sales",
    "source_fertiliser_sales",
    (
        *DATED,
        Field(
            "product",
            "name",
            words=fertiliser_products.product_names(),
            knows=fertiliser_products.is_product,
            spelled=fertiliser_products.name_of,
        ),
        Field("quantity", "number", plausible=(0, 1.5e8), also=("value",)),
        Field("unit", "name", words=("t", "kg", "kt", "t N", "kg N")),
        Field("n_percent", "percent", False, most=100, plausible=(0.05, 83)),
        Field("urea_percent", "percent", False, most=100, plausible=(1, 100)),
        Field("land_use", "word", False, (*vocabulary.LAND_USES, "paddy_rice"), apart=vocabulary.OFF_FARM_USES),
        CLIMATE,
        REGION,
    ),
    Figure("quantity", None, "gap"),
    (
        ("XAA", 2010, "urea", 900, "t"),
        ("XAA", 2010, "NPK 17-17-17", 1200, "t"),
        ("XAA", 2010, "limestone", 400, "t"),
    ),
    fertiliser_products.substances,
    spread="product",
    years="crop",
    name_totals=fertiliser_products.as_total,
    common_size=fertiliser_products.nitrogen_per_unit,
    unused="a product with no nitrogen, urea or carbonate",
)
