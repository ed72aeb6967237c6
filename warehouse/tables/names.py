"""Tables of names, the same in every version."""

from landledger.warehouse.registry import INTEGER, TEXT, Column, Table
from landledger.warehouse.tables import columns as c

TABLES = (
    Table(
        "countries",
        "Today's countries and territories",
        (
            c.COUNTRY,
            Column("name", TEXT, "English name"),
            Column("fao_code", INTEGER, "FAOSTAT's area code"),
            Column("m49", INTEGER, "The United Nations' numeric code"),
            Column("continent", TEXT, "As the tables of default factors divide the world; null for remote islands"),
        ),
    ),
    Table(
        "categories",
        "Categories of the UNFCCC reporting tables",
        (
            Column("code", TEXT, "Such as 4.B.2.a, as in the category column of other tables"),
            Column("name", TEXT, "English name"),
            Column("name_fr", TEXT, "French name"),
            c.SECTOR,
            Column("parent", TEXT, "Code of the category that holds it; null for a sector"),
        ),
    ),
)
