"""What was assumed in taking over the activity data of a submission."""

import polars as pl

from landledger.methods.submissions import LAND_IN_USE


def submitted_assumptions(activities: pl.DataFrame, series_inputs: pl.DataFrame) -> pl.DataFrame:
    """Only for the rows that some series rests on."""
    if activities.is_empty():
        return pl.DataFrame(schema=dict.fromkeys(("country", "topic", "detail"), pl.String))
    cited = series_inputs.select(pl.col("file", "series").cast(pl.String), "line").unique()
    used = activities.filter(pl.col("value") > 0).join(cited, on=["file", "line"])
    in_ledger = used.join(activities.filter(activity=LAND_IN_USE), on="country", how="semi")
    listed = [
        (
            in_ledger.filter(series="land changes"),
            "land",
            "Before the first matrix, the submission's converted areas are spread evenly over their years",
        ),
        (
            in_ledger.filter(activity="organic soil"),
            "soil",
            "The submission's organic soil keeps its size, and is drained unless Table 4(II) shows otherwise",
        ),
        (
            used.filter(pl.col("series").str.starts_with("drained soil")),
            "soil",
            "The submission's drained farmland serves in place of FAOSTAT's",
        ),
        (used.filter(activity="rice"), "rice", "The submission's rice takes the default season, without amendments"),
        (
            used.filter(activity="burned area"),
            "fire",
            "The submission's fires are shared over all the land of their use",
        ),
    ]
    return pl.concat(
        rows.select("country").unique().with_columns(topic=pl.lit(topic), detail=pl.lit(detail))
        for rows, topic, detail in listed
    )
