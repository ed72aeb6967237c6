"""How the first release worded the warnings that read otherwise today.

Its ids were hashes of the text, and users have accepted them. To see whether one still applies, today's text is put
back into the old words. A warning that is reworded or moved needs a line here, and keeps its figures and its weight.
"""

from dataclasses import dataclass

import polars as pl


@dataclass(frozen=True)
class Reworded:
    check: str
    today: str
    """A regular expression for the part of today's text that differs."""
    first: str
    """What stood in its place. `${1}` is the expression's first group."""
    first_check: str | None = None
    """The check that gave the warning then, if it was another."""


REWORDED: tuple[Reworded, ...] = (
    *(
        Reworded("emission_jumps", r"( t, is \w+ from [a-z ]+).*", "${1}" + cause + ".")
        for cause in (
            "",
            ", which has no figure the year before",
            ", whose rates change in steps from one survey period to the next",
        )
    ),
    Reworded("excess_urea", "cut to that nitrogen", "used as it is"),
    Reworded(
        "large_fires",
        r"Closed forest cannot burn so often.*",
        "The default fuel may overstate such fires; give the factor fuel_burned.",
    ),
    Reworded(
        "land_jumps",
        r"in one year\. It was .*",
        "in one year. It was booked as a real conversion, with its soil flux; it may be a break in the statistics.",
    ),
    Reworded(
        "guessed_destinations",
        r"grassland gains all the area that forest loses (\(.*\))",
        "forest lost ${1} is booked to grassland",
    ),
)


def first_wordings(check: str) -> list[tuple[str, pl.Expr]]:
    """Each check and text that a finding may have had. The text is null where a rewording does not fit it."""
    detail = pl.col("detail")
    return [(check, detail)] + [
        (
            change.first_check or check,
            pl.when(detail.str.contains(change.today)).then(detail.str.replace(change.today, change.first)),
        )
        for change in REWORDED
        if change.check == check
    ]
