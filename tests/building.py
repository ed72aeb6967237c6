"""Small projects for tests, computed by the pipeline's own steps."""

import io
import tomllib
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass

import polars as pl

from landledger._cli import main
from landledger.assets.graph import CHECKS
from landledger.assets.run import evaluate
from landledger.pipeline.settings import Settings
from landledger.sources.inputs import read_inputs
from landledger.sources.maps.reader import Maps
from tests.writing import as_files

NO_HISTORY = '[land]\nhistory = "none"\n'
GAIN_LOSS = '[method]\nforest = "gain_loss"\n'


def read(settings="", **tables):
    parsed = Settings.model_validate(tomllib.loads(settings))
    return read_inputs(as_files(tables), parsed.reading, parsed.inventory.chosen, Maps(parsed.maps))


class Inventory:
    def __init__(self, settings="", **tables):
        self.steps = evaluate(as_files(tables), Settings.model_validate(tomllib.loads(settings)))
        self.steps.require([check for check in CHECKS.values() if check.on not in ("recalculations", "draft_tables")])

    def __getitem__(self, name):
        return self.steps[name].with_columns(pl.col(pl.Categorical).cast(pl.String))

    def tonnes(self, year=None, under="", **where):
        """Of the rows that fit, of which there has to be one."""
        rows = self["emissions"].filter(pl.col("category").str.starts_with(under), **where)
        rows = rows if year is None else rows.filter(year=year)
        assert not rows.is_empty(), f"no emissions for {year} {under} {where}"
        return rows["tonnes"].sum()

    def carbon_gain(self, year=None, under="", **where):
        return -self.tonnes(year, under, gas="CO2", **where) * 12 / 44

    def area(self, year, under="", **where):
        return float(
            self["land_areas"].filter(pl.col("category").str.starts_with(under), year=year, **where)["area_ha"].sum()
        )

    def findings(self, check):
        return self.steps.unchecked(check)["detail"].to_list()


def years(first, last, countries=None):
    chosen = f"countries = {list(countries)}\n" if countries else ""
    return f"[inventory]\nfirst_year = {first}\nlast_year = {last}\n{chosen}"


@dataclass
class Ran:
    code: int
    out: str
    err: str


def command(folder, *arguments):
    """Runs the command line in this process."""
    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err):
        try:
            main([*map(str, arguments), *(["--project", str(folder)] if folder else [])])
        except SystemExit as ended:
            return Ran(ended.code or 0, out.getvalue(), err.getvalue())
    return Ran(0, out.getvalue(), err.getvalue())


def succeed(folder, *arguments):
    ran = command(folder, *arguments)
    assert ran.code == 0, ran.err
    return ran


LAND = """
    country,year,class,area_ha,climate,soil
    XAA,2000,forest,6000,tropical_moist,sandy
    XAA,2000,cropland,4000,tropical_moist,sandy
    XAA,2005,forest,5500,tropical_moist,sandy
    XAA,2005,cropland,4500,tropical_moist,sandy
"""
SALES = """
    country,year,product,quantity,unit
    XAA,2000,urea,100,t
    XAA,2005,urea,200,t
"""
