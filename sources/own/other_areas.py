"""Notices burned, disturbed or harvested areas that would pass for the land itself, whose columns they share."""

from pathlib import PurePosixPath

from landledger.methods.errors import InputError
from landledger.sources.cells.problems import Problems, quoted, setting
from landledger.sources.cells.spelling import fold
from landledger.sources.own.layout import Layout
from landledger.sources.own.tables import TABLES

_OF_EVENTS = ("cause", "causa", "agent", "driver", "disturb", "perturb", "damage", "degat", "fire", "incendi")
"""Beginnings of words in a header that land, which merely lies there, has no use for."""
_ADVICE = (
    "If it holds burned, disturbed or harvested areas, head them burned_ha, disturbed_ha or harvested_ha. "
    f"If it is the land, name its table with {setting('table')}."
)


def doubt_land_areas(layout: Layout, problems: Problems) -> None:
    """For a table that was taken for land areas by its columns alone."""
    for header in layout.unread.values():
        if _begins_with(header, _OF_EVENTS):
            raise InputError(
                f"{problems.file} line {layout.line}: this looks like a table of land areas, but those have no "
                f"column {quoted(header)}. {_ADVICE}"
            )
    name = PurePosixPath(problems.file.replace("[", "/")).stem
    if any(
        table.column_for("area_ha") and "class" in table.required and _begins_with(name, table.hints)
        for table in TABLES
    ):
        problems.warnings.append(
            f"{problems.file} is read as land areas, though its name suggests otherwise. {_ADVICE}"
        )


def _begins_with(text: str, beginnings: tuple[str, ...]) -> bool:
    return any(word.startswith(beginnings) for word in fold(text).split("_"))
