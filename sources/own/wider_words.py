"""Which of the inventory's own words can hold others, as `irrigated` holds `continuously_flooded`."""

import polars as pl

from landledger.methods import vocabulary
from landledger.methods.crops import crop_group
from landledger.sources.cells.spelling import fold
from landledger.sources.own.declaration import Field

_OF_CLASSES = {name: use for name, (use, *_) in vocabulary.READY_CLASSES.items() if name != use}


def narrower_words(cells: pl.Series, column: Field) -> pl.DataFrame:
    """Each pair of a `wide` and a `narrow` label that a column has, as they are typed."""
    texts = cells.drop_nulls().unique() if column.name in ("class", "water_regime", "crop") else cells.clear()
    words = pl.DataFrame(
        {"text": texts, "word": pl.Series([column.known_as(text) or fold(text) for text in texts], dtype=pl.String)}
    )
    word = pl.col("word")
    crop = word.str.replace("^(?:winter|spring)_", "")
    wider = (
        [crop, crop_group(crop)] if column.name == "crop" else [word.replace(_OF_CLASSES | vocabulary.WIDER_REGIMES)]
    )
    narrow = pl.concat(
        words.select(narrow="text", word=holder).filter(pl.lit(words["word"]) != word) for holder in wider
    )
    return narrow.join(words.select("word", wide="text"), on="word").select("wide", "narrow")
