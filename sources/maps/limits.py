"""How large maps may be."""

from typing import Final

CELLS: Final = 25_000_000_000
"""In one file, and in the rectangle that holds all the maps of classes."""
SIDE: Final = 2_000_000
BLOCK_BYTES: Final = 256_000_000
"""A strip or tile of a file is unpacked whole."""
DATES: Final = 100
HISTORIES: Final = 100_000
POLYGON_FILE_BYTES: Final = 100_000_000
