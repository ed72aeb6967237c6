"""The `[sources]` section of inventory.toml. Importing it loads no data library."""

from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from landledger.sources.files import DOWNLOADS

DataSet = Literal["RL", "LC", "RFN", "RFB", "FO", "QCL", "GV", "GI", "FRA"]
DATA_SETS: dict[DataSet, tuple[str, str]] = {
    "RL": ("FAOSTAT Land Use", "source_land_use"),
    "LC": ("FAOSTAT Land Cover", "source_land_cover"),
    "RFN": ("FAOSTAT Fertilizers by Nutrient", "source_fertiliser_nutrients"),
    "RFB": ("FAOSTAT Fertilizers by Product", "source_fertiliser_products"),
    "FO": ("FAOSTAT Forestry Production and Trade", "source_forestry"),
    "QCL": ("FAOSTAT Crops and Livestock Products", "source_crops"),
    "GV": ("FAOSTAT Drained Organic Soils", "source_drained_soils"),
    "GI": ("FAOSTAT Fires", "source_burned_areas"),
    "FRA": ("FAO Forest Resources Assessment", "source_fra_areas"),
}
"""Each data set's title, and the table that it has to fill."""
DISPENSABLE = ("GV", "GI")
"""A run goes on without these, with a warning, if they cannot be fetched."""


def copy_of(project: Path, code: str) -> Path:
    return project / DOWNLOADS / f"{code}.zip"


class DownloadOptions(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    download: bool = Field(default=False, description="true: fetch FAO's bulk files before each refresh")
    data_sets: tuple[DataSet, ...] = Field(
        default=("RL", "LC", "RFN", "RFB", "FO", "QCL", "FRA"),
        description="FAOSTAT's domain codes, and FRA for the forest assessment. `init` adds GV (peat) and GI (fires)",
    )
    faostat_index: str = Field(
        default="https://bulks-faostat.fao.org/production/datasets_E.json",
        pattern=r"^https?://",
        description="Address of the index that lists FAOSTAT's bulk files",
    )
    fra_address: str = Field(
        default="https://fra-data.fao.org/api/file/bulk-download?assessmentName=fra&cycleName=2025&countryIso=WO",
        pattern=r"^https?://",
        description="Address of the Forest Resources Assessment's bulk zip",
    )
    timeout_seconds: float = Field(default=60, gt=0, description="Longest wait for a server to answer or go on")
    deadline_seconds: float = Field(default=1800, gt=0, description="Longest time for one attempt at one file")
    retries: int = Field(default=3, ge=0, le=10, description="Further attempts at a download that fails")
    backoff_seconds: float = Field(default=2, ge=0, description="Wait before the first of them; it then doubles")
    max_megabytes: float = Field(default=500, gt=0, description="Largest download to accept")
    max_age_days: float = Field(
        default=7,
        ge=0,
        description="Fetch a file in full after this long, even if the server calls it unchanged",
    )

    def copies(self, project: Path) -> list[Path]:
        """The downloaded files that a run reads."""
        paths = [copy_of(project, code) for code in sorted(set(self.data_sets))]
        return [path for path in paths if self.download and path.is_file()]
