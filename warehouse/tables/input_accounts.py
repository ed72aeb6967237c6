"""The account of the inputs."""

from landledger.warehouse.registry import COUNT, TEXT, Column, Table

TABLES = (
    Table(
        "input_accounts",
        "What became of every figure in every input file. Each is in one row, so a file's rows add up to its figures",
        (
            Column("file", TEXT, "Input file inside the project"),
            Column("sheet", TEXT, "Sheet of a workbook, or file inside a zip file; null for a plain file"),
            Column("state", TEXT, "used, repeated, outranked, out_of_scope or left_out"),
            Column("reason", TEXT, "Why the figures are in that state; mostly null where they are used"),
            Column("figures", COUNT, "How many cells with a quantity; 0 for a file that is passed over uncounted"),
            Column(
                "lines", TEXT, "Their lines, such as '2-9, 14'; '...' follows the first 40 runs. Null is all the file"
            ),
        ),
    ),
)
