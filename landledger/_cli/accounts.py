"""The table that `check` prints: what each file was taken for, and what became of its figures."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from landledger._cli.output import Format, print_table

if TYPE_CHECKING:
    import polars as pl

    from landledger.sources.reading import Reading


@dataclass
class _Line:
    """One file or sheet. It may have several readings, one for each entry of the settings."""

    file: str
    kinds: dict[str, None] = field(default_factory=dict)
    rows: int = 0
    figures: int = 0
    fates: Counter[tuple[str, str | None]] = field(default_factory=Counter)
    """Figures, by state and reason."""

    @property
    def recognised_as(self) -> str:
        first, *others = self.kinds
        return f"{first}, and {len(others)} more sheets" if len(others) > 2 else ", ".join(self.kinds)

    def count(self, state: str) -> int:
        return sum(figures for (found, _), figures in self.fates.items() if found == state)

    def the_rest(self) -> list[tuple[str, int]]:
        """Each reason for which figures are not used, and how many they are."""
        return [
            (f"{state.replace('_', ' ')}: {reason}", figures)
            for (state, reason), figures in self.fates.items()
            if state != "used" and figures
        ]


def print_accounts(readings: Sequence["Reading"], accounts: "pl.DataFrame | None", style: Format) -> None:
    """Without `accounts`, as after a fault, the figures are counted but have no state yet."""
    from landledger.sources.accounts import STATES

    lines = _lines(readings, accounts, by_submission=style is Format.table)
    if style is not Format.table:
        rows = [
            (
                *(line.file, line.recognised_as, line.rows, line.figures),
                *(None if accounts is None else line.count(state) for state in STATES),
                "; ".join(f"{figures} {reason}" for reason, figures in line.the_rest()) or None,
            )
            for line in lines
        ]
        columns: tuple[str, ...] = ("file", "recognised_as", "rows", "figures", *STATES, "the_rest")
    else:
        # The template's blank sheets would bury the rest.
        lines = [line for line in lines if line.rows or not line.file.endswith(f"[{line.recognised_as}]")]
        columns = ("file", "recognised_as", "figures", *(() if accounts is None else ("used", "not used")))
        rows = [row[: len(columns)] for line in lines for row in _for_people(line)]
    if rows:
        print_table(columns, rows, style)


def _for_people(line: _Line) -> Iterator[tuple[str | int | None, ...]]:
    """Each reason has a row of its own, under its file."""
    used = line.count("used")
    yield line.file, line.recognised_as, line.figures, used, None
    yield from ((f"  {reason}", None, None, None, figures) for reason, figures in line.the_rest())


def _lines(readings: Sequence["Reading"], accounts: "pl.DataFrame | None", *, by_submission: bool) -> list[_Line]:
    """With `by_submission`, the twenty sheets of a UNFCCC workbook make one line."""
    from landledger.sources.accounts import figures_held

    lines: dict[str, _Line] = {}
    line_of: dict[str, _Line] = {}
    for reading in readings:
        is_joined = by_submission and reading.recognised_as.startswith("UNFCCC")
        name = reading.file.rpartition("[")[0] if is_joined else reading.file
        line = line_of[reading.file] = lines.setdefault(name, _Line(name))
        line.kinds[reading.recognised_as] = None
        line.rows += sum(map(len, reading.tables.values()))
    for part, figures in figures_held(readings).items():
        line_of[part].figures += figures
    entries = () if accounts is None else accounts.select("part", "state", "reason", "figures").rows()
    for part, state, reason, figures in entries:
        line_of[part].fates[state, reason] += figures
    return list(lines.values())
