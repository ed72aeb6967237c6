"""Creates a project, for the command line and for the app."""

import json
from collections.abc import Sequence
from pathlib import Path

from landledger._language import Language
from landledger.methods.countries import check_codes
from landledger.methods.errors import InputError
from landledger.pipeline.settings import FILE_NAME, commented_settings
from landledger.sources.download_options import DATA_SETS
from landledger.sources.own import templates
from landledger.warehouse.disk import disk_errors


def create_project(folder: Path, countries: Sequence[str], *, download: bool, language: str) -> Path:
    """Commented settings and a blank template, whose path is returned."""
    codes = "all" if list(countries) == ["all"] else check_codes(list(countries))
    if (folder / FILE_NAME).exists():
        raise InputError(f"{folder / FILE_NAME} already exists. Name a new folder.")
    chosen = {"countries": codes, "download": download, "data_sets": list(DATA_SETS), "publish_edits": False}
    if language != "en":
        chosen["language"] = language
    with disk_errors(f"create {folder}"):
        (folder / "inputs").mkdir(parents=True, exist_ok=True)
        template = folder / "inputs" / templates.FILE_NAME
        if not template.exists():
            templates.write_template(template, templates.FIRST_TABLES, Language(language))
        settings = commented_settings({key: json.dumps(value) for key, value in chosen.items()})
        (folder / FILE_NAME).write_text(settings, encoding="utf-8")
    return template
