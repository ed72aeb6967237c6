"""Reads what the lines around a table say of its units. That is applied or refused, and never passed over."""

from dataclasses import dataclass

from landledger.sources.cells import units
from landledger.sources.cells.problems import Problems, quoted, setting
from landledger.sources.own.title_words import has_multiple, pieces_of, stated_in


@dataclass(frozen=True)
class Title:
    above: list[str]
    """The cells above the header, and the name of the sheet."""
    remarks: list[str]
    """The lines of text among the rows and under them."""


def _refuse_unknown(said: str, problems: Problems) -> None:
    problems.errors.append(
        f"{problems.file}: {quoted(said)} is no unit of a known size for these figures. Write a unit such as "
        f"`1000 ha`, `t` or `m3`, or give its size, as in `100 kg` or `50 kg bags`: in the header, "
        f"or with {setting('units')}."
    )


def unit_of_title(title: Title, wanted: str | None, problems: Problems) -> str | None:
    """The unit for figures that have none, such as `(1000 ha)` or `en hectares`."""
    is_fixed = wanted is not None
    wanted = wanted or ("m3" if stated_in(title.above, "m3").found and not stated_in(title.above, "t").found else "t")
    stated, remarked = stated_in(title.above, wanted), stated_in(title.remarks, wanted)
    found = stated.found or ([] if stated.multiples else remarked.found)
    multiples = stated.multiples or remarked.multiples
    unknown = stated.unknown or ([] if stated.found else remarked.unknown)
    if unknown := unknown or (_unfit(title, found, wanted) if is_fixed else []):
        _refuse_unknown(unknown[0], problems)
        return None
    sizes = {units.parse(text) for text in found}
    if not multiples and len(sizes) < 2:
        return found[0] if found and units.scale(found[0], wanted, True) else None
    if len(multiples) == 1 and len(sizes) < 2 and (found or wanted == "ratio"):
        joined = " ".join([multiples[0].removesuffix("s") if "0" in multiples[0] else multiples[0], *found[:1]])
        if units.scale(joined, wanted, True) and not any(map(has_multiple, found)):
            return joined
    said = " and ".join(f"'{text}'" for text in dict.fromkeys([*multiples, *found]))
    problems.errors.append(
        f"{problems.file}: its title says {said}, which leaves the unit of its figures unclear. "
        f"Name the unit in the header, as in `area (1000 ha)`, or set {setting('units')}."
    )
    return None


def _unfit(title: Title, found: list[str], wanted: str) -> list[str]:
    """The title's units that cannot be converted: `K tonnes` of a harvest, or `tonnes` of a volume."""
    if found:
        plain = (text for text in found if units.scale(text, f"{wanted}_product", True) is None)
        unfit = [text for text in plain if units.scale(text, wanted, True) is None]
        return unfit if len(unfit) == len(found) else []
    if other := {"m3": "t", "t": "m3"}.get(wanted):
        stated = stated_in(title.above, other)
        return [*stated.found, *stated.unknown]
    return []


def refuse_unread_in_header(header: str, unit: str | None, wanted: str | None, problems: Problems) -> None:
    """A mapping may give a column any header. Only the `unit` that ends it has been read."""
    stated = stated_in([header], unit or wanted or "t", is_marked=unit is not None)
    if stated.unknown or (stated.multiples and unit is None):
        _refuse_unknown(header, problems)


def refuse_other_scale(title: Title, given: list[str], wanted: str | None, problems: Problems) -> None:
    """The title says `thousands`, `1000 ha` or `quintals`, and the columns' own units do not."""
    for unit in given:
        said = stated_in(title.above, unit if units.parse(unit) else wanted or "t", is_marked=True)
        multiples = said.multiples + stated_in(title.remarks, unit).multiples
        is_plain = (parsed := units.parse(unit)) is not None and parsed.size == 1
        scales = [units.scale(text, unit, True) for text in said.found]
        other = said.found[0] if len(given) == 1 and said.found and not {None, 1} & set(scales) else None
        unread = [*multiples, *(said.unknown if len(given) == 1 and 1 not in scales else [])]
        if stated := other or (unread[0] if unread and is_plain else None):
            problems.errors.append(
                f"{problems.file}: its title says '{stated}', but its figures are marked '{unit}'. "
                f"Make them agree, or set {setting('units')}."
            )


def refuse_for_measure(title: Title, name: str, usual: list[str], problems: Problems) -> None:
    """A column without a unit is read in the first of the table's `usual` units, and the title names another."""
    for text in stated_in([*title.above, *title.remarks], usual[0]).found:
        if all(units.scale(text, unit, True) != 1 for unit in usual):
            problems.errors.append(
                f"{problems.file}: its title says '{text}', but {name} has no unit, and would be read as {usual[0]}. "
                f"Name the unit in the header, or set {setting('units')}."
            )


def refuse_other_quantity(title: Title, given: list[str], *, over_periods: bool, problems: Problems) -> None:
    """The title says `t N` of figures in `t`, or `ha/yr` of changes over whole periods."""
    plain = [unit for text in given if (unit := units.parse(text))]
    is_product = bool(plain) and all(unit.dimensions == ("mass",) and not unit.substances[0] for unit in plain)
    for piece, _ in pieces_of(title.above[:-1]):
        if (unit := units.parse(piece)) and (
            (is_product and unit.substances[:1] in (("N",), ("nutrient",)))
            or (over_periods and unit.dimensions == ("area", "time"))
        ):
            problems.errors.append(
                f"{problems.file}: its title says '{piece}', but its figures are not marked so. "
                f"Make them agree, or set {setting('units')}."
            )
