"""Warnings about lists of trees: what one survey has and the next lacks, and results that no forest has."""

import polars as pl

from landledger.checks.validation import findings, merge
from landledger.methods.sums import total
from landledger.methods.surveys.trees import DOMAIN, PLOT, SURVEY
from landledger.methods.wording import amount, cite, fold

MAIN_SPECIES = 0.1
"""A species with this share of a survey's basal area does not vanish by chance."""
FIELDWORK_YEARS = 2
"""Plots that are at most so many years apart may be of one survey."""
MANY_SMALL_TREES = 0.05
FEWEST_SMALL_TREES = 3
"""Small trees are missed if they are that share of one survey, and the other should have had so many of them."""
CLEARLY_THINNER = 0.9
TALLEST_TREE_M = 120
HEAVIEST_PLOT_T_HA = 5000
"""Stands of coast redwood, the heaviest known, come near this."""
WEIGHT_TIMES = 5
"""Real equations differ from the usual weight of a tree by less. A slip of the unit differs by 10 or 1,000."""

_DIAMETER = pl.col("diameter_cm")
_USUAL_TONNES = 0.12 * _DIAMETER**2.4 / 1000
"""A rough curve of ours, which lies between those of temperate and of tropical trees."""
_NAMED = 8


def uneven_surveys(trees: pl.DataFrame, plots: pl.DataFrame) -> pl.DataFrame:
    if trees.is_empty():
        return merge()
    neighbours = _neighbouring_surveys(trees)
    return merge(
        _absent_plots(plots, neighbours),
        _parts_of_one_survey(plots, neighbours),
        _absent_kinds(trees, neighbours),
        _absent_small_trees(trees, neighbours),
    )


def _neighbouring_surveys(trees: pl.DataFrame) -> pl.DataFrame:
    """Each survey beside the `other_year` of the one before it, and of the one after it."""
    dates = trees.select(SURVEY).unique().sort(SURVEY)
    pairs = (dates.with_columns(other_year=pl.col("year").shift(step).over("country")) for step in (-1, 1))
    return pl.concat(pairs).drop_nulls("other_year")


def _absent_from_neighbour(rows: pl.DataFrame, neighbours: pl.DataFrame, key: str) -> pl.DataFrame:
    """The rows beside each neighbouring survey, marked `absent` where that has no row with the same key."""
    there = rows.select("country", key, other_year="year", absent=False).unique()
    beside = rows.join(neighbours, on=SURVEY).join(there, on=["country", key, "other_year"], how="left")
    return beside.with_columns(pl.col("absent").fill_null(True))


def _listed(names: str) -> pl.Expr:
    ordered = pl.col(names).unique().sort()
    more = pl.when(ordered.len() > _NAMED).then(pl.format(" and {} more", ordered.len() - _NAMED)).otherwise(pl.lit(""))
    return ordered.head(_NAMED).str.join(", ") + more


def _absent_plots(plots: pl.DataFrame, neighbours: pl.DataFrame) -> pl.DataFrame:
    """Where most plots are visited twice, a plot that is not may have been empty. Left out, it raises the mean."""
    pair = [*SURVEY, "other_year"]
    beside = _absent_from_neighbour(plots, neighbours, "plot")
    absent = beside.filter("absent", pl.col("absent").mean().over(pair) <= 0.5)
    named = absent.group_by(pair).agg(names=_listed("plot_name"), count=pl.len()).join(cite(absent, pair), on=pair)
    detail = pl.format(
        "{}: in {}, these plots of {} are not in the survey of {}: {}. If they had no trees then, list them for that "
        "year in a table of plots, so that they count as zero. Otherwise the two means are of different plots.",
        *("lines", "country", "year", "other_year", "names"),
    )
    return findings(named, detail, pl.col("count"))


def _parts_of_one_survey(plots: pl.DataFrame, neighbours: pl.DataFrame) -> pl.DataFrame:
    """Fieldwork may take several years. Read as several surveys, the differences between its plots pass for growth."""
    pair = [*SURVEY, "other_year"]
    close = neighbours.filter((pl.col("year") - pl.col("other_year")).is_between(1, FIELDWORK_YEARS))
    # Surveys of different classes or regions are not compared with each other.
    before = plots.select("country", *DOMAIN, other_year="year")
    apart = _absent_from_neighbour(plots, close, "plot").filter(pl.col("absent").all().over(pair))
    apart = apart.join(before, on=before.columns, how="semi", nulls_equal=True)
    detail = pl.format(
        "{}: in {}, the surveys of {} and {} have no plot in common, so the change of stock between them may be "
        "chance. If they are one survey, give all its plots one year.",
        *("lines", "country", "other_year", "year"),
    )
    return findings(cite(apart, pair), detail)


def _absent_kinds(trees: pl.DataFrame, neighbours: pl.DataFrame) -> pl.DataFrame:
    """Live trees, dead trees, or one of the main species."""
    basal_area = _DIAMETER**2 * pl.col("trees_per_ha")
    species = fold(pl.col("species"))
    is_main = basal_area.sum().over(*SURVEY, species) >= MAIN_SPECIES * basal_area.sum().over(SURVEY)
    by_status = trees.select(*SURVEY, "file", "line", key="status", kind=pl.col("status") + " trees", matters=True)
    by_species = trees.select(*SURVEY, "file", "line", key=species, kind="species", matters=is_main).drop_nulls("key")
    # A survey that names no species says nothing of any.
    with_species = neighbours.join(
        by_species.select("country", other_year="year"), on=["country", "other_year"], how="semi"
    )
    later = pl.col("other_year") > pl.col("year")
    absent = pl.concat(
        [
            _absent_from_neighbour(by_status, neighbours, "key"),
            _absent_from_neighbour(by_species, with_species.filter(later), "key"),
        ]
    ).filter("absent", "matters")
    pair = [*SURVEY, "other_year"]
    named = absent.group_by(pair).agg(kinds=_listed("kind")).join(cite(absent, pair), on=pair)
    detail = pl.format(
        "{}: in {}, the survey of {} has {}, and that of {} has none. Add them if they were only left out. "
        "If no tree of a pool is listed, the pool counts as not measured, and not as zero.",
        *("lines", "country", "year", "kinds", "other_year"),
    )
    return findings(named, detail)


def _absent_small_trees(trees: pl.DataFrame, neighbours: pl.DataFrame) -> pl.DataFrame:
    """Two surveys begin at different diameters: in the whole country or, failing that, in one class, region or zone."""
    pair = [*SURVEY, "other_year"]
    live = trees.filter(status="live").select(*PLOT, *DOMAIN, "file", "line", _DIAMETER, "trees_per_ha")
    everywhere = _small_trees(live.with_columns(part=pl.lit("")), neighbours)
    in_parts = live.with_columns(part=pl.concat_str(DOMAIN, separator=", ", ignore_nulls=True))
    somewhere = _small_trees(in_parts, neighbours.join(everywhere, on=pair, how="anti"))
    small = pl.concat([everywhere, somewhere])
    summary = small.group_by(*pair, "part").agg(
        pl.col("smallest", "smallest_other").first(), percent=100 * total("share")
    )
    place = pl.when(pl.col("part") == "").then("country").otherwise(pl.format("{} ({})", "country", "part"))
    detail = pl.format(
        "{}: in {}, the survey of {} has trees from {} cm, and that of {} only from {} cm. The smaller trees are {} % "
        "of its basal area. If they were not measured both times, they pass for a change of stock. "
        "Give both surveys from the same diameter.",
        *("lines", place, "year", amount(pl.col("smallest")), "other_year", amount(pl.col("smallest_other"))),
        amount(pl.col("percent").round(1)),
    )
    return findings(summary.join(cite(small, [*pair, "part"]), on=[*pair, "part"]), detail, pl.col("percent"))


def _small_trees(live: pl.DataFrame, neighbours: pl.DataFrame) -> pl.DataFrame:
    """The trees of each `part` that the other survey would have missed, with their `share` of its basal area.

    In a stand of one age, the smallest just grow with the largest.
    """
    survey = [*SURVEY, "part"]
    pair = [*survey, "other_year"]
    of_plots = live.group_by(*PLOT, "part").agg(smallest=_DIAMETER.min(), largest=_DIAMETER.max(), count=pl.len())
    sizes = of_plots.group_by(survey).agg(pl.col("smallest").min(), pl.col("largest").median(), pl.col("count").sum())
    surveys = neighbours.join(sizes, on=SURVEY).join(
        sizes, left_on=["country", "other_year", "part"], right_on=survey, suffix="_other"
    )
    growth = (pl.col("largest_other") - pl.col("largest")).clip(lower_bound=0)
    basal_area = _DIAMETER**2 * pl.col("trees_per_ha")
    beside = live.join(surveys, on=survey).with_columns(share=(basal_area / basal_area.sum().over(pair)).fill_nan(0))
    is_missed = _DIAMETER + growth < CLEARLY_THINNER * pl.col("smallest_other")
    missed = is_missed.mean().over(pair)
    return beside.filter(
        _DIAMETER + growth < pl.col("smallest_other"),
        missed >= MANY_SMALL_TREES,
        missed * pl.min_horizontal("count", "count_other") >= FEWEST_SMALL_TREES,
    )


def implausible_trees(trees: pl.DataFrame) -> pl.DataFrame:
    if trees.is_empty():
        return merge()
    return merge(_odd_weights(trees), _odd_heights(trees), _heavy_plots(trees))


def _odd_weights(trees: pl.DataFrame) -> pl.DataFrame:
    """An equation's typical tree is judged, since single trees vary much."""
    group = [*SURVEY, "species"]
    weighed = trees.filter("by_own_equation", _DIAMETER > 0).drop_nulls("tonnes")
    weighed = weighed.with_columns(times=(pl.col("tonnes") / _USUAL_TONNES).median().over(group))
    odd = weighed.filter(~pl.col("times").is_between(1 / WEIGHT_TIMES, WEIGHT_TIMES))
    examples = odd.sort("diameter_cm", "tonnes").unique(SURVEY, keep="last").join(cite(odd, SURVEY), on=SURVEY)
    detail = pl.format(
        "{}: by your equation a tree of {} cm weighs {} kg, where about {} kg is usual. "
        "An equation has to give kg of dry matter, from D in cm and H in m.",
        "lines",
        amount(_DIAMETER),
        amount(pl.col("tonnes") * 1000),
        amount(_USUAL_TONNES * 1000),
    )
    return findings(examples, detail)


def _odd_heights(trees: pl.DataFrame) -> pl.DataFrame:
    height = pl.col("height_m")
    # A tree with a diameter at breast height is at least that tall.
    odd = trees.filter(
        pl.col("by_height_equation") | pl.col("by_height_model"), ~height.is_between(1.3, TALLEST_TREE_M)
    )
    examples = odd.sort("height_m", "diameter_cm").unique(SURVEY, keep="last").join(cite(odd, SURVEY), on=SURVEY)
    detail = pl.format(
        "{}: the equation for missing heights makes a tree of {} cm {} m tall. Check the equation and the diameters.",
        *("lines", amount(_DIAMETER), amount(height)),
    )
    return findings(examples, detail)


def _heavy_plots(trees: pl.DataFrame) -> pl.DataFrame:
    stock = (pl.col("tonnes") * pl.col("trees_per_ha")).sum().over(PLOT)
    heavy = trees.with_columns(stock=stock).filter(pl.col("stock") > HEAVIEST_PLOT_T_HA)
    heaviest = heavy.group_by(SURVEY).agg(pl.col("stock").max()).join(cite(heavy, SURVEY), on=SURVEY)
    detail = pl.format(
        "{}: these trees come to as much as {} t dm/ha on their plot, and no forest holds that. "
        "Check the plot's area and the largest diameters.",
        *("lines", amount(pl.col("stock"))),
    )
    return findings(heaviest, detail)
