"""On seeded random histories: no carbon comes from nowhere, and no figure from a name, a region or the first year."""

import random
from functools import cache

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal
from pytest import approx

from landledger.methods.land.matching import pair_in_proportion, take_oldest_first
from tests.building import NO_HISTORY, Inventory, years
from tests.methods.land_tables import CLASSES, areas, changes, factors, table
from tests.methods.test_other_editions import fao
from tests.real_data.test_national_files import mapping_for

READY = ["forest", "planted_forest", "cropland", "grassland", "wetlands", "settlements", "other_land"]
OWN = ["dense", "open", "wild", "cocoa", "mulched", "palms", "scrub", "park"]
OWN_FACTORS = [
    *("forest_agb,400,dense,", "forest_agb,60,open,", "litter,9,dense,", "litter,3,open,", "dead_wood,6,,"),
    *("woody_stock,12,scrub,", "woody_stock,30,park,", "woody_growth,4,park,", "open_litter,2,cocoa,"),
    *("open_root_shoot,0.3,cocoa,", "disturbance_fraction,0.5,,"),
]
CODES = [f"X{first}{second}" for first in "AB" for second in "ABCDEFGHIJKLMNO"]


@pytest.mark.parametrize("edition", ["1996", "2003", "2006", "2019"])
def test_grassland_that_comes_back_has_emitted_nothing_but_the_named_gaps(edition):
    rng, moves = random.Random(edition), []
    for code in CODES:
        here, year = "grassland", 2000
        for there in [*rng.sample(READY + OWN, rng.randint(1, 4)), "grassland"]:
            year += rng.choice([1, 2, 5, 12])
            moves += [f"{code},{year},{here},{there},100"] * (here != there)
            here = there
    inventory = Inventory(
        years(2000, 2081) + NO_HISTORY + f'[method]\nedition = "{edition}"',
        classes=CLASSES,
        areas=areas(*(f"{code},grassland,100" for code in CODES)),
        changes=changes(*moves),
        factors=factors(*OWN_FACTORS),
    )
    keys, gaps = ["country", "pool"], inventory["carbon_gaps"]
    fluxes = inventory["emissions"].filter(gas="CO2").select(*keys, tonnes=-pl.col("tonnes") * 12 / 44)
    net = pl.concat([fluxes, gaps.select(*keys, tonnes="unreconciled_t")]).group_by(keys).agg(pl.col("tonnes").sum())
    assert net["tonnes"].to_list() == approx([0] * net.height, abs=1e-4)
    assert fluxes["tonnes"].abs().sum() > 100_000
    of_edition = {"1996": {"charcoal"}, "2003": {"litter_of_2003"}}.get(edition, {"annual_crops"})
    assert set(gaps["rule"]) <= {"unmanaged", *of_edition}


@cache
def histories():
    """Rows of country, year, what, and hectares or m3. The odd countries list changes, and the even ones only areas."""
    rng, rows = random.Random(7), {"areas": [], "changes": [], "wood": [], "felled": [], "storms": []}
    for at, code in enumerate(CODES[:4]):
        held = dict.fromkeys(READY + OWN, 1200)
        rows["areas"] += [(code, 2000, (name,), area) for name, area in held.items()]
        for year in range(2001, 2026):
            free = dict(held)
            for old, new in sorted({tuple(rng.sample(sorted(held), 2)) for _ in range(5)}):
                moved = min(rng.choice([120, 360, 600]), max(free[old] - 120, 0))
                free[old], held[old], held[new] = free[old] - moved, held[old] - moved, held[new] + moved
                rows["changes"] += [(code, year, (old, new), moved)] * (at % 2 == 1 and moved > 0)
            if at % 2 == 0 and year % 5 == 0:
                rows["areas"] += [(code, year, (name,), area) for name, area in held.items()]
            for name, of, most in (("wood", "planted_forest", 900), ("felled", "cocoa", 50), ("storms", "open", 50)):
                rows[name].append((code, year, (of,), rng.randint(0, most)))
    return rows


def project(first_year=2000, rename=str, regions=(("all", 1),)):
    def lines(name, extra="", shares=((None, 1),)):
        for code, year, classes, amount in histories()[name]:
            for region, share in shares:
                place = [region, "tropical_moist"] if region else []
                yield ",".join(map(str, [code, year, *map(rename, classes), amount * share, *place])) + extra

    def renamed(text):
        return "\n".join(
            ",".join(rename(cell.strip()) for cell in line.split(",")) for line in text.strip().splitlines()
        )

    inventory = Inventory(
        years(first_year, 2030),
        classes=renamed(CLASSES),
        factors=renamed(factors(*OWN_FACTORS)),
        areas=table("country,year,class,area_ha,region,climate", *lines("areas", shares=regions)),
        changes=table("country,year,from_class,to_class,area_ha,region,climate", *lines("changes", shares=regions)),
        wood=table("country,year,class,volume_m3,product,bark", *lines("wood", ",roundwood,over")),
        felled=table("country,year,class,harvested_ha", *lines("felled")),
        storms=table("country,year,class,disturbed_ha", *lines("storms")),
    )
    keys = ["country", "year", "category", "pool", "process", "gas"]
    figures = pl.concat(
        [
            inventory["emissions"].select(*keys, "tonnes"),
            inventory["carbon_stocks"].select(*keys[:2], "pool", category="land_use", tonnes="stock_t"),
        ],
        how="diagonal",
    )
    return figures.group_by(keys).agg(pl.col("tonnes").sum()).filter(pl.col("year") >= 2015)


@cache
def as_given():
    return project()


def backwards(name):
    return "x" + name[::-1] if name in OWN else name


@pytest.mark.parametrize(
    "other_way", [{"rename": backwards}, {"regions": (("north", 0.25), ("south", 0.75))}, {"first_year": 2015}]
)
def test_names_regions_and_the_first_year_change_no_figure(other_way):
    keys = as_given().columns[:-1]
    both = (
        as_given().join(project(**other_way), on=keys, how="full", nulls_equal=True).select("^tonnes.*$").fill_null(0)
    )
    assert both.height > 2500
    # Areas are whole square metres, and one of them holds up to 0.1 t of CO2.
    assert_frame_equal(both.select("tonnes"), both.select(tonnes="tonnes_right"), rel_tol=1e-6, abs_tol=1)


def test_every_offer_gives_to_every_want_to_the_square_metre():
    rng = np.random.default_rng(1)
    offer, want = rng.integers(1, 10**13, 12), rng.integers(1, 10**12, 9)
    offer_group, want_group = np.repeat([0, 1, 2], 4), np.repeat([0, 1, 2], 3)
    giver, taker, m2 = pair_in_proportion(offer_group, offer, want_group, want)
    assert np.bincount(taker, m2).tolist() == want.tolist()
    assert m2 == approx(want[taker] * (offer[giver] / np.bincount(offer_group, offer)[offer_group[giver]]), abs=3)


def test_land_that_would_fall_into_too_many_pieces_leaves_in_order():
    offers, wants = np.zeros(20, np.int64), np.zeros(2, np.int64)
    for most, pieces in ((40, 40), (39, 8)):
        taken = take_oldest_first(offers, offers, offers + 1000, wants, np.array([2500, 4000]), wants + most)
        assert (np.bincount(taken.want, taken.m2).tolist(), len(taken.m2)) == ([2500, 4000], pieces)
        assert set(taken.in_order) == {most == 39}


def test_assumed_strata_change_no_national_area():
    """Old grassland is ample, but not in the zones where the map has Kenya's forest."""
    inventory = Inventory(
        years(2002, 2002) + NO_HISTORY,
        areas=table(
            "country,year,class,area_ha", "KEN,2000,forest,3000", "KEN,2000,cropland,9000", "KEN,2000,grassland,7000"
        ),
        changes=table(
            "country,year,from_class,to_class,area_ha",
            "KEN,2001,cropland,grassland,2000",
            "KEN,2002,grassland,forest,6000",
        ),
    )
    assert inventory.area(2002, "4.C.2") == 2000


def test_italys_converted_grassland_is_its_own_though_its_zones_are_assumed(reference_data):
    name = "ita_crt2025_cells_1990_2023.csv"
    cells = (reference_data / "national/italy_crt" / name).read_bytes()
    inventory = Inventory(years(2023, 2023) + mapping_for(name), **{name: cells})
    assert inventory.area(2023, "4.C.2") == approx(1_022_925, abs=1)  # Its Table 4.C


def test_a_ready_class_may_be_spelled_otherwise():
    statistics = [
        (6601, 5110, 2000, "1000 ha", 100),
        (6646, 5110, 2000, "1000 ha", 60),
        (6646, 5110, 2010, "1000 ha", 50),
    ]
    spelled, plain = (
        Inventory(
            years(2005, 2005), fao=fao(*statistics), classes=f"class,land_use\n{forest},forest\n{grass},grassland"
        )
        for forest, grass in (("Forest", "GRASSLAND"), ("forest", "grassland"))
    )
    assert set(spelled["land_areas"]["class"]) == {"Forest", "GRASSLAND"}
    assert spelled.tonnes(2005, "4.C.2") == approx(plain.tonnes(2005, "4.C.2"))
