"""`make docs`: writes the manual's reference pages from the declarations in the code."""

import json
import re
from pathlib import Path

import typer

from landledger._cli import app
from landledger.assets import steps  # noqa: F401
from landledger.assets.graph import CHECKS
from landledger.methods import vocabulary
from landledger.methods.factors.editions import NAMES
from landledger.methods.factors.names import FACTORS
from landledger.methods.factors.rows import defaults
from landledger.pipeline.settings import Accepted, Settings
from landledger.sources.maps.options import MapEntry
from landledger.sources.options import FileMapping
from landledger.sources.own.tables import TABLES as OWN_TABLES
from landledger.warehouse import tables
from landledger.warehouse.views import VIEWS
from tests.manual import coverage

DOCS = Path(__file__).parents[2] / "docs"


def page(title, introduction, *sections):
    note = "<!-- Written by `make docs` from the code. -->"
    return "\n\n".join([note, f"# {title}", introduction, *sections]) + "\n"


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(str(cell).replace("|", r"\|") for cell in line) + " |" for line in lines)


def code(words):
    return ", ".join(f"`{word}`" for word in words)


def settings():
    def keys(model):
        rows = []
        for name, field in model.model_fields.items():
            default = (
                "needed" if field.is_required() else "" if field.default is None else code([json.dumps(field.default)])
            )
            rows.append((code([name]), default, field.description.replace("*", r"\*")))
        return table(("Key", "Default", "Meaning"), rows)

    sections = {f"[{name}]": type(value) for name, value in Settings() if name not in ("accepted", "maps")}
    sections |= {"[[reading.files]]": FileMapping, "[[maps]]": MapEntry, "[[accepted]]": Accepted}
    return page(
        "Settings",
        "These are the keys of `inventory.toml`. An unknown key is an error. A version records every section but\n"
        "`[sources]` and `[operations]`, which can hold secrets and move no figure.",
        *(f"## `{name}`\n\n{keys(model)}" for name, model in sections.items()),
    )


def commands():
    sections = []
    for name, command in typer.main.get_command(app).commands.items():
        rows = []
        for option in command.params:
            label, meaning = option.get_help_record(typer.Context(command)) or (option.name.upper(), "")
            label, meaning = label.partition(" <")[0], re.sub(r"\s*\[(.*)\]$", r" (\1)", meaning).strip()
            rows += [(code([label]), meaning)] * (option.opts[0] not in ("--project", "--format", "--version"))
        shared = [option.opts[0] for option in command.params if option.opts[0] in ("--format", "--version")]
        text = command.help + (f" Takes {' and '.join(code([name]) for name in shared)}." if shared else "")
        sections.append(f"## `{name}`\n\n{text}" + (f"\n\n{table(('Argument', 'Meaning'), rows)}" if rows else ""))
    return page(
        "Commands",
        "Every command takes `--project DIR`, by default the current folder. `--format` is `table`, `csv` or `json`.\n"
        "`--version` is a version's number or release name. Progress and warnings go to standard error.\n"
        "[Operations](operations.md#failures) lists the exit codes.",
        *sections,
    )


def input_tables():
    sections, lists = [], {}
    for own in OWN_TABLES:
        width = max(map(len, own.example))
        rows = [[column.name for column in own.fields[:width]], *own.example]
        example = "\n".join(",".join(str(cell or "") for cell in [*row, *[None] * width][:width]) for row in rows)
        optional = [column.name for column in own.fields if not column.required]
        sections.append(
            f"## {own.name.capitalize()}\n\nNeeds {code(own.required)}."
            + (f" May have {code(optional)}." if optional else "")
            + f" Goes to `{own.target}`.\n\n```csv\n{example}\n```"
        )
        for column in own.fields:
            if column.words and column.kind != "class" and column.name not in ("factor", "unit"):
                lists.setdefault((column.name, column.words), []).append(own.name)
    words = [
        (code([name]), ", ".join(used) if len(used) < 4 else "several", code(listed))
        for (name, listed), used in lists.items()
    ]
    return page(
        "Input tables",
        "Each is a CSV file or a sheet under `inputs/`. Any may also have `uncertainty_percent`, half the width of\n"
        "the 95 % interval, and a free `note`. [Inputs](inputs.md#what-the-columns-mean) explains the columns that\n"
        "need it. The examples are made up.",
        *sections,
        f"## Words\n\nThe classes {code(vocabulary.READY_CLASSES)} need no definition.\n\n"
        + table(("Column", "Tables", "Values"), words),
    )


def factors():
    own = {name: set(defaults(name).filter(borrowed=0)["factor"]) for name in NAMES}
    rows = [
        (code([factor]), unit, meaning, ", ".join(name for name in NAMES if factor in own[name]) or "none")
        for factor, (unit, meaning) in FACTORS.items()
    ]
    return page(
        "Factors",
        "A table of factors can set any of these. One without a default switches its method on when it is given.\n"
        "`landledger factors NAME` shows the defaults with their ranges and tables; [Methods](methods.md#factors)\n"
        "says which row applies.",
        table(("Factor", "Unit", "Meaning", "Editions with defaults"), rows),
    )


def checks():
    def listed(blocking):
        rows = [
            (code([name]), code([check.on]), check.description)
            for name, check in CHECKS.items()
            if check.blocking == blocking
        ]
        return table(("Check", "Asset", "Passes when"), rows)

    return page(
        "Checks",
        "Each is a Dagster asset check, and has rows in `check_results`.",
        f"## Blocking\n\nOne that fails ends the run with exit code 3, and nothing is published.\n\n{listed(True)}",
        f"## Warnings\n\n[Warnings](warnings.md) says how they are ranked, and how to accept one.\n\n{listed(False)}",
    )


def dictionary():
    groups = {
        "Start here": [view for view, _ in VIEWS if "." in view.name],
        "Other views": [view for view, _ in VIEWS if "." not in view.name],
        "Results": tables.RESULTS.values(),
        "History": tables.HISTORY.values(),
        "Names": tables.NAMES.values(),
        "Sources": tables.SOURCES.values(),
    }
    index = [
        f"- {title}: " + ", ".join(f"[{t.name}](#{t.name.replace('.', '')})" for t in listed)
        for title, listed in groups.items()
    ]
    sections = [
        f"## {found.name}\n\n{found.description}.\n\n"
        + table(("Column", "Type", "Meaning"), [(code([c.name]), c.type, c.description) for c in found.columns])
        for listed in groups.values()
        for found in listed
    ]
    return page(
        "Data dictionary",
        "`warehouse.duckdb` holds the current version in full, and the totals of every version. The descriptions\n"
        "below are also its comments.\n\n" + "\n".join(index),
        *sections,
    )


PAGES = {
    "settings.md": settings,
    "commands.md": commands,
    "input-tables.md": input_tables,
    "factors.md": factors,
    "checks.md": checks,
    "tables.md": dictionary,
    "coverage.md": coverage.page,
}

if __name__ == "__main__":
    for name, write in PAGES.items():
        (DOCS / name).write_text(write(), encoding="utf-8")
