"""Approach 1: error propagation (2006 volume 1, equations 3.1 to 3.7).

Equations 3.1 and 3.2 are one rule: the squares of each variable's effect add up. Applying it to whole
figures keeps a factor that several terms share correlated, and lets it cancel in a difference.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy.sparse import csr_array, diags_array

from landledger.methods.uncertainty.model import Model, matrix

_SKEWED_FROM = 60
"""Percent. Beyond it, the coefficient of variation passes 0.3 and a symmetric interval misleads."""


def _half_width(effects: csr_array) -> NDArray[np.float64]:
    width: NDArray[np.float64] = np.sqrt(effects.power(2).sum(axis=1))
    return width


def correction(percent: pl.Expr) -> pl.Expr:
    """Equation 3.3, by which a product's uncertainty above 100 % is multiplied. It holds up to 230 %."""
    u = percent.clip(upper_bound=230)
    return pl.when(percent > 100).then(((-0.720 + 1.0921 * u - 1.63e-3 * u**2 + 1.11e-5 * u**3) / u) ** 2).otherwise(1)


def lognormal_limits(percent: pl.Expr) -> tuple[pl.Expr, pl.Expr]:
    """Equations 3.5 to 3.7, for a mean of one."""
    spread = (1 + (percent / 200) ** 2).log()
    centre, reach = (-spread / 2).exp(), (1.96 * spread.sqrt()).exp()
    return centre / reach, centre * reach


@dataclass(frozen=True)
class Propagation:
    model: Model

    @cached_property
    def _of_products(self) -> csr_array:
        model = self.model
        half = ((model.variables["below"] + model.variables["above"]) / 2).to_numpy()
        return csr_array(model.sums @ model.powers @ model.shares @ diags_array(half))

    @cached_property
    def effects(self) -> csr_array:
        """Figures x variables: tonnes of CO2e by which half a variable's interval moves a figure."""
        offsets = self.model.offsets
        return self._of_products if offsets is None else csr_array(self._of_products + offsets)

    @cached_property
    def levels(self) -> pl.DataFrame:
        """`has_percent` is false where sources and sinks all but cancel, and `has_sign` where zero is possible."""
        value, half, gross = pl.col("co2e_tonnes"), pl.col("half_width"), pl.col("gross")
        rows = self.model.figures.with_columns(
            half_width=_half_width(self.effects),
            of_products=_half_width(self._of_products),
            gross=abs(self.model.sums).sum(axis=1),
        )
        percent = 100 * half / value.abs()
        # Only carbon can be removed; in any other figure, a negative term is a deduction from a larger one.
        is_source = (pl.col("gas").is_in(["CH4", "N2O"]) | pl.col("category").str.starts_with("3")).fill_null(False)
        one_way = (value != 0) & ((value.abs() >= gross * (1 - 1e-9)) | is_source)
        keeps_sign = one_way & (half <= pl.col("of_products") * (1 + 1e-9))
        skewed = keeps_sign & (percent > _SKEWED_FROM)
        ends = [value * end for end in lognormal_limits(percent * correction(percent))]
        return rows.with_columns(
            approach=1,
            low=pl.when(skewed).then(pl.min_horizontal(ends)).otherwise(value - half),
            high=pl.when(skewed).then(pl.max_horizontal(ends)).otherwise(value + half),
            has_percent=one_way | (value.abs() > pl.max_horizontal("of_products", 1e-9 * gross)),
            has_sign=keeps_sign | (value.abs() > half),
        )

    def trends(self, pairs: pl.DataFrame) -> pl.DataFrame:
        """The change since the base year, in tonnes and in percent of that year."""
        before, after = (self.effects[pairs[side].to_numpy()] for side in ("base", "latest"))
        base, latest = pl.col("base_co2e_tonnes"), pl.col("co2e_tonnes")
        ratio = pairs.select(pl.when(base != 0).then(latest / base).otherwise(0)).to_series().to_numpy()
        # A variable of both years has the sensitivity of type A. One of a single year has type B, which
        # the worksheet takes from the latest year, for both. A base year that is less sure counts as it is.
        in_both = before.astype(bool).multiply(after.astype(bool))
        shared = (after - diags_array(ratio) @ before).multiply(in_both)
        of_base, of_latest = (_half_width(side - side.multiply(in_both)) for side in (before, after))
        of_base = np.maximum(abs(ratio) * of_base, of_latest)
        points = np.sqrt(_half_width(csr_array(shared)) ** 2 + of_base**2 + of_latest**2)
        change, trend = latest - base, 100 * (latest - base) / base.abs()
        reach, margin = pl.lit(_half_width(after - before)), 100 * pl.lit(points) / base.abs()
        return pairs.with_columns(
            approach=1,
            low=change - reach,
            high=change + reach,
            low_percent=trend - margin,
            high_percent=trend + margin,
        )

    def sources(self, year: int) -> pl.DataFrame:
        """Each factor's and each input's share of the variance of one year's figures."""
        figures = self.model.figures.with_row_index("row").filter(year=year)
        names = self.model.variables["source"].unique().sort()
        place = self.model.variables["source"].cast(pl.Enum(names)).to_physical()
        grouping = matrix(
            pl.int_range(len(place), eager=True), place, pl.repeat(1, len(place), eager=True), (len(place), len(names))
        )
        variance = (self.effects[figures["row"].to_numpy()].power(2) @ grouping).tocoo()
        rows = (
            figures.select(pl.all().gather(variance.row))
            .with_columns(source=names.gather(variance.col), variance=variance.data)
            .sort("row", "source")
        )
        share = pl.col("variance") / pl.col("variance").cum_sum().last().over("row")
        rows = rows.with_columns(variance_share=share).filter(
            pl.col("variance_share") > 1e-9, pl.col("variance") > 1e-12
        )
        return rows.sort("row", "variance_share", descending=[False, True], maintain_order=True)
