"""Wood removals and wood products."""

import polars as pl

from landledger.methods import vocabulary
from landledger.methods.errors import InputError
from landledger.methods.wording import amount, cite
from landledger.sources.cells.problems import Problems
from landledger.sources.own.declaration import Field, Figure, OwnTable
from landledger.sources.own.tables.columns import CLASS, DATED, UNIT, WHERE, optional
from landledger.sources.own.tables.row_units import in_first_fitting_unit

_BY_WEIGHT = ("paper", "pulp")


_QUANTITY = Field("quantity", "number", plausible=(0, 5e9), also=("value",))


def wood_removals(rows: pl.DataFrame, problems: Problems) -> pl.DataFrame:
    problems.caution(
        rows.filter(pl.col("bark").is_null()), "product", "is taken as over bark. Add a column `bark` to say."
    )
    return rows.with_columns(pl.col("bark").fill_null("over"), from_clearing=pl.col("from_clearing").eq_missing("true"))


def refuse_excess_wood(rows: pl.DataFrame) -> pl.DataFrame:
    keys = ["country", "year", "class", "region", "zone", "climate", "soil", "bark", "from_clearing"]
    volume, product = pl.col("volume_m3"), pl.col("product")
    sums = rows.with_columns(
        whole=volume.filter(product == "roundwood").max().over(keys),
        parts=volume.filter(product.is_in(["industrial_roundwood", "fuelwood"])).sum().over(keys),
    )
    refuse_excess(sums, "industrial roundwood and fuelwood", "all roundwood", "m3")
    return rows


def refuse_excess(rows: pl.DataFrame, parts: str, whole: str, unit: str) -> None:
    """Rows hold their `whole` and the sum of its `parts`. Half a percent is allowed for rounding."""
    excess, date = rows.filter(pl.col("parts") > 1.005 * pl.col("whole")), ["country", "year"]
    if not excess.is_empty():
        text = f"{{}}: in {{}}, {{}}, {parts} add up to {{}} {unit}, more than the {{}} {unit} of {whole}."
        message = pl.format(text, "lines", *date, amount(pl.col("parts")), amount(pl.col("whole")))
        raise InputError(
            excess.unique(date).join(cite(excess, date), on=date).sort(date).head(10).select(message).to_series()
        )


def wood_products(rows: pl.DataFrame, problems: Problems) -> pl.DataFrame:
    rows = in_first_fitting_unit(
        rows, lambda product, _: ("t" if product in _BY_WEIGHT else "m3", "t C"), "product", problems
    )
    problems.refuse(
        rows.filter(pl.col("unit").n_unique().over("country", "product", "flow") > 1),
        "product",
        "is given both in carbon and as product. Keep to one.",
    )
    return rows


WOOD_REMOVALS = OwnTable(
    "wood removals",
    "source_wood_removals",
    (
        *DATED,
        Field("product", "word", words=vocabulary.WOOD_PRODUCTS),
        Field("volume_m3", "number", plausible=(0, 1e9), also=("quantity", "value")),
        Field("bark", "word", False, ("over", "under"), blank_is_whole=False),
        optional(CLASS),
        *WHERE,
        Field("from_clearing", "word", False, ("true", "false"), blank_is_whole=False),
    ),
    Figure("volume_m3", "m3", "gap"),
    (("XAA", 2010, "roundwood", 45000, "under"),),
    wood_removals,
    spread="product",
    name_totals=lambda _: pl.lit("roundwood"),
    years="crop",
)

WOOD_PRODUCTS = OwnTable(
    "wood products",
    "source_wood_products",
    (
        *DATED,
        Field("product", "word", words=("sawnwood", "panels", "paper", "industrial_roundwood", "pulp")),
        Field("flow", "word", words=("production", "imports", "exports", "inflow", "stock")),
        _QUANTITY,
        UNIT,
    ),
    Figure("quantity", None, "gap"),
    (("XAA", 2010, "sawnwood", "production", 8000, "m3"),),
    wood_products,
)
