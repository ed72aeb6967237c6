"""Gives each entry of [[maps]] its files, and reads the maps of each country together."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from importlib import util
from pathlib import Path

from landledger.methods.errors import InputError
from landledger.sources.files import InputFile
from landledger.sources.maps import formats, limits
from landledger.sources.maps.census import Census, LayerFiles, kept_or_counted
from landledger.sources.maps.legends import about, names_beside
from landledger.sources.maps.options import MapEntry
from landledger.sources.maps.readings import as_readings, described
from landledger.sources.options import ReadingOptions
from landledger.sources.passing_over import passed_over
from landledger.sources.reading import Reading

_NO_LIBRARY = "Reading maps needs the library rasterio. Install it with: pip install 'landledger[maps]'"


@dataclass(frozen=True)
class Maps:
    """What a project says of its maps."""

    entries: Sequence[MapEntry] = ()
    work_folder: Path | None = None
    """Where counts are kept from one run to the next; with None, the maps are always counted."""
    progress: Callable[[str], None] = lambda _: None


@dataclass
class ReadMaps:
    readings: list[Reading] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    taken: set[str] = field(default_factory=set)
    """The files that are maps or belong to one, and so are no tables."""


def read_maps(files: Sequence[InputFile], maps: Maps, options: ReadingOptions, countries: Sequence[str]) -> ReadMaps:
    """`countries` are those that the settings name, if any."""
    files = [file for file in files if not file.downloaded]
    found, own = _sort_out(files, maps.entries, options)
    try:
        layers = [_layer(entry, own, files) for entry in maps.entries]
        of_countries = _by_country(layers, countries)
    except InputError as error:
        found.problems += error.problems
        of_countries = {}
    for country, stacked in of_countries.items():
        try:
            found.readings += _read_country(country, stacked, maps)
        except InputError as error:
            found.problems += error.problems
    read = {reading.file for reading in found.readings}
    for file in (file for file in own if file.name not in read):
        entry = next(entry for entry in maps.entries if entry.matches(file.name))
        found.readings.append(Reading(file.name, "not read" if found.problems else f"part of the {described(entry)}"))
    return found


def _sort_out(
    files: Sequence[InputFile], entries: Sequence[MapEntry], options: ReadingOptions
) -> tuple[ReadMaps, list[InputFile]]:
    """The files that entries name. What lies beside a map is passed over, and a map without an entry is an error."""
    found, named = ReadMaps(), []
    beside = {name for file in files if formats.is_geotiff(file) for name in formats.companion_names(file.name)}
    for file in files:
        if any(mapping.skip and not mapping.sheet for mapping in options.mappings(file.name)):
            continue
        if file.name.lower() in beside:
            found.readings.append(passed_over(file.name, "notes of a GIS on a map"))
        elif any(entry.matches(file.name) for entry in entries):
            named.append(file)
        # GeoJSON can also hold a table, so it is taken for a map only in a project that has maps.
        elif formats.is_geotiff(file) or (entries and not options.mappings(file.name) and formats.is_of_polygons(file)):
            found.readings.append(Reading(file.name, "not read"))
            found.problems.append(_without_entry(file))
        else:
            continue
        found.taken.add(file.name)
    return found, named


def _without_entry(file: InputFile) -> str:
    of_classes = ['gives = "class"', "year = 2020", 'legend = { 1 = "forest", 2 = "cropland" }']
    keys = [
        f'path = "{file.name.removeprefix("inputs/")}"',
        *(of_classes if formats.is_geotiff(file) else ['gives = "region"']),
    ]
    advice = f"{file.name}: this is a map. Move it out of inputs/, or say in inventory.toml what it shows, as in:"
    return "\n  ".join([advice, "[[maps]]", *keys])


def _layer(entry: MapEntry, named: Sequence[InputFile], files: Sequence[InputFile]) -> LayerFiles:
    own = sorted((file for file in named if entry.matches(file.name)), key=lambda file: file.name)
    if entry.path and not own:
        raise InputError(f"{about(entry)}: this path fits no file in inputs/.")
    may_be_polygons = entry.gives != "class" and not any(map(formats.is_geotiff, own))
    for file in own:
        if not (formats.is_geotiff(file) or (may_be_polygons and formats.is_json(file))):
            raise InputError(
                f"{file.name}: this is not a GeoTIFF file. Maps are read from GeoTIFF only, and regions, zones, "
                "climates and soils also from GeoJSON. Export it so from a GIS, and do not zip it."
            )
    notes = {f"{file.name}.aux.xml".lower() for file in own}
    names: dict[int, str] = {}
    for file in (file for file in files if file.name.lower() in notes):
        names |= names_beside(file.data, entry.band or 1)
    return LayerFiles(entry, own, names)


def _by_country(layers: Sequence[LayerFiles], countries: Sequence[str]) -> dict[str, list[LayerFiles]]:
    """Each country's dates in order, then its other layers. One of those that names no country serves all."""
    stacks: dict[str, list[LayerFiles]] = {}
    for layer in sorted(
        (layer for layer in layers if layer.entry.gives == "class"), key=lambda one: one.entry.year or 0
    ):
        country = layer.entry.country or (countries[0] if len(countries) == 1 else None)
        if country is None:
            raise InputError(
                f'{about(layer.entry)}: this entry does not say whose land it is. Add `country = "XAA"` to it, '
                "or name one country under `countries`."
            )
        stacks.setdefault(country, []).append(layer)
    for layer in (layer for layer in layers if layer.entry.gives != "class"):
        served = [stack for country, stack in stacks.items() if layer.entry.country in (None, country)]
        if not served:
            raise InputError(f"{about(layer.entry)}: there is no map of classes for this layer. Add one, or remove it.")
        for stack in served:
            stack.append(layer)
    for country, stack in stacks.items():
        _refuse_repeats(country, stack)
    return stacks


def _refuse_repeats(country: str, layers: Sequence[LayerFiles]) -> None:
    column, times = Counter(layer.entry.column() for layer in layers).most_common(1)[0]
    if times > 1:
        raise InputError(
            f"inventory.toml: two entries of [[maps]] both give '{column}' for {country}. "
            "Keep one; tiles go in one entry, with a * in its path."
        )
    dates = [layer for layer in layers if layer.entry.gives == "class"]
    if len(dates) > limits.DATES:
        raise InputError(
            f"inventory.toml: {country} has {len(dates)} maps of classes, and the limit is {limits.DATES}."
        )
    uses = Counter((file.name, layer.entry.band or 1) for layer in dates for file in layer.files)
    if twice := [name for (name, _), times in uses.items() if times > 1]:
        raise InputError(f"inventory.toml: entries of [[maps]] for two years both fit {twice[0]}. Correct their paths.")


def _read_country(country: str, stacked: Sequence[LayerFiles], maps: Maps) -> list[Reading]:
    layers = [layer for layer in stacked if layer.files]
    if util.find_spec("rasterio") is None:
        raise InputError(_NO_LIBRARY)
    census = kept_or_counted(maps.work_folder, country, layers, partial(_count, country, layers, maps.progress))
    return as_readings(country, census, layers, [layer.entry for layer in stacked])


def _count(country: str, layers: Sequence[LayerFiles], progress: Callable[[str], None]) -> Census:
    from landledger.sources.maps.counting import count  # rasterio is an extra, and slow to import.

    return count(layers, lambda percent: progress(f"Counting the maps of {country}" + f": {percent} %" * (percent > 0)))
