"""The `[reading]` section of inventory.toml. Importing it loads no data library."""

from fnmatch import fnmatchcase
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

DecimalMark = Literal[".", ","]
Cell = str | int | float | bool


class _Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class FileMapping(_Section):
    """How to read files of another layout without editing them: one `[[reading.files]]` entry."""

    path: str = Field(default="*", description="The file's name or its path under inputs/; * is a wildcard")
    sheet: str | None = Field(
        default=None, description="The sheet to read; sheets that no entry names are then left out"
    )
    skip: bool = Field(default=False, description="Leave this file or sheet out")
    table: str | None = Field(default=None, description="Which table it holds, such as 'land areas'")
    encoding: str | None = Field(default=None, description="Code page of a text file, such as 'cp1250'")
    separator: str | None = Field(
        default=None, min_length=1, max_length=1, description="The character between a text file's cells"
    )
    decimal_mark: DecimalMark | None = Field(default=None, description="Decimal mark of this file")
    header_line: int | None = Field(default=None, ge=1, description="Line that holds the column names")
    first_line: int | None = Field(default=None, ge=1, description="First line of data")
    last_line: int | None = Field(default=None, ge=1, description="Last line of data")
    columns: dict[str, str] = Field(default={}, description="The file's header (or 'column C') = the table's column")
    ignore: tuple[str, ...] = Field(default=(), description="Headers to leave out; '*' is all unknown ones")
    constants: dict[str, Cell] = Field(default={}, description="Column = its value in every row")
    values: dict[str, dict[str, Cell]] = Field(
        default={}, description="For each column, the file's word = the word to read"
    )
    units: dict[str, str] = Field(default={}, description="Column = the unit that its figures are in")
    across: dict[str, tuple[str, ...]] = Field(
        default={}, description="Column = the headers that are its values, with the figures under them"
    )
    split: dict[str, tuple[str, ...]] = Field(
        default={}, description="Header = patterns that cut it into columns: '{from_class} to {to_class}'"
    )
    only: dict[str, tuple[Cell, ...]] = Field(
        default={}, description="Header = values; read only the rows that hold one of them"
    )
    leave_out: dict[str, tuple[Cell, ...]] = Field(
        default={}, description="Header = values; leave out the rows that hold one of them"
    )
    fill_down: tuple[str, ...] = Field(default=(), description="Columns in which a blank means the label above it")
    add_up: bool = Field(default=False, description="Add up rows of one key, as in a ledger of single sales")
    matrix_rows: Literal["from", "to"] | None = Field(
        default=None, description="Whether a square matrix's rows are the class before or after the change"
    )

    def matches(self, name: str) -> bool:
        """Whether this entry is for the file at a path such as `inputs/2020/land.csv`."""
        pattern = self.path.replace("\\", "/").removeprefix("./").casefold()
        # What is inside a workbook or a zip file goes by the name of that file.
        paths = [path.casefold().split("/") for path in (name, name.partition("[")[0])]
        tails = ("/".join(parts[start:]) for parts in paths for start in range(len(parts)))
        return any(tail == pattern or fnmatchcase(tail, pattern) for tail in tails)


class ReadingOptions(_Section):
    """How the project's own tables are read."""

    decimal_mark: DecimalMark | None = Field(
        default=None, description="Decimal mark of every file; by default each file's own figures show it"
    )
    crop_year: Literal["first", "second"] | None = Field(
        default=None, description="Which year of a crop year such as 2019/20 it counts in; first by default"
    )
    files: tuple[FileMapping, ...] = Field(default=(), description="Mappings for files of other layouts")

    def mappings(self, name: str) -> list[FileMapping]:
        """The entries that are for one file."""
        return [mapping for mapping in self.files if mapping.matches(name)]
