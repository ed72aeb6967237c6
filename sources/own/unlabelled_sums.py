"""Notices a row that equals the sum of others, under a label that does not say so. It stays a part."""

import polars as pl

from landledger.sources.own.compare_totals import BASIS, BY_UNIT
from landledger.sources.own.declaration import OwnTable
from landledger.sources.own.draft import DAY, MONTH, QUARTER, ROUNDING, WITHIN_YEAR, dimensions
from landledger.sources.own.wider_words import narrower_words

_CHANCE = 0.01
"""Coarse figures agree within their rounding by chance, so they may differ by this share at most."""
_NESTED = 0.4
"""In a list of regions and their provinces, the regions make up half of it, but for those with one province."""
_AMOUNT = pl.col("amount")
_IS_SUM = (pl.col("others") - _AMOUNT).abs() <= pl.min_horizontal("slack", _CHANCE * _AMOUNT) + 1e-9 * _AMOUNT


def unlabelled_sums(slim: pl.DataFrame, rows: pl.DataFrame, table: OwnTable) -> pl.DataFrame:
    """Gives such rows the verdict `sum`. A known word that can hold no others, such as `urea`, is no sum."""
    for name in table.labels:
        column = table.columns[name]
        if column.kind in ("country", "year") or slim[name].n_unique() < 3:
            continue
        keys = [*(other for other in dimensions(table) if other != name), BASIS]
        if not (pairs := narrower_words(rows[name], column)).is_empty():
            compared = _of_narrower_words(_parts(slim.with_columns(text=rows[name])), pairs, keys)
            slim = _with_verdict(slim, _usual_sums(compared, name), "sum")
        own_names = [text for text in rows[name].drop_nulls().unique() if not column.recognises(text)]
        if column.kind == "word" or not own_names:
            continue
        parts = _parts(slim.with_columns(rows["file"], is_own=rows[name].is_in(own_names).fill_null(False)))
        if name == "region":
            slim = _with_verdict(slim, _sums_of_runs(parts, keys), "sum")
            slim = _with_verdict(slim, _of_a_second_file(parts, keys, name), "twice")
        found = [_of_all_others(parts, keys), *([_of_own_classes(parts, keys)] if name == "class" else [])]
        for compared in found:
            slim = _with_verdict(slim, _usual_sums(compared, name), "sum")
    if table.is_dated and slim[DAY].count():
        days = _parts(slim.with_columns(rows["file"])).drop_nulls(DAY)
        slim = _with_verdict(slim, _sums_of_days(days, table), "sum")
    return slim


def _usual_sums(compared: pl.DataFrame, name: str) -> pl.DataFrame:
    """A label that stands for a sum does so in most of its groups."""
    return compared.filter(_IS_SUM, _IS_SUM.mean().over("country", name) >= 0.5)


def _with_verdict(slim: pl.DataFrame, found: pl.DataFrame, verdict: str) -> pl.DataFrame:
    return slim.update(found.filter(pl.col("verdict").is_null()).select("row", verdict=pl.lit(verdict)), on="row")


def _parts(slim: pl.DataFrame) -> pl.DataFrame:
    parts = slim.with_columns(amount=pl.col("value") * pl.col(BY_UNIT), slack=pl.col(ROUNDING) * pl.col(BY_UNIT))
    return parts.filter("stays", _AMOUNT > 0, pl.col("verdict").ne_missing("larger"))


def sums_of_entries(entries: pl.DataFrame, table: OwnTable) -> pl.DataFrame:
    """The single entries of a ledger, each with its `amount` and `slack`, that equal the others of their period."""
    periods = [WITHIN_YEAR, (QUARTER, MONTH), ()] if table.is_dated else [()]
    entries = entries.filter(_AMOUNT > 0)
    found = [_sums_in(entries, [*table.labels, *period, BASIS]) for period in periods]
    found.append(_sums_of_runs(entries, [*dimensions(table), BASIS]))
    return pl.concat(rows.select(entries.columns) for rows in found).unique("line").sort("line")


def outline_of(entries: pl.DataFrame, table: OwnTable) -> pl.DataFrame:
    """A block of a long ledger in few rows: each month's two largest entries, and the rest as one with no `line`."""
    month = [*table.labels, *([QUARTER, MONTH] if table.is_dated else []), BASIS, "file"]
    typed = [table.figure.name] if table.figure else []
    is_large = _AMOUNT.rank("ordinal", descending=True).over(month) <= 2
    entries = (
        entries.select(*month, *typed, "line", "amount", "slack").drop_nulls("amount").with_columns(is_large=is_large)
    )
    rests = entries.remove("is_large").group_by(month).agg(pl.col("amount", "slack").sum())
    return pl.concat([entries.filter("is_large"), rests], how="diagonal")


def sums_in_outlines(outlines: pl.DataFrame, table: OwnTable) -> pl.DataFrame:
    """The entries that equal the others of their month or year."""
    periods = [(QUARTER, MONTH), ()] if table.is_dated else [()]
    found = (_sums_in(outlines, [*table.labels, *period, BASIS], pl.col("line").is_not_null()) for period in periods)
    return pl.concat(found).unique("line").sort("line")


def _sums_of_runs(rows: pl.DataFrame, keys: list[str]) -> pl.DataFrame:
    """The rows that equal the two or more right under or above them, as regions do in a list of their provinces.

    One such row may be chance, so they count only where they make up much of most groups.
    """
    rows = rows.with_columns(group=pl.struct(keys).hash()).filter(pl.len().over("group") > 5)
    for in_turn in (rows, rows.reverse()):
        running = in_turn.with_columns(
            place=pl.int_range(pl.len()).over("group"),
            reached=_AMOUNT.cum_sum().over("group"),
            slack_reached=pl.col("slack").cum_sum().over("group"),
        )
        ends = running.select("group", end="reached", last="place", slack_at_end="slack_reached").sort("end")
        sought = running.with_columns(sought=pl.col("reached") + _AMOUNT).sort("sought")
        runs = sought.join_asof(
            ends, left_on="sought", right_on="end", by="group", strategy="nearest", check_sortedness=False
        ).with_columns(
            others=pl.col("end") - pl.col("reached"),
            slack=pl.col("slack") + pl.col("slack_at_end") - pl.col("slack_reached"),
        )
        runs = runs.with_columns(is_sum=_IS_SUM & (pl.col("last") > pl.col("place") + 1))
        is_sum = pl.col("is_sum")
        is_nested = ((is_sum.sum() > 1) & (_AMOUNT.filter(is_sum).sum() >= _NESTED * _AMOUNT.sum())).over("group")
        if not (sums := runs.filter(is_sum, is_nested, is_nested.mean() >= 0.5)).is_empty():
            return sums.select(rows.columns)
    return rows.clear()


def _of_a_second_file(parts: pl.DataFrame, keys: list[str], name: str) -> pl.DataFrame:
    """The first row of each file's group that has the sum of another file's under other names, in most groups."""
    if parts["file"].n_unique() < 2:
        return parts.clear()
    own = parts.filter(pl.col("file").n_unique().over(*keys, name) == 1)
    sums = own.group_by(*keys, "file", maintain_order=True).agg(
        pl.col("row", "verdict").first(), pl.col("amount", "slack").sum(), count=pl.len()
    )
    sums = sums.filter(pl.col("count") > 1)
    pairs = sums.join(sums, on=keys, nulls_equal=True).filter(pl.col("file") > pl.col("file_right"))
    pairs = pairs.with_columns(others="amount_right", slack=pl.col("slack") + pl.col("slack_right"))
    return pairs.filter(_IS_SUM, _IS_SUM.mean().over("file", "file_right") >= 0.5).unique("row")


def _sums_of_days(days: pl.DataFrame, table: OwnTable) -> pl.DataFrame:
    """The last row of a month or of a year, where it equals the rows before it."""
    days = days.with_columns(date=100 * pl.col(MONTH) + pl.col(DAY))
    days = days.unique([*table.labels, "date"], keep="first", maintain_order=True)  # The others are copies, or errors.
    found = (
        _sums_in(days, keys, pl.col("date") == pl.col("date").max().over(keys))
        for keys in ([*table.labels, MONTH, BASIS], [*table.labels, BASIS])
    )
    return pl.concat(found).unique("row")


def _sums_in(rows: pl.DataFrame, keys: list[str], *conditions: pl.Expr) -> pl.DataFrame:
    """The largest row of each group, if it equals the sum of the others and does so in most groups."""
    # One row of another file is enough, in a month: that file may be a summary of this one.
    is_enough = (pl.len() > 2) | ((pl.col("file").n_unique() > 1) & (MONTH in keys))
    compared = rows.with_columns(
        pl.col("slack").sum().over(keys),
        others=_AMOUNT.sum().over(keys) - _AMOUNT,
        is_largest=(is_enough & (_AMOUNT.max() == _AMOUNT)).over(keys),
        may_be=pl.all_horizontal(True, *conditions),
    )
    is_sum = _IS_SUM & pl.col("may_be")
    return compared.filter("is_largest").filter(is_sum, is_sum.mean() >= 0.5)


def _of_all_others(parts: pl.DataFrame, keys: list[str]) -> pl.DataFrame:
    """The rows under names of the user's own, with the sum of the two or more `others` of their group."""
    groups = parts.group_by(keys).agg(pl.col("slack").sum(), count=pl.len(), all=_AMOUNT.sum())
    compared = parts.filter("is_own").drop("slack").join(groups.filter(pl.col("count") > 2), on=keys, nulls_equal=True)
    return compared.with_columns(others=pl.col("all") - _AMOUNT)


def _of_narrower_words(parts: pl.DataFrame, pairs: pl.DataFrame, keys: list[str]) -> pl.DataFrame:
    """The rows under a word that can hold others, with the sum of the two or more that their group has."""
    narrow = parts.join(pairs, left_on="text", right_on="narrow")
    sums = narrow.group_by(*keys, text="wide").agg(pl.col("slack").sum(), count=pl.len(), others=_AMOUNT.sum())
    return parts.drop("slack").join(sums.filter(pl.col("count") > 1), on=[*keys, "text"], nulls_equal=True)


def _of_own_classes(parts: pl.DataFrame, keys: list[str]) -> pl.DataFrame:
    """The rows of ready classes, with the sum of the own classes under them, as `teak` and `pine` under `forest`."""
    parts = parts.with_columns(block=(~pl.col("is_own")).cum_sum().over(keys))
    blocks = (
        parts.filter("is_own").group_by(*keys, "block").agg(pl.col("slack").sum(), count=pl.len(), others=_AMOUNT.sum())
    )
    ready = parts.filter(~pl.col("is_own")).drop("slack")
    return ready.join(blocks.filter(pl.col("count") > 1), on=[*keys, "block"], nulls_equal=True)
