"""Reads the plots of Collect Earth's IPCC export, `LU_Timeseries_per_plot.csv`, as sample points."""

import re
from collections.abc import Mapping, Sequence

import polars as pl

from landledger.methods import vocabulary
from landledger.methods.errors import InputError
from landledger.sources.cells.grid import Grid
from landledger.sources.cells.numbers import Marks, read_numbers
from landledger.sources.cells.problems import Problems, setting
from landledger.sources.cells.spelling import fold, spellings
from landledger.sources.options import FileMapping
from landledger.sources.own import spells
from landledger.sources.reading import Reading, UnreadableTableError
from landledger.sources.tally import Tally, count_figures
from landledger.warehouse.tables import SOURCES

PLOTS = "land points (Collect Earth)"
OTHER_FORM = "another form of Collect Earth's plots"
_OTHER_FILES = re.compile(
    r"[/\[](LU_Timeseries_grouped\.csv|LU_Matrixes\w*\.xlsx?|(LU_\w+|Config\w+|GHGi_tool_data)\.xml"
    r"|SamplingUncertainty\.xlsx)]?$",
    re.IGNORECASE,
)
_CATEGORY = re.compile(r"ipcc_((?:19|20)\d\d)_category")
_USES = dict(zip("FCGWSO", vocabulary.LAND_USES, strict=True))
_NO_ANSWER = ("-1", "n/a", "na", "no_data")
_PLACES = {
    "climate": ("climate", vocabulary.CLIMATES),
    "soil": ("soil", vocabulary.SOILS),
    "zone": ("ecological|gez", vocabulary.ZONES),
}
# Collect Earth's short labels, each list in the order of our words.
_SHORT_CLIMATES = ("trw", "tmm", "trd", "trmt", "wtm", "wtd", "ctm", "ctd", "bom", "bod", "pom", "pod")
_SHORT_ZONES = (
    *("tar", "tawa", "tawb", "tbsh", "tbwh", "tm", "scf", "scs", "sbsh", "sbwh", "sm"),
    *("tedo", "tedc", "tebsk", "tebwk", "tem", "ba", "bb", "bm", "p"),
)
_PEAT = "peat"
_LABELS = {
    "climate": dict(zip(_SHORT_CLIMATES, vocabulary.CLIMATES, strict=True))
    | dict.fromkeys(("trmtd", "tropical_montane_moist", "tropical_montane_dry"), "tropical_montane"),
    "soil": dict(zip(("hac", "lac", "san", "spo", "vol", "wet"), vocabulary.MINERAL_SOILS, strict=True))
    | {"org": _PEAT, "organic": _PEAT},
    "zone": dict(zip(_SHORT_ZONES, vocabulary.ZONES, strict=True)),
}


def is_plots(headers: Sequence[str]) -> bool:
    return any(_CATEGORY.fullmatch(header.lower()) for header in headers)


def is_other_form(name: str) -> bool:
    """The export's zip also holds the same plots as matrices, as XML and in groups."""
    return bool(_OTHER_FILES.search(name))


def refuse_without_plots(readings: Sequence[Reading]) -> None:
    others = [reading.file for reading in readings if reading.passed_over == OTHER_FORM]
    if others and not any(reading.recognised_as == PLOTS for reading in readings):
        raise InputError(
            f"{others[0]}: of Collect Earth's export we read LU_Timeseries_per_plot.csv, which is missing. Add it."
        )


def read_plots(grid: Grid, line: int, mapping: FileMapping, marks: Marks, country: str | None) -> Reading:
    """`line` is that of the header. The file names no country."""
    problems, tally = Problems(grid.file), Tally()
    letters = {text.lower(): letter for letter, text in grid.top[line].items()}
    country = str(mapping.constants.get("country", country or "")).upper()
    try:
        if not re.fullmatch("[A-Z]{3}", country):
            raise InputError(
                f"{grid.file}: Collect Earth's export names no country. Name one under `countries`, "
                f"or give its ISO code as {setting('constants.country')}."
            )
        cells = grid.whole().cells.filter(pl.col("line") > line)
        tally.held = cells.select(count_figures([_letter(grid.file, letters, "area")]).sum()).item()
        plots = _plots(cells, letters, marks, problems)
        years = _years(cells, letters, problems)
        problems.stop_if_any()
    except InputError as error:
        raise UnreadableTableError(error.problems, PLOTS) from None
    plots = _usable(plots, years, problems, tally)
    points = _placed(plots, _without_gaps(years.join(plots, on="line", how="semi"), problems), mapping, problems)
    table = SOURCES[spells.TABLE]
    points = points.with_columns(country=pl.lit(country), last_year="year", file=pl.lit(grid.file))
    rows = table.conform(points.with_columns(pl.lit(None).alias(name) for name in table.names if name not in points))
    tally.carry(plots)
    return Reading(grid.file, PLOTS, {table.name: spells.as_spells([rows])}, tuple(problems.warnings), tally)


def _letter(file: str, letters: Mapping[str, str], header: str) -> str:
    if header not in letters:
        raise InputError(f"{file}: it has no column '{header}'. Use LU_Timeseries_per_plot.csv as it was exported.")
    return letters[header]


def _answer(letter: str | None) -> pl.Expr:
    if letter is None:
        return pl.lit(None, pl.String)
    return pl.when(~pl.col(letter).str.to_lowercase().is_in(_NO_ANSWER)).then(letter)


def _plots(cells: pl.DataFrame, letters: Mapping[str, str], marks: Marks, problems: Problems) -> pl.DataFrame:
    places = {
        name: _answer(next((letter for header, letter in letters.items() if re.match(start, header)), None))
        for name, (start, _) in _PLACES.items()
    }
    problems.headers |= {"point": "id", "area_ha": "area"}
    plots = cells.select("line", point=_letter(problems.file, letters, "id"), area_ha=letters["area"], **places)
    plots = read_numbers(plots, ["area_ha"], marks, problems)
    problems.refuse(plots.filter(pl.col("point").is_null()), "point", "stands where the plot's name is needed.")
    problems.refuse(plots.filter(~pl.col("point").is_first_distinct()), "point", "is given twice. Keep one row.")
    problems.refuse(plots.filter(~pl.col("area_ha").is_between(0, 1e9)), "area_ha", "is not an area in hectares.")
    return plots.with_columns(pl.col("area_ha").round(4))


def _years(cells: pl.DataFrame, letters: Mapping[str, str], problems: Problems) -> pl.DataFrame:
    """Each plot's `class` and `subdivision` in every year; null where it was not answered."""
    years = pl.concat(
        cells.select(
            "line",
            year=pl.lit(int(found[1]), pl.Int32),
            category=_answer(letter),
            subdivision=_answer(letters.get(f"ipcc_{found[1]}_subdivision")),
        )
        for header, letter in letters.items()
        if (found := _CATEGORY.fullmatch(header))
    )
    years = years.with_columns(pl.col("category").str.to_uppercase().replace_strict(_USES, default=None).alias("class"))
    unknown = years.filter(pl.col("category").is_not_null(), pl.col("class").is_null())
    problems.refuse(unknown.sort("line", "year"), "category", "is none of the letters F, C, G, W, S and O.")
    return years.sort("line", "year")


def _usable(plots: pl.DataFrame, years: pl.DataFrame, problems: Problems, tally: Tally) -> pl.DataFrame:
    without_area = plots.filter(pl.col("area_ha").is_null())
    problems.caution(without_area, "point", "has no area, so it stands for no land and is left out.")
    plots = plots.drop_nulls("area_ha")
    unclassed = plots.join(years.drop_nulls("class"), on="line", how="anti", maintain_order="left")
    lost = f"has no land use in any year. The {unclassed['area_ha'].sum():,.0f} ha of such plots are left out."
    problems.caution(unclassed, "point", lost)
    tally.set_aside(unclassed, "left_out", "a plot with no land use in any year", warned=True)
    return plots.join(unclassed, on="line", how="anti")


def _without_gaps(years: pl.DataFrame, problems: Problems) -> pl.DataFrame:
    """As with the cells of a map, a plot keeps the use that it was last seen in."""
    years = years.filter(pl.col("class").is_not_null().any().over("year")).sort("line", "year")
    gaps = years.filter(pl.col("class").is_null())
    if gaps.is_empty():
        return years
    problems.warnings.append(
        f"{problems.file} line {gaps['line'][0]}: {gaps['line'].n_unique():,} plot(s) have no land use in some years. "
        "Each keeps the use that it was last seen in, or else takes the use that it is first seen in."
    )
    seen = pl.when(pl.col("class").is_not_null()).then(pl.int_range(pl.len()))
    years = years.with_columns(seen=seen).with_columns(pl.col("seen").forward_fill().backward_fill().over("line"))
    return years.with_columns(pl.col("class", "subdivision").gather(pl.col("seen")))


def _placed(plots: pl.DataFrame, years: pl.DataFrame, mapping: FileMapping, problems: Problems) -> pl.DataFrame:
    for name, (_, words) in _PLACES.items():
        known = spellings(name, words)
        chosen = {fold(label): known.get(fold(str(word))) for label, word in mapping.values.get(name, {}).items()}
        labels = known | _LABELS[name] | chosen
        read = {label: labels.get(fold(label)) for label in plots[name].drop_nulls().unique().sort()}
        for label in (label for label, word in read.items() if word is None):
            advice = f"is no {name} that we know, so one is assumed. To choose, set {setting(f'values.{name}')}."
            problems.caution(plots.filter(pl.col(name) == label), name, advice)
        plots = plots.with_columns(pl.col(name).replace_strict(read, default=None, return_dtype=pl.String))
    if on_peat := plots.filter(soil=_PEAT).height:
        problems.warnings.append(
            f"{problems.file}: {on_peat:,} plot(s) lie on organic soil, and the file does not say whether it is "
            "drained. It is taken as drained under cropland and settlements only. "
            f"To choose, set {setting('values.soil')}."
        )
    is_drained = pl.col("class").first().over("line").is_in(["cropland", "settlements"])
    peat = pl.when(is_drained).then(pl.lit("organic")).otherwise(pl.lit("organic_undrained"))
    points = years.join(plots.select("line", "point", "area_ha", *_PLACES), on="line", maintain_order="left")
    return points.with_columns(soil=pl.when(soil=_PEAT).then(peat).otherwise("soil"))
