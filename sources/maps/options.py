"""The `[[maps]]` entries of inventory.toml. Importing it loads no data library."""

from typing import Literal, Self

from pydantic import BaseModel, ConfigDict, Field, field_validator, model_validator

from landledger.methods.vocabulary import FIRST_YEAR, LAST_YEAR
from landledger.sources.options import FileMapping


class MapEntry(BaseModel):
    """One layer: the land classes of one date, or the regions, zones, climates or soils."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    path: str | None = Field(
        default=None, description="A GeoTIFF or GeoJSON file under inputs/; * is a wildcard for tiles"
    )
    gives: Literal["class", "region", "zone", "climate", "soil"] = Field(
        default="class", description="What the map shows: class, region, zone, climate or soil"
    )
    year: int | None = Field(
        default=None, ge=FIRST_YEAR, le=LAST_YEAR, description="For classes, the year at whose end the map holds"
    )
    legend: dict[str, str] = Field(
        default={}, description='Code = what it stands for. A key such as "10-19" is a range of codes'
    )
    nodata: tuple[int, ...] = Field(
        default=(), description="Codes that mean no data, such as sea or cloud, beside the one that the file declares"
    )
    band: int | None = Field(default=None, ge=1, description="The band to read, in a file that has several")
    country: str | None = Field(
        default=None, pattern="^[A-Za-z]{3}$", description="Whose land it is, in a project of several countries"
    )
    default: str | None = Field(
        default=None,
        description="The region, zone, climate or soil of land that the map leaves out; without a path, of all land",
    )
    clip: bool = Field(default=False, description="For regions: leave out all land that lies in none of them")
    property: str | None = Field(default=None, description="For GeoJSON, the property that names each polygon")
    crs: str | None = Field(
        default=None, pattern=r"^EPSG:\d{4,6}$", description="The projection of a file that names none: EPSG:32633"
    )
    uncertainty_percent: float | None = Field(
        default=None, ge=0, description="For classes, half the 95 % interval of the mapped areas and changes"
    )

    @field_validator("nodata", mode="before")
    @classmethod
    def _one_or_several(cls, given: object) -> object:
        return (given,) if isinstance(given, int) else given

    @field_validator("country")
    @classmethod
    def _in_capitals(cls, given: str | None) -> str | None:
        return given and given.upper()

    @model_validator(mode="after")
    def _fits_what_it_gives(self) -> Self:
        of_classes = self.gives == "class"
        faults = {
            "an entry needs a `path`": self.path is None and (of_classes or self.default is None or self.clip),
            f"the map '{self.path}' gives classes, so it needs a `year`": of_classes and self.year is None,
            f"a {self.gives} holds for all years, so remove `year`": not of_classes and self.year is not None,
            "`default` is for a region, zone, climate or soil": of_classes and self.default is not None,
            "`clip` is for a map of regions without a `default`": self.clip
            and (self.gives != "region" or self.default),
            "`uncertainty_percent` is for a map of classes": not of_classes and self.uncertainty_percent is not None,
        }
        for fault in (fault for fault, found in faults.items() if found):
            raise ValueError(fault)
        return self

    def matches(self, name: str) -> bool:
        """Whether this entry is for the file at a path such as `inputs/maps/cover.tif`."""
        return self.path is not None and FileMapping(path=self.path).matches(name)

    def column(self) -> str:
        """The name of this layer among those of one country."""
        return f"class {self.year}" if self.gives == "class" else self.gives
