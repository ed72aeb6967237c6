"""The rows of the reporting tables that lie outside this inventory. They keep ours in their official places."""

from functools import cache

from landledger.reports.published import category_names

BEFORE_AGRICULTURE = {
    "1": "Energy",
    "1.A": "Fuel combustion",
    "1.A.1": "Energy industries",
    "1.A.2": "Manufacturing industries and construction",
    "1.A.3": "Transport",
    "1.A.4": "Other sectors",
    "1.A.5": "Other",
    "1.B": "Fugitive emissions from fuels",
    "1.B.1": "Solid fuels",
    "1.B.2": "Oil and natural gas",
    "1.C": "CO2 transport and storage",
    "2": "Industrial processes and product use",
    "2.A": "Mineral industry",
    "2.B": "Chemical industry",
    "2.C": "Metal industry",
    "2.D": "Non-energy products from fuels and solvent use",
    "2.E": "Electronics industry",
    "2.F": "Substitutes for ozone-depleting substances",
    "2.G": "Other product manufacture and use",
    "2.H": "Other",
}
_ANIMALS = {
    "1": "Cattle",
    "1.a": "Dairy cattle",
    "1.b": "Non-dairy cattle",
    "2": "Sheep",
    "3": "Swine",
    "4": "Other livestock",
}
LIVESTOCK = {
    "3.A": "Enteric fermentation",
    **{f"3.A.{end}": name for end, name in _ANIMALS.items()},
    "3.B": "Manure management",
    **{f"3.B.{end}": name for end, name in _ANIMALS.items()},
    "3.B.5": "Indirect N2O emissions",
}
_WITHOUT_A_METHOD = {
    "3.C.3.a": "Water depth 50-100 cm",
    "3.C.3.b": "Water depth over 100 cm",
    "3.D.1.b.i": "Manure",
    "3.D.1.b.ii": "Sewage sludge",
    "3.D.1.g": "Other",
    "3.E": "Prescribed burning of savannahs",
    "3.E.1": "Forest land",
    "3.E.2": "Grassland",
    "3.I": "Other carbon-containing fertilizers",
    "3.J": "Other",
    "4.H": "Other",
}
MAIN_CATEGORIES = {"3": [f"3.{letter}" for letter in "ABCDEFGHIJ"], "4": [f"4.{letter}" for letter in "ABCDEFGH"]}


@cache
def line_names() -> dict[str, str]:
    return {**BEFORE_AGRICULTURE, **LIVESTOCK, **_WITHOUT_A_METHOD, **category_names()}
