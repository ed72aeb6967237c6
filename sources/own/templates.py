"""Blank input templates."""

from pathlib import Path


def write_templates(folder: Path, country: str) -> list[Path]:
    """Write a workbook of blank tables into a folder, and return its path."""
    return []
