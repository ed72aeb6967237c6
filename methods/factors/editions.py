"""Where the editions' equations differ. All else that differs is in their factor tables."""

from dataclasses import dataclass

NAMES = ("1996", "2003", "2006", "2019")
_LENDERS = {"1996": ("2003", "2006"), "2003": ("2006",), "2006": (), "2019": ("2006",)}
_PART_OF = {
    "wood_products": ("2006", "2019"),
    "drained_forest": ("2006", "2019"),
    "wetlands": ("2019",),
    "settlements": ("1996", "2006", "2019"),
}


@dataclass(frozen=True)
class Edition:
    name: str
    appendices: tuple[str, ...] = ()
    wetlands_supplement: bool = False

    @property
    def has_supplement(self) -> bool:
        """Whether the 2013 Wetlands Supplement applies. It is part of 2019, and may be paired with 2006."""
        return self.name == "2019" or (self.name == "2006" and self.wetlands_supplement)

    @property
    def lenders(self) -> tuple[str, ...]:
        """The editions whose factors stand in where it has none, the nearest first."""
        return _LENDERS[self.name]

    def includes(self, subject: str) -> bool:
        """Whether a subject is in the edition proper, or in an appendix that the project has switched on."""
        return self.name in _PART_OF[subject] or subject in self.appendices

    @property
    def is_before_2006(self) -> bool:
        """These expand wood by density and a BEF, charge no roots to harvest, and net off volatilised nitrogen."""
        return self.name in ("1996", "2003")

    @property
    def pools(self) -> tuple[str, ...]:
        """The pools of vegetation that it counts."""
        return ("above_ground",) if self.name == "1996" else ("above_ground", "below_ground", "dead_wood", "litter")

    @property
    def not_gained_by_new_forest(self) -> tuple[str, ...]:
        """At Tier 1 of 2003, the litter of land converted to forest does not change (section 3.2.2.2)."""
        return ("litter",) if self.name == "2003" else ()
