"""Writes small projects. It imports no data library."""

from textwrap import dedent

from landledger.sources.files import InputFile


def as_bytes(content):
    return dedent(content).lstrip("\n").encode() if isinstance(content, str) else content


def as_files(tables):
    """`land="..."` is the file inputs/land.csv."""
    return [
        InputFile.of(f"inputs/{name if '.' in name else name + '.csv'}", as_bytes(data))
        for name, data in tables.items()
    ]


def write_project(folder, settings=None, **tables):
    (folder / "inputs").mkdir(parents=True, exist_ok=True)
    if settings is not None:
        (folder / "inventory.toml").write_text(settings, encoding="utf-8")
    for file in as_files(tables):
        (folder / file.name).write_bytes(file.data)
    return folder
