"""How much one input file may hold."""

from typing import Final

FILE_BYTES: Final = 2_000_000_000
UNZIPPED_BYTES: Final = 3_000_000_000
WORKBOOK_UNZIPPED_BYTES: Final = 1_000_000_000
MEMBERS: Final = 1_000
JSON_BYTES: Final = 50_000_000
ROWS: Final = 40_000_000
COLUMNS: Final = 1_000
CELLS: Final = 400_000_000
SHEET_CELLS: Final = 20_000_000
SHEETS: Final = 200
TITLE_ROWS: Final = 100
SPELLINGS: Final = 50_000
LINE_BYTES: Final = 1_000_000
HECTARES: Final = 15_000_000_000  # a little over all the land on Earth
FIGURE: Final = 1e15
