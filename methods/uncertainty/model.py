"""The record of terms as sparse matrices, which both approaches read."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl
from scipy.sparse import csr_array

from landledger.methods.land.national import NationalLand
from landledger.methods.ordering import dense_ranks, in_order
from landledger.methods.rules import Scope
from landledger.methods.uncertainty import comparing, variables

FIGURE = ["country", "year", "category", "gas"]
_CELL = ["country", "year", "land_use", "from_land_use", "own"]
_WORD = pl.Categorical()


@dataclass(frozen=True)
class Model:
    """A term is a product of leaves, and a leaf is one plus its shares of the variables' deviations."""

    figures: pl.DataFrame
    """By country: each category and gas, and each sector's total, with `co2e_tonnes`."""
    sums: csr_array
    """Figures x products: the tonnes of CO2e that each product stands for."""
    powers: csr_array
    """Products x leaves."""
    shares: csr_array
    """Leaves x variables."""
    variables: pl.DataFrame
    land: pl.DataFrame
    """The leaves that are cells of land, with their `country`, `year` and `area`."""
    offsets: csr_array | None = None
    """Figures x variables: the tonnes of CO2e that a deviation adds to a figure, whatever its size."""
    left_out: "LeftOut | None" = None

    def like_with_like(self) -> "Model":
        """The same without what trends leave out. Each figure also gets those parts' names and tonnes."""
        if self.left_out is None:
            return self
        tonnes = pl.lit(self.left_out.sums.sum(axis=1))
        figures = self.figures.with_columns(pl.col("co2e_tonnes") - tonnes, left_out_co2e_tonnes=tonnes)
        figures = figures.join(self.left_out.parts, on=FIGURE, how="left", nulls_equal=True, maintain_order="left")
        return replace(self, figures=figures, sums=csr_array(self.sums - self.left_out.sums), left_out=None)


@dataclass(frozen=True)
class LeftOut:
    """What is estimated in only one of the first and last years."""

    sums: csr_array
    """The part of `Model.sums` that it stands for."""
    parts: pl.DataFrame
    """For each figure that has any: their names as `left_out`, and whether that `is_all` of the figure."""


def matrix(rows: pl.Series, columns: pl.Series, values: pl.Series, shape: tuple[int, int]) -> csr_array:
    """Values at one place are added."""
    places = rows.cast(pl.Int32).to_numpy(), columns.cast(pl.Int32).to_numpy()
    return csr_array((values.cast(pl.Float64).to_numpy(), places), shape=shape)


def _numbered(frame: pl.DataFrame, keys: list[str], name: str, first: int = 0) -> pl.DataFrame:
    distinct = in_order(frame.lazy().select(keys).unique().collect(), keys)
    return distinct.with_columns((pl.int_range(pl.len()) + first).alias(name))


def _with_own_percent(rows: pl.DataFrame, stated: pl.DataFrame) -> pl.DataFrame:
    keys, unsure = ["country", "from_land_use", *variables.PART], stated.drop_nulls("own")
    if unsure.is_empty():
        return rows.with_columns(own=pl.lit(None, pl.Float64))
    rows = rows.with_columns(organic=variables.IS_ORGANIC)
    unsure = unsure.select(*keys, "own").cast(rows.select(keys).schema)
    return rows.join(unsure, on=keys, how="left", nulls_equal=True, maintain_order="left")


@dataclass(frozen=True)
class Evidence:
    """The tables of a version that its uncertainty is worked out from."""

    emissions: pl.DataFrame
    terms: pl.DataFrame
    formulas: pl.DataFrame
    factors: pl.DataFrame
    inputs: pl.DataFrame
    land_areas: pl.DataFrame
    doubts: pl.DataFrame
    """The unmeasured change of standing forest."""


def build_model(
    evidence: Evidence,
    national: NationalLand,
    classes: pl.DataFrame,
    scope: Scope,
    independence: variables.Independence,
) -> Model:
    """Leaves are numbered in three runs: the factors, the cells of land, and the years of other activities."""
    stated = variables.stated_for_land(national, classes)
    first_cell = evidence.factors.select(pl.col("factor_id").max().fill_null(0) + 1).item()
    cells = _land_cells(_with_own_percent(evidence.land_areas, stated), first_cell)
    doubts = evidence.doubts.with_columns(category=pl.lit("4.A.1"), gas=pl.lit("CO2"))
    estimated = evidence.emissions.lazy().drop_nulls("co2e_tonnes").select(FIGURE).unique().collect()
    figures = _numbered(pl.concat([estimated, doubts.select(FIGURE).cast(estimated.schema)]), FIGURE, "figure")
    emissions = _with_own_percent(evidence.emissions, stated)
    terms, yearly = _with_leaves(evidence.terms, emissions, figures, cells, first_cell + cells.height)
    leaves = first_cell + cells.height + yearly.height

    links = [
        variables.of_factors(evidence.factors, evidence.inputs, independence),
        variables.of_series(yearly.cast({_WORD: pl.String}), evidence.inputs, independence),
        variables.of_land(cells, stated, national),
        variables.of_doubts(doubts),
    ]
    listed, linked = variables.by_variable(pl.concat(links))
    linked = linked.drop_nulls("leaf")
    terms, powers = _with_products(terms, evidence.formulas, leaves)
    figures = figures.cast({_WORD: pl.String})
    every, adding = with_totals(figures)

    def sums_of(rows: pl.DataFrame) -> csr_array:
        shape = figures.height, powers.shape[0]
        return csr_array(adding @ matrix(rows["figure"], rows["product"], rows["co2e_tonnes"], shape))

    doubts = doubts.join(figures, on=FIGURE).join(listed.select("variable").with_row_index("at"), on="variable")
    offsets = adding @ matrix(doubts["figure"], doubts["at"], doubts["tonnes"], (figures.height, listed.height))
    sums, at_ends = sums_of(terms), comparing.with_left_out(terms, emissions, scope)
    return Model(
        every.with_columns(co2e_tonnes=sums.sum(axis=1)),
        sums,
        powers,
        matrix(linked["leaf"], linked["at"], linked["share"], (leaves, listed.height)),
        listed,
        cells,
        csr_array(offsets),
        LeftOut(sums_of(at_ends.drop_nulls("left_out")), comparing.parts_left_out(at_ends)),
    )


def _land_cells(land_areas: pl.DataFrame, first_leaf: int) -> pl.DataFrame:
    cells = land_areas.lazy().group_by(_CELL).agg(area=pl.col("area_ha").sum().cast(pl.Float64)).collect().sort(_CELL)
    return cells.with_columns(leaf=pl.int_range(pl.len()) + first_leaf)


def _with_leaves(
    terms: pl.DataFrame, emissions: pl.DataFrame, figures: pl.DataFrame, cells: pl.DataFrame, first_leaf: int
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Each term with its `figure` and the `leaf` of its activity; and the leaves of activities other than land."""
    # Most rows of emissions differ from the one above only in their pool, so each run of them is looked up once.
    keys = [*FIGURE, *_CELL[2:]]
    begins = emissions.select(pl.any_horizontal(pl.col(keys).ne_missing(pl.col(keys).shift()))).to_series()
    runs = (
        emissions[keys]
        .filter(begins)
        .lazy()
        .join(figures.lazy(), on=FIGURE, how="left", maintain_order="left")
        .join(cells.lazy().cast({pl.String: _WORD}), on=_CELL, how="left", nulls_equal=True, maintain_order="left")
        .select("country", "year", "figure", "leaf")
        .collect()
    )
    row, potential = terms["emission_id"] - 1, (emissions["co2e_tonnes"] / emissions["tonnes"]).fill_nan(1)
    of_terms = runs.rechunk()[begins.cum_sum().gather(row) - 1].with_columns(potential=potential.gather(row))
    terms = (
        terms[["emission_id", "series", "formula_id", "tonnes"]]
        .hstack(of_terms)
        .lazy()
        .drop_nulls("figure")
        .select(pl.exclude("tonnes", "potential"), co2e_tonnes=pl.col("tonnes") * pl.col("potential"))
        .collect()
    )
    dated = ["country", "year", "series"]
    off_land = terms.select((pl.col("series") != "land") | pl.col("leaf").is_null()).to_series().arg_true()
    activities = terms[dated][off_land]
    yearly = _numbered(activities, dated, "leaf", first_leaf)
    of_activities = activities.join(yearly, on=dated, how="left", maintain_order="left")["leaf"]
    return terms.with_columns(terms["leaf"].scatter(off_land, of_activities)), yearly


def _with_products(terms: pl.DataFrame, formulas: pl.DataFrame, leaves: int) -> tuple[pl.DataFrame, csr_array]:
    """Each term with its `product`, which is a formula and an activity; and the powers of the leaves in each."""
    width = 1 + max(table.select(pl.col("formula_id").max().fill_null(0)).item() for table in (terms, formulas))
    keys, product = dense_ranks((terms["leaf"] * width + terms["formula_id"]).to_numpy())
    leaf, formula = np.divmod(keys, width)
    of_factors = matrix(formulas["formula_id"], formulas["factor_id"], formulas["power"], (width, leaves))
    # The last entry of each formula keeps a place for the activity, whose leaf comes after those of all factors.
    numbers = pl.int_range(width, eager=True)
    places = matrix(numbers, numbers * 0 + leaves - 1, numbers * 0 + 1, (width, leaves))
    powers = csr_array((of_factors + places)[formula])
    powers.indices[powers.indptr[1:] - 1] = leaf
    return terms.with_columns(product=pl.Series(product)), powers


def with_totals(figures: pl.DataFrame) -> tuple[pl.DataFrame, csr_array]:
    """The figures and their sectors' totals, and the matrix that adds the first up into both."""
    totals = figures.with_columns(pl.col("category").str.head(1), gas=pl.lit(None, pl.String))
    parts = in_order(pl.concat([figures, totals]), FIGURE).with_columns(row=pl.struct(FIGURE).rle_id())
    every = parts.filter(pl.col("row").diff().fill_null(1) > 0).select(FIGURE)
    return every, matrix(
        parts["row"], parts["figure"], pl.repeat(1, parts.height, eager=True), (every.height, figures.height)
    )


def trend_pairs(figures: pl.DataFrame, base_year: int, year: int) -> pl.DataFrame:
    """The `base` and `latest` rows of each series of figures that has both years."""
    rows, keys = figures.with_row_index("latest"), ["country", "category", "gas"]
    base = rows.filter(year=base_year).select(*keys, base="latest", base_year="year", base_co2e_tonnes="co2e_tonnes")
    return rows.filter(pl.lit(year > base_year), year=year).join(base, on=keys, nulls_equal=True, maintain_order="left")
