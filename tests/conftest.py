import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def reference_data():
    """The folder of real FAO and national files, which are not ours to ship."""
    folder = os.environ.get("LANDLEDGER_REFERENCE_DATA")
    if not folder:
        pytest.skip("set LANDLEDGER_REFERENCE_DATA to the folder of real files")
    return Path(folder)
