"""National greenhouse-gas inventories of the land sector.

The names below and `landledger.definitions.defs` are the public Python interface. All else is private.
"""

from landledger._project import Outcome, Project, open_project
from landledger.methods.errors import BusyError, CheckError, InputError, LandledgerError, StoreError

__all__ = [
    "BusyError",
    "CheckError",
    "InputError",
    "LandledgerError",
    "Outcome",
    "Project",
    "StoreError",
    "open_project",
]
