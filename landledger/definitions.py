"""Dagster's entry point, for the project that LANDLEDGER_PROJECT names (by default the current folder)."""

import os
from pathlib import Path

from landledger.assets.automation import definitions as _definitions
from landledger.assets.instance import SERVED_ALONE as _SERVED_ALONE

__all__ = ["defs"]

defs = _definitions(Path(os.environ.get("LANDLEDGER_PROJECT", ".")).resolve(), alone=_SERVED_ALONE in os.environ)
