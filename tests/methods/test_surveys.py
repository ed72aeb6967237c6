"""Plots and trees. The equation `100 * D` kg on plots of 0.1 ha makes a tree of D cm weigh D t/ha."""

import math

import pytest
from pytest import approx

from landledger import InputError
from tests.building import LAND, Inventory, years

PLOTS = """
    country,year,plot,plot_area_ha,stratum,stratum_area_ha
    XAA,2005,a,0.1,hills,300
    XAA,2005,b,0.1,hills,300
    XAA,2005,c,0.1,plain,100
    XAA,2005,d,0.1,plain,100
"""
TREES = """
    country,year,plot,diameter_cm,species
    XAA,2005,a,40,
    XAA,2005,a,60,
    XAA,2005,b,140,
    XAA,2005,c,40,Pinus
"""


def biomass(**tables):
    estimates = Inventory(years(2000, 2005), land=LAND, **tables)["forest_estimates"]
    return estimates.filter(variable="above_ground_biomass").row(0, named=True)


def test_strata_are_weighted_by_area_and_an_empty_plot_counts():
    found = biomass(plots=PLOTS, trees=TREES, allometry="equation,gives\n100 * D,biomass")
    # Hills hold 100 and 140, the plain 40 and 0: each has a variance of 800.
    assert found["value"] == approx(0.75 * 120 + 0.25 * 20)
    assert found["sampling_error_percent"] == approx(100 * math.sqrt(0.75**2 * 800 / 2 + 0.25**2 * 800 / 2) / 95)


def test_the_equation_of_a_species_goes_first_and_may_use_an_equation_of_height():
    allometry = "equation,gives,species\n100 * D,biomass,\n100 * H,biomass,pinus\nD / 2,height,"
    assert biomass(plots=PLOTS, trees=TREES, allometry=allometry)["value"] == approx(0.75 * 120 + 0.25 * 10)


@pytest.mark.parametrize(
    ("plots", "allometry", "message"),
    [
        (PLOTS.replace("b,0.1,hills,300", "b,0.1,hills,301"), "100 * D", "each stratum needs one stratum_area_ha"),
        (PLOTS.replace("2005,c", "2005,e"), "100 * D", "trees.csv line 5.*plots that the table of plots lacks"),
        (PLOTS, "ln(D - 50)", "gives an impossible figure"),
        (PLOTS, "WD * D", "lack what their equation needs"),
    ],
)
def test_a_survey_that_cannot_be_estimated_is_refused(plots, allometry, message):
    with pytest.raises(InputError, match=message):
        biomass(plots=plots, trees=TREES, allometry=f"equation,gives\n{allometry},biomass")
