"""The crops that are taken from FAOSTAT, and the line of 2006 table 11.2 that serves for each."""

from typing import Final

import polars as pl

GROUPS: Final = {
    "grains": (
        *("maize", "wheat", "rice", "barley", "oats", "millet", "sorghum", "rye"),
        *("triticale", "buckwheat", "fonio", "quinoa", "canary_seed", "mixed_grain", "other_cereals"),
    ),
    "beans_and_pulses": (
        *("dry_bean", "broad_bean", "dry_pea", "chickpea", "cowpea", "pigeon_pea", "lentil", "bambara_bean"),
        *("vetch", "lupin", "other_pulses"),
    ),
    # The table's "root crops, other" are 94 % dry matter, which no fresh root is.
    "tubers": ("potato", "sweet_potato", "cassava", "yam", "taro", "yautia", "other_tubers"),
}
_WITH_OWN_LINE = ("maize", "wheat", "rice", "barley", "oats", "millet", "sorghum", "rye", "dry_bean", "potato")
_GROUP_OF = {crop: group for group, crops in GROUPS.items() for crop in crops}


def crop_group(crop: pl.Expr) -> pl.Expr:
    return crop.replace_strict(_GROUP_OF, default=None, return_dtype=pl.String)


def crop_kind(crop: pl.Expr) -> pl.Expr:
    """A crop that the table does not name also has its group as a kind, such as `lentil|beans_and_pulses`."""
    group = pl.when(~crop.is_in(_WITH_OWN_LINE)).then(crop_group(crop))
    return pl.concat_str(crop, group, separator="|", ignore_nulls=True)
