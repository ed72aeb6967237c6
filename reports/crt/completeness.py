"""Table 9: what is not estimated or is included elsewhere, and why."""

from collections.abc import Iterator
from dataclasses import dataclass

import polars as pl

from landledger.methods.explanations import for_a_reviewer
from landledger.reports.crt.fires import savannah_key
from landledger.reports.crt.lines import line_names
from landledger.reports.crt.year import Year
from landledger.reports.sheets import Sheet

_SECTORS = {"3": "3. Agriculture", "4": "4. Land use, land-use change and forestry"}
_ALLOCATIONS = {"fire": "3.F", "harvest": "4.A, net change in biomass", "disturbance": "4.A, net change in biomass"}


@dataclass(frozen=True)
class _Entry:
    key: str
    gas: str
    code: str
    part: str | None
    explanation: str
    allocation: str | None = None

    @property
    def source(self) -> str:
        name = f"{self.code}. {line_names().get(self.code, '')}".strip()
        return f"{name} > {self.part.replace('_', ' ')}" if self.part else name


def _of_the_inventory(year: Year) -> Iterator[_Entry]:
    keys = year.table("notation_keys").filter(pl.col("key").is_in(["NE", "FX", "C", "IE"]))
    for row in keys.with_columns(pl.col("explanation").fill_null(for_a_reviewer(pl.col("reason")))).to_dicts():
        explanation = row["explanation"] if row["key"] in ("NE", "IE") else f"{row['key']}: {row['explanation']}"
        if row["likely_co2e_tonnes"] is not None:
            explanation += f" Likely level: {row['likely_co2e_tonnes'] / 1000:,.3f} kt CO2 equivalent."
        allocation = row["allocation"] or _ALLOCATIONS.get(row["process"])
        yield _Entry(
            row["key"], row["gas"] or "All", row["category"], row["pool"] or row["process"], explanation, allocation
        )


def _of_the_tables(year: Year) -> Iterator[_Entry]:
    """The keys that stand where the tables ask for more detail than the inventory has."""

    def has(code: str, **where: str) -> bool:
        return year.kt_of_terms(code, **where) is not None

    yield _Entry("NE", "NMVOC", "4", None, "This gas is not estimated for fires.")
    yield _Entry("NE", "CO2", "3.I", None, "The guidance has no default factor for these fertilizers.")
    if savannah_key(year) == "IE":
        yield _Entry("IE", "CH4, N2O", "3.E", None, "Fires on savannah are not told from other fires.", "4(IV)")
    else:
        yield _Entry("NE", "CH4, N2O", "3.E", None, "No data on fires in forest or grassland were available.")
    if has("3.D.1.b"):
        for code in ("3.D.1.b.i", "3.D.1.b.ii"):
            yield _Entry("IE", "N2O", code, None, "The kinds of organic fertiliser are not told apart.", "3.D.1.b.iii")
    if any(
        has("3.D", process=process) and not has("4", process=process) for process in ("fertiliser", "organic_amendment")
    ):
        yield _Entry("IE", "N2O", "4", "nitrogen inputs", "Nitrogen is not known by land use.", "3.D")
    yield _Entry("NE", "All", "4", "rewetted mineral soils", "No data on such land were available.")
    if has("3.F.5"):
        yield _Entry("IE", "CH4, N2O", "3.F", "crops without a figure", "The burned crop is not known.", "3.F.5")
    for code in ("3.C.1", "3.C.2", "3.C.3"):
        if has(code, category=code):
            yield _Entry("IE", "CH4", code, "its water regimes", "The water regime is not known in detail.", code)
    if has("4", process="fire"):
        why = "The carbon of burned woody biomass is in the stock changes, and other vegetation regrows."
        yield _Entry("IE", "CO2", "4", "biomass burning", why, "4.A to 4.F")
    if has("4", pool="organic_soil", gas="CO2"):
        yield _Entry("IE", "CO2", "4", "drainage and rewetting", "It is a change of the soil's carbon.", "4.A to 4.F")
    if has("4.G"):
        why = "Exported products are not told from those used at home."
        yield _Entry("IE", "CO2", "4.G", "produced and exported", why, "4.G(I)")


def completeness(year: Year) -> Sheet:
    columns = [(name,) for name in ("GHG", "Sector", "Source/sink category", "Explanation")]
    sheet = Sheet("Table9", "Table 9  Completeness: information on notation keys", columns)
    sheet.heading = 'Sources and sinks not estimated ("NE")'
    stated = (
        year.table("notation_keys").drop_nulls("file").filter(pl.all_horizontal(pl.col("pool", "process").is_null()))
    )
    standing = (entry for entry in _of_the_tables(year) if entry.part or entry.code not in stated["category"])
    entries = sorted((*_of_the_inventory(year), *standing), key=lambda entry: entry.code)
    for entry in (entry for entry in entries if entry.key != "IE"):
        sheet.add(entry.gas, _SECTORS[entry.code[0]], entry.source, entry.explanation)
    sheet.add()
    sheet.add('Sources and sinks reported elsewhere ("IE")', bold=True)
    allocations = ("Allocation as per IPCC Guidelines", "Allocation used by the Party")
    sheet.add("GHG", "Source/sink category", *allocations, "Explanation", header=True)
    for entry in (entry for entry in entries if entry.key == "IE"):
        sheet.add(entry.gas, entry.source, entry.code, entry.allocation, entry.explanation)
    return sheet
