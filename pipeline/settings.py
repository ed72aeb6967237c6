"""`inventory.toml`: every setting, its default and its meaning."""

import json
import re
import tomllib
from difflib import get_close_matches
from pathlib import Path
from typing import Annotated, Any, Literal, Self, get_args
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator, model_validator

from landledger.methods.errors import InputError
from landledger.methods.vocabulary import FIRST_YEAR, LAST_YEAR
from landledger.sources.download_options import DownloadOptions
from landledger.sources.maps.options import MapEntry
from landledger.sources.options import ReadingOptions
from landledger.warehouse.disk import disk_errors, write_whole

FILE_NAME = "inventory.toml"
Year = Annotated[int, Field(ge=FIRST_YEAR, le=LAST_YEAR, strict=True)]


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Inventory(Section):
    countries: tuple[str, ...] | Literal["all"] = Field(
        "all", description='ISO 3166 alpha-3 codes, or "all". XAA to XZZ are free for your own territories'
    )
    first_year: Year = Field(1990, description="First year to publish")
    last_year: Year | None = Field(
        None, description="Last year to publish; by default the last with a forest area, else of any input"
    )
    gwp: Literal["SAR", "AR4", "AR5", "AR6"] = Field("AR5", description="Warming potentials: SAR, AR4, AR5 or AR6")
    language: Literal["en", "fr", "es"] = Field(
        "en", description="Language of messages and reports: en, fr or es. LANDLEDGER_LANGUAGE goes before it"
    )

    @property
    def chosen(self) -> tuple[str, ...]:
        """Empty for all."""
        return () if self.countries == "all" else self.countries

    @field_validator("countries", mode="before")
    @classmethod
    def _codes(cls, given: object) -> object:
        if given in ("all", ["all"]):
            return "all"
        codes = [given] if isinstance(given, str) else given
        if not isinstance(codes, list | tuple) or not codes:
            raise ValueError('write a list of codes, such as ["CMR"], or "all"')
        if bad := [code for code in codes if not re.fullmatch("[A-Za-z]{3}", str(code))]:
            raise ValueError(f"{bad[0]!r} is not an ISO 3166 alpha-3 code, such as CMR")
        return tuple(sorted({code.upper() for code in codes}))

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.last_year is not None and self.last_year < self.first_year:
            raise ValueError("last_year is before first_year")
        return self


class Method(Section):
    edition: Literal["1996", "2003", "2006", "2019"] = Field(
        "2006", description='"1996", "2003", "2006", or "2019", which includes the 2013 Wetlands Supplement'
    )
    forest: Literal["auto", "gain_loss", "stock_difference"] = Field(
        "auto",
        description="gain_loss, stock_difference, or auto: the latter where stocks have two dates or more",
    )
    wood_products: Literal["production", "stock_change", "atmospheric_flow", "none"] = Field(
        "production", description="Approach in the totals: production, stock_change, atmospheric_flow or none"
    )
    appendices: tuple[Literal["wood_products", "drained_forest", "wetlands", "settlements"], ...] = Field(
        (),
        description="Optional methods of an edition to switch on: wood_products, drained_forest, wetlands, settlements",
    )
    wetlands_supplement: bool = Field(
        False, description="true: pair the 2006 edition with the 2013 Wetlands Supplement, as the Paris rules encourage"
    )

    @model_validator(mode="after")
    def _supplements_2006(self) -> Self:
        if self.wetlands_supplement and self.edition not in ("2006", "2019"):
            raise ValueError(f"wetlands_supplement goes with the 2006 edition, not {self.edition}")
        return self

    @field_validator("edition", mode="before")
    @classmethod
    def _as_text(cls, given: object) -> str:
        return str(given)


class Land(Section):
    transition_years: int = Field(20, ge=1, le=100, description="Years that converted land stays converted")
    history: Literal["backcast", "none"] = Field(
        "backcast", description="Conversions before the data begin: backcast the earliest rates, or none"
    )
    reconcile: bool = Field(True, description="false: FAO areas that do not add up block the run")
    mend_breaks: bool = Field(True, description="false: sudden jumps in FAO's cropland are booked as conversions")
    tolerance_ha: float = Field(1.0, ge=0, description="Rounding absorbed in national tables, in hectares")
    tolerance_percent: float = Field(
        0.001, ge=0, le=1, description="The same in percent of the country; the larger of the two applies"
    )


class Uncertainty(Section):
    draws: int = Field(0, ge=0, le=100_000, description="Above 0: Monte Carlo too, with this many draws")
    seed: int = Field(1, description="The same seed gives the same draws")
    independent_rows: bool = Field(False, description="true: the rows and regions of a table have independent errors")


class Reporting(Section):
    flexibility: bool = Field(
        False, description="true: a developing country that uses the reporting rules' flexibility"
    )
    submission_year: Year | None = Field(None, description="Year of the next submission, which sets the years required")
    ndc_base_year: Year | None = Field(None, description="With flexibility, the NDC's base year, which is required")

    @property
    def threshold(self) -> float:
        """The share of all emissions and removals that key categories make up."""
        return 0.85 if self.flexibility else 0.95


class Accepted(Section):
    id: str = Field(description="The id that a warning is shown with")
    reason: str = Field(pattern=r"\S", description="Why it needs no action")


class Operations(Section):
    nightly_at: str = Field("02:00", pattern=r"^([01]\d|2[0-3]):[0-5]\d$", description="Time of the nightly refresh")
    timezone: str = Field("UTC", description="Its time zone, such as Africa/Douala")
    retries: int = Field(2, ge=0, le=10, description="Times that the daemon retries a step which could not write")
    publish_edits: bool = Field(
        True, description="false: the sensors make and check a draft, and leave publishing to the night or to you"
    )
    keep_logs_days: int = Field(90, ge=1, le=36_500, description="Days for which Dagster's UI keeps a run and its logs")
    recalculation_warning_percent: float = Field(
        5.0, ge=0, description="Warn when a country's published year moves by more than this share"
    )
    on_failure_command: tuple[str, ...] = Field((), description="Program and arguments to run when a refresh fails")
    on_failure_webhook: str | None = Field(
        None, pattern=r"^https?://", description="Address to which a failure is posted as JSON"
    )

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, given: str) -> str:
        try:
            ZoneInfo(given)
        except (ZoneInfoNotFoundError, ValueError, OSError):
            raise ValueError("not a time zone; write one such as UTC or Africa/Douala") from None
        return given


class Settings(Section):
    inventory: Inventory = Field(default_factory=Inventory.model_construct)
    method: Method = Field(default_factory=Method.model_construct)
    land: Land = Field(default_factory=Land.model_construct)
    uncertainty: Uncertainty = Field(default_factory=Uncertainty.model_construct)
    reporting: Reporting = Field(default_factory=Reporting.model_construct)
    sources: DownloadOptions = Field(default_factory=DownloadOptions.model_construct)
    reading: ReadingOptions = Field(default_factory=ReadingOptions.model_construct)
    maps: tuple[MapEntry, ...] = Field(default=(), description="Land-cover maps, and the layers that place their land")
    operations: Operations = Field(default_factory=Operations.model_construct)
    accepted: tuple[Accepted, ...] = Field(default=(), description="Warnings that `landledger accept` has accepted")

    def recorded(self) -> dict[str, Any]:
        """What a version keeps. Addresses and commands are left out: they can hold secrets.

        They move no figure, and nor does the language.
        """
        return self.model_dump(mode="json", exclude={"sources": True, "operations": True, "inventory": {"language"}})


def commented_settings(chosen: dict[str, str]) -> str:
    """A settings file that shows every default as a comment. `chosen` values, in TOML, are set."""
    lines = []
    for section, defaults in Settings().model_dump(mode="json", exclude={"accepted", "maps"}).items():
        lines.append(f"\n[{section}]")
        for name, field in type(getattr(Settings(), section)).model_fields.items():
            default = "..." if defaults[name] is None else json.dumps(defaults[name])
            lines += [
                f"# {field.description}",
                f"{name} = {chosen[name]}" if name in chosen else f"# {name} = {default}",
            ]
    return "# Settings of a landledger project. Those behind a # show their default.\n" + "\n".join(lines) + "\n"


def accept_warning(project: Path, warning_id: str, reason: str) -> None:
    quoted = "".join(
        letter if letter.isprintable() and letter not in '"\\' else f"\\U{ord(letter):08x}" for letter in reason
    )
    text = f'{settings_text(project).rstrip()}\n\n[[accepted]]\nid = "{warning_id}"\nreason = "{quoted}"\n'
    with disk_errors(f"write {FILE_NAME}"):
        write_whole(project / FILE_NAME, text.encode())


def settings_text(project: Path) -> str:
    try:
        data = (project / FILE_NAME).read_bytes()
    except FileNotFoundError:
        if not (project / "inputs").is_dir():
            raise InputError(
                f"{project} is not a project: it has no {FILE_NAME} and no inputs folder. "
                "Name one with --project, or create one with `landledger init`."
            ) from None
        data = b""
    except OSError as error:
        raise InputError(f"{FILE_NAME} cannot be read: {error.strerror}.") from None
    try:
        return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeError:
        return data.decode("cp1252", errors="replace")


def load_settings(project: Path) -> Settings:
    return parse_settings(settings_text(project))


def parse_settings(text: str) -> Settings:
    try:
        return Settings.model_validate(tomllib.loads(text))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{FILE_NAME} is not valid TOML: {error}.") from None
    except ValidationError as error:
        raise InputError(_problem(text, dict(problem)) for problem in error.errors()) from None


def _problem(text: str, problem: dict[str, Any]) -> str:
    path = [part for part in problem["loc"] if isinstance(part, str)]
    lines = [n for n, line in enumerate(text.splitlines(), 1) if re.match(rf"[\s\[]*{re.escape(path[-1])}\b", line)]
    where = f"{FILE_NAME} line {lines[0]}" if lines else FILE_NAME
    if problem["type"] == "extra_forbidden":
        # Of two settings with one name, the one in the same section is meant.
        names = sorted(_names(Settings), key=lambda name: name.split(".")[:-1] == path[:-1])
        known = {name.rpartition(".")[2]: name for name in names}
        nearest = get_close_matches(path[-1], known, 1, cutoff=0.4)
        hint = f" Did you mean {known[nearest[0]]}?" if nearest else ""
        return f"{where}: there is no setting {'.'.join(path)}.{hint}"
    given = "" if isinstance(problem["input"], dict) else f" = {problem['input']!r}"
    return f"{where}: {'.'.join(path)}{given}: {problem['msg'].removeprefix('Value error, ')}."


def _names(model: type[BaseModel], prefix: str = "") -> list[str]:
    names = []
    for name, field in model.model_fields.items():
        names.append(prefix + name)
        for kind in (field.annotation, *get_args(field.annotation)):
            if isinstance(kind, type) and issubclass(kind, BaseModel):
                names += _names(kind, f"{prefix}{name}.")
    return names
