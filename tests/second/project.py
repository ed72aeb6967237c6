"""What the second implementation is told about one country. It reads no input files."""

from dataclasses import dataclass, field
from typing import NamedTuple

ABOVE, BELOW, DEAD_WOOD, LITTER = "above_ground", "below_ground", "dead_wood", "litter"
MINERAL_SOIL, ORGANIC_SOIL = "mineral_soil", "organic_soil"


class Part(NamedTuple):
    """A pool of the trees and shrubs, of the grass and crops, or of the dead matter."""

    pool: str
    layer: str


TREES = SHOOTS, ROOTS = Part(ABOVE, "trees"), Part(BELOW, "trees")
HERBS = Part(ABOVE, "herbs"), Part(BELOW, "herbs")
DEAD_MATTER = Part(DEAD_WOOD, "dead"), Part(LITTER, "dead")
PARTS = (*TREES, *HERBS, *DEAD_MATTER)


@dataclass(frozen=True)
class LandClass:
    name: str
    use: str
    system: str = ""
    management: str = ""
    input: str = ""
    kind: str = ""
    managed: bool = True


@dataclass(frozen=True)
class Stratum:
    zone: str
    climate: str
    soil: str
    region: str = ""


@dataclass(frozen=True)
class Change:
    """Land that changes class in one year. `point` names the sample point, if the land is tracked."""

    year: int
    stratum: Stratum
    old: LandClass
    new: LandClass
    area: float
    point: str = ""
    inferred: bool = False


@dataclass(frozen=True)
class Opening:
    """Land at the end of the opening year."""

    stratum: Stratum
    land_class: LandClass
    area: float
    point: str = ""


@dataclass(frozen=True)
class Event:
    """What befalls a class in one year.

    `what` is roundwood, fuelwood or fuelwood_parts, in m3 over bark; or fire, storm or replanting, in hectares.
    """

    year: int
    what: str
    land_class: LandClass
    amount: float


@dataclass(frozen=True)
class OwnFactor:
    """`only` limits it to a class, region, zone, climate or soil. A rate's value may be given by year."""

    name: str
    value: float | dict[int, float]
    only: dict = field(default_factory=dict)


@dataclass
class Project:
    opening_year: int
    last_year: int
    opening: list[Opening]
    changes: list[Change] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)
    factors: list[OwnFactor] = field(default_factory=list)
    # (class's name, variable) -> {year: value per hectare}
    measured: dict[tuple[str, str], dict[int, float]] = field(default_factory=dict)
    # (stratum, year) -> {class: area}, where the changes are inferred from areas
    surveyed: dict[tuple[Stratum, int], dict[LandClass, float]] = field(default_factory=dict)
    edition: str = "2006"
    stock_difference: bool = False
    forest_setting: str = "auto"
    history: str = "none"
    first_year: int = 0
    period: int = 20
    country: str = "XAA"
    continent: str = ""
