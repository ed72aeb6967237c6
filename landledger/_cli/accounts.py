"""The table that `check` prints: what each file was taken for, and what became of its figures."""

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from landledger._cli.output import Format, print_table

if TYPE_CHECKING:
    import polars as pl

    from landledger.sources.reading import Reading


def print_accounts(readings: Sequence["Reading"], accounts: "pl.DataFrame | None", style: Format) -> None:
    """Without `accounts`, as after a fault, the figures are counted but have no state yet."""
    from landledger.sources.accounts import STATES

    entries = accounts.rows_by_key("part", named=True) if accounts is not None else {}
    files = [
        _about(name, readings, entries.get(name, []), is_closed=accounts is not None)
        for name in dict.fromkeys(reading.file for reading in readings)
    ]
    columns = ["file", "recognised_as", "rows", "figures", *STATES, "the_rest"]
    if style is Format.table:
        # The template's blank sheets would bury the rest.
        files = [file for file in files if file["rows"] or not file["file"].endswith(f"[{file['recognised_as']}]")]
        columns = columns[:4] if accounts is None else [*columns[:4], "used", "the_rest"]
    if files:
        print_table(columns, [[file.get(column) for column in columns] for file in files], style)


def _about(
    name: str, readings: Sequence["Reading"], entries: list[dict[str, Any]], *, is_closed: bool
) -> dict[str, Any]:
    """A file may have several readings, one for each entry of the settings."""
    from landledger.sources.accounts import STATES, figures_held

    readings = [reading for reading in readings if reading.file == name]
    states: Counter[str] = Counter()
    for entry in entries:
        states[entry["state"]] += entry["figures"]
    rest = (
        f"{entry['figures']:,} {entry['state'].replace('_', ' ')} ({entry['reason']})"
        for entry in entries
        if entry["state"] != "used" and entry["figures"]
    )
    return {
        "file": name,
        "recognised_as": ", ".join(dict.fromkeys(reading.recognised_as for reading in readings)),
        "rows": sum(len(rows) for reading in readings for rows in reading.tables.values()),
        "figures": figures_held(readings)[name],
        **({state: states[state] for state in STATES} if is_closed else {}),
        "the_rest": "; ".join(rest) or None,
    }
