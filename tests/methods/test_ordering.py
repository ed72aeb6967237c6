"""The quick ways to sort have to agree with the plain ones of polars and numpy."""

import numpy as np
import polars as pl
from hypothesis import given
from hypothesis import strategies as st

from landledger.methods.ordering import dense_ranks, in_order, stable_order

WORDS = st.none() | st.sampled_from(["", "a", "B", "b", "é", "4.A.10", "4.A.2", "a much longer name than twelve bytes"])
WIDE = st.none() | st.sampled_from([-(2**40), -1, 0, 1990, 2**40])
KEYS = st.lists(st.integers(0, 3) | st.integers(0, 2**62)).map(lambda keys: np.array(keys, np.int64))


@given(st.lists(st.tuples(WORDS, WIDE, WORDS, WIDE)))
def test_rows_come_in_the_order_of_a_plain_sort(rows):
    columns = {"word": pl.String, "number": pl.Int64, "category": pl.Categorical, "other": pl.Int64}
    few = pl.DataFrame(rows, columns, orient="row").with_columns(flag=pl.col("other") > 0)
    many = few[np.arange(20_000) // 3 % len(rows)] if rows else few
    for frame in (few.with_row_index(), many.with_row_index()):
        for keys in (list(columns), ["flag", "word"]):
            assert in_order(frame, keys).equals(frame.sort(keys, maintain_order=True))


@given(KEYS)
def test_keys_of_any_size_are_sorted_and_ranked_as_numpy_does(keys):
    assert stable_order(keys).tolist() == np.argsort(keys, kind="stable").tolist()
    for found, expected in zip(dense_ranks(keys), np.unique(keys, return_inverse=True), strict=True):
        assert found.tolist() == expected.tolist()
