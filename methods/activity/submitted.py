"""Ranks the activity data of earlier submissions.

They stand below the project's own tables, and above satellites and FAO. In each year a later submission stands above
an earlier one. As everywhere, a lower rank only lends its trend to a series that a higher one has.
"""

import polars as pl

from landledger.methods.activity import series
from landledger.methods.submissions import LAND_IN_USE, USE_CODES, latest
from landledger.methods.vocabulary import OFF_FARM_USES

_SERIES = ["year", "value", "fill", "rows"]
_VALUE, _CATEGORY = pl.col("value"), pl.col("category")
_LAND_USE = _CATEGORY.str.head(3).replace_strict(
    {code: use for use, code in USE_CODES.items()} | {"3.F": "cropland"}, default=None, return_dtype=pl.String
)
_SUBSTANCES = ["nitrogen", "organic_nitrogen", "urea", "limestone", "dolomite"]
_THAT_CAN_BURN = ["forest", "cropland", "grassland"]
"""The guidance has no fuel for the other uses."""


def _reported(activities: pl.DataFrame, *names: str) -> pl.DataFrame:
    """The figures of each year's latest submission, as observations. NO is zero, and other keys are gaps."""
    rows = activities.filter(pl.col("activity").is_in(names))
    rows = rows.with_columns(_VALUE.fill_null(pl.when(key="NO").then(0.0)), land_use=_LAND_USE).drop_nulls("value")
    return series.observe(latest(rows, "country", "year", "activity"))


def _keys(like: pl.DataFrame) -> list[str]:
    return [name for name in like.columns if name not in _SERIES]


def _shaped(rows: pl.DataFrame, like: pl.DataFrame, *keys: str) -> pl.DataFrame:
    """Added up by some keys, with the columns of another series."""
    return pl.concat([like.clear(), series.add_up(rows, list(keys))], how="diagonal_relaxed").select(like.columns)


def _without_idle_lines(rows: pl.DataFrame, subject: list[str]) -> pl.DataFrame:
    """A line that is zero in every year says nothing, unless it is the first of a subject that is."""
    line = pl.struct(_keys(rows))
    is_idle = _VALUE.max().over(line) == 0
    return rows.filter(~is_idle | (is_idle.all() & (line == line.first())).over(subject))


def _ranked(better: pl.DataFrame, worse: pl.DataFrame, subject: list[str]) -> pl.DataFrame:
    """The better series, extended by the trend of the worse; and the worse for the subjects that the better lack."""
    extended = series.follow(better, series.add_up(worse, subject), _keys(better), subject)
    rest = worse.join(extended, on=subject, how="anti", nulls_equal=True)
    return pl.concat([extended.select(better.columns), rest.select(better.columns)])


def below_sales(sales: pl.DataFrame, activities: pl.DataFrame) -> pl.DataFrame:
    """The project's series of nitrogen, urea and lime, with those of submissions."""
    rows = _reported(activities, *_SUBSTANCES).rename({"activity": "substance"})
    if rows.is_empty():
        return sales
    reported = _shaped(rows, sales, "country", "substance", "land_use")
    reported = reported.filter(pl.col("land_use").is_null() | (_VALUE.max().over(_keys(sales)) > 0))
    off_farm = pl.when(pl.col("land_use").is_in(OFF_FARM_USES)).then("land_use")
    own, reported = (frame.with_columns(off_farm=off_farm) for frame in (sales, reported))
    return _ranked(own, reported, ["country", "substance", "off_farm"]).drop("off_farm")


def below_wood_products(own: pl.DataFrame, activities: pl.DataFrame) -> pl.DataFrame:
    """The project's production and trade, with those of submissions for products that it does not give in carbon."""
    flow = ["country", "kind", "flow", "unit"]
    rows = _reported(activities, "production", "imports", "exports").rename({"activity": "flow"})
    if rows.is_empty():
        return own
    rows = rows.join(own.filter(unit="t C"), on=["country", "kind"], how="anti")
    return series.splice(own, rows, flow, overlap=True)


def below_rice(own: pl.DataFrame, activities: pl.DataFrame) -> pl.DataFrame:
    """The project's series, with the rice of submissions. They give no season, and no amendment that can be used."""
    rows = _reported(activities, "rice")
    if rows.is_empty():
        return own
    subject = ["country", "activity"]
    fields = rows.select(*subject, "kind").unique().join(rows.select(*subject, "year").unique(), on=subject)
    # A regime without a figure has no fields in that year, since the others hold all the rice.
    rows = fields.join(rows, on=[*subject, "kind", "year"], how="left").with_columns(_VALUE.fill_null(0))
    reported = _without_idle_lines(_shaped(rows.with_columns(own=True), own, *subject, "kind", "own"), subject)
    is_rice = pl.col("activity") == "rice"
    return pl.concat([own.filter(~is_rice), _ranked(own.filter(is_rice), reported, subject)])


def above_drained_soil(fao: pl.DataFrame, activities: pl.DataFrame) -> pl.DataFrame:
    """FAO's series, with the drained farmland of the submissions whose land is not in the ledger itself."""
    rows = _reported(activities, "organic soil", "drained organic soil").filter(_CATEGORY.is_in(["4.B", "4.C"]))
    rows = rows.join(activities.filter(activity=LAND_IN_USE), on="country", how="anti")
    if rows.is_empty():
        return fao
    is_drained = (pl.col("activity") == "drained organic soil") & (_VALUE > 0)
    rows = rows.sort(is_drained, "activity").unique(["country", "year", "land_use"], keep="last")
    rows = rows.filter(_VALUE.max().over("country", "land_use") > 0)
    subject = ["country", "activity", "land_use"]
    reported = _shaped(rows.with_columns(activity=pl.lit("drained soil"), own=False), fao, *subject, "own")
    is_soil = pl.col("activity") == "drained soil"
    return series.stacked(fao.filter(~is_soil), _ranked(reported, fao.filter(is_soil), subject))


def usable_fires(activities: pl.DataFrame, own_fires: pl.DataFrame, own_crops: pl.DataFrame) -> pl.DataFrame:
    """Submissions' rows of fires, but for those that the project's crops or peat fires may already hold."""
    rows = activities.filter(pl.col("activity").str.starts_with("burned"), _LAND_USE.is_in(_THAT_CAN_BURN))
    burn_residues = own_crops.filter(pl.col("burned_percent") > 0)["country"].implode()
    burn_peat = own_fires.filter(cause="peat_fire")["country"].implode()
    on_fields = (_LAND_USE == "cropland") & pl.col("country").is_in(burn_residues)
    return rows.filter(
        ~on_fields, ~(pl.col("country").is_in(burn_peat) & pl.col("kind").is_null() & (_VALUE > 0)).fill_null(False)
    )


def above_fires(fao: pl.DataFrame, fires: pl.DataFrame, own: pl.DataFrame) -> pl.DataFrame:
    """FAO's series of fires, with those of submissions. Where the project has its `own`, kinds are added up."""
    rows, date = _reported(fires, "burned area", "burned biomass"), ["country", "year", "land_use"]
    # Wildfires that are given by their weight leave the burned area unknown.
    weighed = rows.filter(_VALUE > 0, pl.col("kind").is_null(), activity="burned biomass")
    unknown = fires.filter(pl.col("key") != "NO", pl.col("kind").is_null()).with_columns(land_use=_LAND_USE)
    rows = rows.filter(activity="burned area").join(weighed, on=date, how="anti")
    is_burning = _VALUE.max().over(date) > 0
    rows = pl.concat([rows.filter(is_burning), rows.filter(~is_burning).join(unknown, on=date, how="anti")])
    if rows.is_empty():
        return fao
    subject = ["country", "cause", "land_use"]
    rows = rows.with_columns(cause=pl.lit("fire"), own=False)
    is_covered = pl.struct(subject).is_in(own.select(pl.struct(subject)).to_series().implode())
    is_idle = _VALUE.max().over(subject) == 0
    rows = rows.with_columns(kind=pl.when(~is_covered, ~is_idle).then("kind"))
    reported = _shaped(rows, fao, *subject, "kind", "own")
    burning = reported.filter(_VALUE.max().over(_keys(fao)) > 0)
    # A year without fires has no trend to follow, so it replaces that year alone.
    quiet = reported.filter(is_idle).join(fao, on=subject, how="semi")
    others = pl.concat([fao.join(quiet, on=[*subject, "year"], how="anti"), quiet])
    return _ranked(burning, others, subject)
