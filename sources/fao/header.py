"""Recognises a FAOSTAT table by its header, in English, French or Spanish."""

import re
from dataclasses import dataclass

from landledger.methods.errors import InputError
from landledger.sources.cells.spelling import fold

_SUBJECTS = {
    "domain": ("domain", "domaine", "ambito"),
    "area": ("area", "zone", "country", "pays", "pais"),
    "item": ("item", "produit", "producto"),
    "element": ("element", "elemento"),
    "year": ("year", "annee", "ano"),
    "unit": ("unit", "unite", "unidad"),
    "value": ("value", "valeur", "valor"),
    "source": ("source", "fuente"),
    "flag": ("flag", "symbole", "simbolo"),
}
_ROLES = {word: role for role, words in _SUBJECTS.items() for word in words}
_SYSTEMS = ("fao", "m49", "iso3", "iso2", "cpc")
_FILLERS = ("code", "codigo", "de", "del", "du", "d", "l", *_SYSTEMS)
_REMARKS = re.compile(r"not[ea]|.*descrip.*|y\d{4}n|")


@dataclass(frozen=True)
class Header:
    columns: dict[str, int]
    """The position of `area_code`, `item_code`, `year`, `value` and so on."""
    years: dict[int, tuple[int, int | None]]
    """In a wide file, the positions of each year's values and flags."""
    area_system: str
    item_system: str
    has_other_dimensions: bool
    """Such as sex or partner country, which none of our domains has."""


def is_code_list(names: list[str]) -> bool:
    """The lists of areas, items and flags that come in a bulk zip, such as `Area Code, M49 Code, Area`."""
    folded = [fold(name) for name in names]
    if folded in (["flag", "description"], ["flag", "flags"]):
        return True
    return (
        len(folded) in (2, 3)
        and folded[0] == f"{folded[-1]}_code"
        and all("code" in name for name in folded[:-1])
        and (folded[-1] in ("area", "item", "element", "source", "release"))
    )


def understand(file: str, names: list[str]) -> Header | None:
    """None if the table is not FAOSTAT's."""
    columns: dict[str, int] = {}
    systems, others = {"area": "fao", "item": "fao"}, []
    folded = [fold(name) for name in names]
    for position, name in enumerate(folded):
        words = name.split("_")
        subject = [word for word in words if word not in _FILLERS]
        role = _ROLES.get(subject[0]) if len(subject) == 1 else None
        if role is None:
            others.append(name)
        elif not {"code", "codigo"} & set(words):
            columns.setdefault(role, position)
        else:
            system = next((word for word in words if word in _SYSTEMS), "fao")
            if system != "iso2" and (system == "fao" or f"{role}_code" not in columns):
                columns[f"{role}_code"], systems[role] = position, system
    if not ({"element", "element_code"} & set(columns) and "unit" in columns):
        return None
    years = {
        int(name[1:]): (position, folded.index(f"{name}f") if f"{name}f" in folded else None)
        for position, name in enumerate(folded)
        if re.fullmatch(r"y\d{4}", name)
    }
    others = [name for name in others if not _REMARKS.fullmatch(name) and not re.fullmatch(r"y\d{4}f?", name)]
    needed = ["area_code", "item_code", "element_code", *([] if years else ["year", "value"])]
    if "year_code" in columns:
        columns.setdefault("year", columns["year_code"])
    is_other = any(re.search("code|codigo", name) for name in others)
    if (absent := [name.replace("_", " ") for name in needed if name not in columns]) and not is_other:
        raise InputError(
            f"{file}: it looks like a FAOSTAT table, but has no column for {', '.join(absent)}. "
            "Use FAO's bulk file, or export from the portal again with codes shown."
        )
    return Header(columns, years, systems["area"], systems["item"], is_other)
