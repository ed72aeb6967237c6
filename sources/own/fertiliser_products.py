"""Turns tonnes of a product into tonnes of nitrogen, urea and lime."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import polars as pl

from landledger.methods.vocabulary import NITROGEN_IN_UREA
from landledger.sources.cells import units
from landledger.sources.cells.numbers import percent_of
from landledger.sources.cells.problems import Problems
from landledger.sources.cells.spelling import data_rows, fold, nearest

TOTAL = "total nitrogen"
_UREA = r"(?i)(?:^|[\W_])ur[eé][ae](?:[\W_]|$)"
_WEAKEST_UREA = 45
_NUMBER = r"\d{1,2}(?:[.,]\d{1,2})?"
_GRADE = re.compile(rf"(?<![\d.,])({_NUMBER})(?: ?[-–:/ ] ?{_NUMBER}){{2}}(?!\d)(?: ?[-+] ?[\d.,]+ ?[A-Za-z]*)*")
_STRENGTH = re.compile(rf"(?<![\d.,])({_NUMBER}) ?%? ?N?\)?$", re.IGNORECASE)


@dataclass(frozen=True)
class Product:
    name: str
    kind: str
    n_percent: float | None = None
    urea_share_of_n: float | None = None


@cache
def _catalogue() -> dict[str, Product]:
    return {
        fold(name): Product(
            row["product"],
            row["kind"],
            *(float(row[key]) if row[key] else None for key in ("n_percent", "urea_share_of_n")),
        )
        for row in data_rows("fertilisers.csv")
        for name in "|".join(row[key] for key in ("product", "english", "french", "spanish")).split("|")
        if name
    }


def product_names() -> tuple[str, ...]:
    return tuple(dict.fromkeys(found.name for found in _catalogue().values() if found.kind != "unclear_lime"))


def identify(text: str) -> Product:
    """By the catalogue, and by a grade such as `17-17-17` or a strength such as `UAN 32`."""
    if known := _catalogue().get(fold(text)):
        return known
    for pattern in (_GRADE, _STRENGTH):
        if found := pattern.search(text[:200]):
            base = _catalogue().get(fold(text[: found.start()] + " " + text[found.end() :]))
            if base and base.kind not in ("nitrogen", "nutrient"):
                return base
            if (base and base.kind == "nitrogen") or pattern is _GRADE:
                percent = float(found[1].replace(",", "."))
                if pattern is _STRENGTH and _is_other_nutrient(percent, found[0], base):
                    break
                if not base and percent >= _WEAKEST_UREA and re.search(_UREA, fold(text)):
                    base = _catalogue()["urea"]
                name = f"{base.name} {found[0].strip(' )')}" if base else text
                return Product(
                    base.name if base and base.n_percent == percent else name,
                    "nitrogen",
                    percent,
                    base.urea_share_of_n if base else None,
                )
    return Product(text, "unknown")


def _is_other_nutrient(percent: float, strength: str, base: Product | None) -> bool:
    """In `DAP 46 %` the figure is of phosphate."""
    return bool(base and base.n_percent and percent > 1.5 * base.n_percent and "n" not in strength.lower())


def is_product(text: str) -> bool:
    return identify(text).kind != "unknown"


def _weighed(text: str) -> tuple[float | None, str | None]:
    """Tonnes in the unit, and what they are tonnes of."""
    unit = units.parse(text)
    if unit is None or unit.dimensions not in (("mass",), ("mass", "time")):
        return None, None
    return unit.size, unit.substances[0] or "product"


def name_of(text: str) -> str:
    return identify(text).name


def _for_each(cells: pl.Series, value: Callable[[str], float | None]) -> pl.Expr:
    known = {text: value(text) for text in cells.drop_nulls().unique()}
    return pl.col(cells.name).replace_strict(known, default=None, return_dtype=pl.Float64)


def _weighs_nitrogen(rows: pl.DataFrame) -> pl.Expr:
    return pl.col("unit").is_in([text for text in rows["unit"].drop_nulls().unique() if _weighed(text)[1] == "N"])


def as_total(rows: pl.DataFrame) -> pl.Expr:
    """A total of products is the total of nitrogen, if that is what its unit weighs."""
    return pl.when(_weighs_nitrogen(rows)).then(pl.lit(TOTAL))


def nitrogen_per_unit(rows: pl.DataFrame) -> pl.Expr:
    """Tonnes of nitrogen in one of each row's unit, so that tonnes of product compare with tonnes of nitrogen."""
    percent = pl.coalesce("n_percent", _for_each(rows["product"], lambda text: identify(text).n_percent))
    share = pl.when(_weighs_nitrogen(rows)).then(1.0).otherwise(percent / 100)
    return _for_each(rows["unit"], lambda text: _weighed(text)[0]) * pl.when(share > 0).then(share)


def substances(rows: pl.DataFrame, problems: Problems) -> pl.DataFrame:
    names, given_units = rows["product"].unique(), rows["unit"].unique()
    products = pl.DataFrame(
        [(text, *vars(identify(text)).values()) for text in names],
        {
            "product": pl.String,
            "name": pl.String,
            "kind": pl.String,
            "usual": pl.Float64,
            "urea_share": pl.Float64,
        },
        orient="row",
    )
    weights = pl.DataFrame(
        [(text, *_weighed(text)) for text in given_units],
        {"unit": pl.String, "scale": pl.Float64, "of": pl.String},
        orient="row",
    )
    rows = rows.join(products, on="product", maintain_order="left").join(weights, on="unit", maintain_order="left")
    kind, given = pl.col("kind"), pl.col("n_percent")
    as_nitrogen = pl.col("of").is_in(["N", "nutrient"]) | (kind == "nutrient")
    percent = pl.coalesce(given, "usual")
    _refuse_unclear(rows, as_nitrogen, percent, problems)
    is_lime = kind.is_in(["limestone", "dolomite", "biochar"])
    problems.caution(rows.filter(kind == "oxide"), "product", "holds no carbonate, so it gives no CO2.")
    blend = rows.filter(
        pl.col("product").str.contains(_UREA), pl.col("urea_share").is_null(), pl.col("urea_percent").is_null()
    )
    problems.caution(blend, "product", "counts for its nitrogen, but for no CO2. Give its urea_percent.")
    usual = rows.filter(
        given.is_null(),
        ~as_nitrogen,
        pl.col("name").is_in(["UAN", "ammonium nitrate", "calcium ammonium nitrate", "aqua ammonia"]),
    )
    problems.caution(
        usual, "product", lambda row: f"is taken to hold {row['usual']:g} % N. Give n_percent if it does not."
    )

    weight = pl.col("quantity") * pl.col("scale")
    nitrogen = pl.when(as_nitrogen).then(weight).otherwise(weight * percent / 100)
    mass = pl.when(as_nitrogen).then(weight * 100 / percent).otherwise(weight)
    share = pl.col("urea_share")
    urea = pl.coalesce(
        mass * pl.col("urea_percent") / 100,
        pl.when(share == 1).then(mass).otherwise(nitrogen * share / NITROGEN_IN_UREA),
    )
    has_nitrogen = ~is_lime & (kind != "oxide") & ((kind != "no_nitrogen") | given.is_not_null())
    quantity = pl.col("quantity").cast(pl.String).str.strip_suffix(".0")
    rows = rows.with_columns(as_given=pl.format("{} {} of {}", quantity, "unit", "product"))
    rows = rows.with_columns(product="name")
    parts = (
        (
            has_nitrogen,
            pl.when(kind == "organic").then(pl.lit("organic_nitrogen")).otherwise(pl.lit("nitrogen")),
            nitrogen,
        ),
        (share.is_not_null() | pl.col("urea_percent").is_not_null(), pl.lit("urea"), urea),
        (is_lime, kind, weight),
    )
    return pl.concat(
        rows.filter(holds).with_columns(substance=name, tonnes=tonnes.round(9)) for holds, name, tonnes in parts
    )


def _refuse_unclear(rows: pl.DataFrame, as_nitrogen: pl.Expr, percent: pl.Expr, problems: Problems) -> None:
    kind, of, given = pl.col("kind"), pl.col("of"), pl.col("n_percent")
    spelled = {text: product.name for text, product in _catalogue().items()}
    fitting = (of == "product") | (
        of.is_in(["N", "nutrient"]) & kind.is_in(["nitrogen", "nutrient", "organic", "unknown"])
    )
    problems.refuse(
        rows.filter(~(fitting | (of.is_not_null() & (kind == "no_nitrogen"))).fill_null(False)),
        "unit",
        "is not a clear unit of this product's weight. "
        "Write t, kg, kt or short tons, followed by N if it weighs the nitrogen alone.",
    )
    problems.refuse(
        rows.filter(kind == "unclear_lime"),
        "product",
        "does not say which lime. Write limestone, dolomite or quicklime.",
    )
    problems.refuse(
        rows.filter(kind.is_in(["unknown", "nitrogen", "organic"]), percent.is_null(), ~as_nitrogen),
        "product",
        lambda row: (
            "has no known nitrogen share. Give it in a column n_percent, or as a grade such as 'NPK 17-17-17'"
            + (
                f", or write '{near}'."
                if row["kind"] == "unknown" and (near := nearest(row["product"], spelled))
                else "."
            )
        ),
    )
    problems.refuse(
        rows.filter(given.is_between(0, 1, closed="none"), kind != "organic", ~pl.col(percent_of("n_percent"))),
        "n_percent",
        "looks like a fraction. Write 46 for 46 %; if it is truly under 1 %, add the % sign.",
    )
    problems.refuse(
        rows.filter(as_nitrogen, pl.col("urea_percent").is_not_null(), percent.is_null()),
        "urea_percent",
        "needs n_percent too.",
    )
