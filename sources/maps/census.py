"""What counting a country's maps gives. It is kept, so that unchanged maps are not counted again."""

import hashlib
import io
import json
import zipfile
import zlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, fields
from importlib import metadata
from pathlib import Path

import polars as pl

from landledger.sources.files import InputFile
from landledger.sources.maps.options import MapEntry
from landledger.warehouse.disk import write_whole

_KEPT_FOR_A_COUNTRY = 3


@dataclass(frozen=True)
class LayerFiles:
    """An entry of [[maps]] with the files that it names."""

    entry: MapEntry
    files: Sequence[InputFile]
    own_names: dict[int, str]
    """What a file beside the map calls its codes."""

    @property
    def cited(self) -> str:
        """The file, or for tiles their pattern."""
        pattern = str(self.entry.path).removeprefix("inputs/")
        return self.files[0].name if len(self.files) == 1 else f"inputs/{pattern}"


@dataclass(frozen=True)
class Census:
    histories: pl.DataFrame
    """A column for each layer, null where it has no data, and the `cells` and `m2` of each distinct row."""
    squares: pl.DataFrame
    """The `m2` by `from_class` and `to_class` in each square of a coarse grid, for pictures."""
    layers: pl.DataFrame
    """For each `layer`: the cells that `held` a code, those `passed_over` as no land, those `contested` by two tiles
    or polygons, and whether it was `resampled`."""


def kept_or_counted(
    folder: Path | None, country: str, layers: Sequence[LayerFiles], count: Callable[[], Census]
) -> Census:
    """A census is kept under a hash of all that it rests on. Deleting or damaging it costs only a new count."""
    if folder is None:
        return count()
    path = folder / "maps" / f"{country}-{_key(layers)}.zip"
    with suppress(OSError, zipfile.BadZipFile, zlib.error, EOFError, KeyError), zipfile.ZipFile(path) as kept:
        return Census(*(pl.read_parquet(kept.read(field.name)) for field in fields(Census)))
    census = count()
    with suppress(OSError):
        _keep(census, path)
        by_age = sorted(path.parent.glob(f"{country}-*.zip"), key=lambda other: other.stat().st_mtime)
        for old in by_age[:-_KEPT_FOR_A_COUNTRY]:
            old.unlink()
    return census


def _key(layers: Sequence[LayerFiles]) -> str:
    code = [hashlib.sha256(path.read_bytes()).hexdigest() for path in sorted(Path(__file__).parent.glob("*.py"))]
    read = [(layer.entry.model_dump(), [file.sha256 for file in layer.files], layer.own_names) for layer in layers]
    return hashlib.sha256(json.dumps([code, metadata.version("rasterio"), read]).encode()).hexdigest()


def _keep(census: Census, path: Path) -> None:
    whole = io.BytesIO()
    with zipfile.ZipFile(whole, "w") as archive:
        for field in fields(Census):
            part = io.BytesIO()
            getattr(census, field.name).write_parquet(part)
            archive.writestr(field.name, part.getvalue())
    path.parent.mkdir(parents=True, exist_ok=True)
    write_whole(path, whole.getvalue())
