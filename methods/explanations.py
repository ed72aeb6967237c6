"""Words the reason for a notation key for a reviewer, who needs the fact and not the advice to the compiler."""

import polars as pl

_IN_FULL = {
    r"^Add \w+ to `appendices`.*": "The edition in use has this method only in an appendix, which was not applied",
    r"^Not in the (\w+) edition proper.*": "The ${1} edition has this method in an appendix, which was not applied",
    r"^None are given for this year, or .*": "No data on wood products were available for this year, or none were used",
    r"^Soils are not known.*": "The area of organic soil is not known",
    r"^The guidance has no default;.*": "The guidance has no default, and no national value was available",
    r"^The edition has no default for this gas here.*": (
        "The guidance has no default for this gas on this land, and no national value was available"
    ),
    r"^FAO's inland waters.*": "The only source, FAO's area of inland waters, shows no conversions",
    r"^Grazing animals belong.*": "Grazing animals belong to the livestock inventory, and are not in these tables",
    r"^No crop has both.*": "No data on both the area and the production of a crop were available for this year",
    r"^No (.+) (?:is|are) given( for this year)?": "No data on ${1} were available${2}",
}
_ADVICE = r"(?i)[;,.:] (?:or |and )?(?:add|give|set|write|put|use|see|run|name) .*"


def for_a_reviewer(reason: pl.Expr) -> pl.Expr:
    for pattern, wording in _IN_FULL.items():
        reason = reason.str.replace(pattern, wording)
    return reason.str.replace(_ADVICE, "").str.replace_all("`", "", literal=True) + "."
