"""Compares the pipeline with the second implementation on random projects.

`python -m tests.second.comparison 2000` runs that many, and shows the smallest projects that disagree.
"""

import sys
from collections import defaultdict
from itertools import product
from random import Random

import polars as pl

from landledger.methods.countries import countries
from tests.building import Inventory, years
from tests.second.input_tables import input_tables
from tests.second.inventory import compute
from tests.second.project import MINERAL_SOIL, ORGANIC_SOIL, PARTS
from tests.second.random_projects import LAST_YEAR, random_project

EDITIONS = ("1996", "2003", "2006", "2019")
POOLS = [MINERAL_SOIL, ORGANIC_SOIL, *(part.pool for part in PARTS)]
# forest, transition_years, first_year and history
SETTINGS = (
    ("auto", 20, 2001, "none"),
    ("gain_loss", 20, 2014, "none"),
    ("auto", 20, 2001, "backcast"),
    ("auto", 12, 2001, "none"),
)
PROJECTS_IN_A_RUN = 125
# The pipeline holds whole square metres, and one of them holds up to 0.03 t C.
TOLERANCE_T = 0.25


def random_run(seed, size, edition, forest="auto", period=20, first_year=2001, history="none"):
    """Projects that share their settings. Under `auto`, half have the stocks for stock difference."""
    dice = Random(seed)
    return [
        random_project(
            f"{seed} {country}",
            country=country,
            continent=continent or "",
            edition=edition,
            period=period,
            history=history,
            first_year=first_year,
            stock_difference=forest == "auto" and dice.random() < 0.5,
            forest_setting=forest,
        )
        for country, continent in dice.sample(countries().select("country", "continent").sort("country").rows(), size)
    ]


def by_the_pipeline(projects):
    """For each country: (year, category, pool, process) -> tonnes of carbon gained. Every blocking check has to pass."""
    shared = projects[0]
    settings = (
        f'[method]\nedition = "{shared.edition}"\nforest = "{shared.forest_setting}"\n'
        f'[land]\nhistory = "{shared.history}"\ntransition_years = {shared.period}\n'
    )
    emissions = Inventory(years(shared.first_year, LAST_YEAR) + settings, **input_tables(projects))["emissions"]
    carbon = emissions.filter(pl.col("pool").is_in(POOLS), gas="CO2")
    gains = defaultdict(lambda: defaultdict(float))
    for country, *key, tonnes in carbon.select("country", "year", "category", "pool", "process", "tonnes").rows():
        gains[country][tuple(key)] -= tonnes * 12 / 44
    return gains


def by_the_second(project):
    gains = compute(project).gains
    return {key: tonnes for key, tonnes in gains.items() if project.first_year <= key[0] <= project.last_year}


def differences(first, second):
    """(year, category, pool) -> both sides' tonnes by process, wherever their sums differ."""
    sides = defaultdict(lambda: ({}, {}))
    for side, gains in enumerate((first, second)):
        for (*key, process), tonnes in gains.items():
            if tonnes:
                sides[tuple(key)][side][process] = round(tonnes, 3)
    return {
        key: (ours, theirs)
        for key, (ours, theirs) in sorted(sides.items())
        if not abs(sum(ours.values()) - sum(theirs.values())) <= TOLERANCE_T
    }


def disagreements(projects):
    """Each project on which the two differ, with its differences."""
    pipeline = by_the_pipeline(projects)
    compared = ((project, differences(pipeline[project.country], by_the_second(project))) for project in projects)
    return [(project, found) for project, found in compared if found]


def described(project, found):
    """The project's input tables, and its first differences."""
    heading = f"== {project.edition}, forest = {project.forest_setting}, period {project.period}, {project.continent}"
    rows = [f"{key}: pipeline {first}, second {second}" for key, (first, second) in found.items()]
    return "\n".join([heading, *input_tables([project]).values(), *rows[:4]])


def main(count):
    settings = list(product(SETTINGS, EDITIONS))
    failed = []
    for seed, start in enumerate(range(0, count, PROJECTS_IN_A_RUN)):
        others, edition = settings[seed % len(settings)]
        failed += disagreements(random_run(seed, min(PROJECTS_IN_A_RUN, count - start), edition, *others))
        print(f"Run {seed + 1}: {len(failed)} projects disagree so far.", file=sys.stderr)
    for text in sorted((described(*each) for each in failed), key=len)[:5]:
        print(text)
    print(f"{count - len(failed)} of {count} projects agree in every pool, category and year.")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1])))
