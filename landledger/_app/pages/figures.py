"""Every figure of a version or of the draft, and the way from one down to its equations, factors and lines."""

from dataclasses import dataclass

import polars as pl
from starlette.responses import Response

from landledger._app import excerpts
from landledger._app.excerpts import Excerpt, Sheet
from landledger._app.visit import Visit
from landledger.methods.errors import InputError
from landledger.methods.sums import total
from landledger.reports import explaining
from landledger.reports.published import Published, categories
from landledger.sources.options import ReadingOptions
from landledger.warehouse.draft import Draft

DRAFT = "draft"
KILO = 1000
_MOST_TERMS, _MOST_INPUTS = 60, 60


@dataclass(frozen=True)
class Viewed:
    """One country of a version or of the draft."""

    name: str
    version: Published
    country: str
    countries: list[str]
    """All that the version covers."""


def draft_of(visit: Visit) -> Draft | None:
    """The draft, if it is that of the project as it is now, and has passed its checks."""
    found, draft = visit.session.examination, Draft.load(visit.project)
    return draft if found and not found.problems and draft and draft.checked else None


def viewed(visit: Visit, name: str) -> Viewed | None:
    """The version of that number, or the draft. With no name, the current version, else the draft."""
    store, draft = visit.session.store, draft_of(visit)
    if name == DRAFT or (not name and store.current() is None):
        if draft is None:
            return None
        name, store, manifest = DRAFT, draft.store, draft.manifest
    else:
        manifest = store.resolve(name or None)
        name = str(manifest.version)
    covered = manifest.settings["scope"]["countries"]
    country = visit.text("country") if visit.text("country") in covered else covered[0]
    return Viewed(name, Published(store, manifest, (country,)), country, covered)


def kilotonnes(version: Published) -> dict[tuple[str, int], float]:
    """CO2 equivalents by category, at every level, and year."""
    rows = (
        version["emissions"]
        .drop_nulls("co2e_tonnes")
        .select("year", "co2e_tonnes", code=pl.col("category").str.split("."))
    )
    levels = (
        rows.filter(pl.col("code").list.len() >= depth).with_columns(pl.col("code").list.head(depth).list.join("."))
        for depth in range(1, 6)
    )
    sums = pl.concat(levels).group_by("code", "year").agg(total("co2e_tonnes") / KILO)
    return {(code, year): value for code, year, value in sums.rows()}


def codes_in(*sums: dict[tuple[str, int], float]) -> list[str]:
    """The categories that have a figure, the land sector first."""
    found = {code for figures in sums for code, _ in figures}
    return sorted((code for code in categories()["code"] if code in found), key=lambda code: code[0] != "4")


def show(visit: Visit) -> Response:
    chosen = viewed(visit, visit.text("version"))
    if chosen is None:
        return visit.page("figures", viewed=None)
    sums = kilotonnes(chosen.version)
    names = [
        *([DRAFT] if draft_of(visit) else []),
        *(str(row["version"]) for row in visit.session.store.listing()[::-1]),
    ]
    return visit.page(
        "figures", viewed=chosen, versions=names, sums=sums, codes=codes_in(sums), years=chosen.version.years[::-1]
    )


def explain(visit: Visit) -> Response:
    chosen = viewed(visit, visit.text("version"))
    if chosen is None:
        raise InputError("The draft has changed since this page was shown. Check the project again.")
    year = visit.whole_number("year") or chosen.version.years[-1]
    gas, pool = (visit.text(name) or None for name in ("gas", "pool"))
    found = explaining.explain(chosen.version, chosen.country, year, visit.text("category"), gas, pool)
    terms = found.terms.sort(pl.col("tonnes").abs(), descending=True)
    parts = terms.group_by("category", "gas", "pool").agg(total("tonnes")).sort("category", "gas", "pool")
    inputs = found.inputs.head(_MOST_INPUTS)
    return visit.page(
        "explain",
        viewed=chosen,
        year=year,
        code=found.subject["category"],
        narrowed_to=[name for name in (gas, pool) if name],
        totals=found.totals.to_dicts(),
        parts=parts.to_dicts(),
        terms=terms.head(_MOST_TERMS).to_dicts(),
        more_terms=max(terms.height - _MOST_TERMS, 0),
        factors=found.factors.to_dicts(),
        inputs=inputs.to_dicts(),
        more_inputs=found.inputs.height - inputs.height,
        excerpts=_stored_lines(visit, chosen, pl.concat([inputs["file", "line"], found.factors["file", "line"]])),
        assumptions=found.assumptions["detail"].to_list(),
        keys=found.notation_keys.filter(key="NE").to_dicts(),
    )


def _stored_lines(visit: Visit, chosen: Viewed, cited: pl.DataFrame) -> list[Excerpt]:
    """The cited lines as they were when the version was published."""
    manifest = chosen.version.manifest
    stored = {raw.name: raw for raw in manifest.inputs if not raw.downloaded}
    reading = ReadingOptions.model_validate(manifest.settings.get("reading", {}))

    def opened(part: str) -> Sheet | None:
        if chosen.name == DRAFT:
            return visit.sheet(part)
        found = excerpts.split_part(part, list(stored))
        if found is None or stored[found[0]].size > excerpts.LARGEST:
            return None
        file, sheet = found
        return excerpts.open_sheet(file, sheet, chosen.version.store.raw(stored[file].sha256), reading.mappings(file))

    lines = cited.drop_nulls().unique().sort("file", "line").group_by("file", maintain_order=True).agg("line")
    return excerpts.excerpts(dict(lines.rows()), opened)
