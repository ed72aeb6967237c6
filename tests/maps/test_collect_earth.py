"""Collect Earth's IPCC export, laid out as its source code writes it."""

import io
import zipfile

import pytest
from pytest import approx

from landledger import InputError
from tests.building import NO_HISTORY, Inventory, read, years

SETTINGS = years(2000, 2003, ["XAA"]) + NO_HISTORY
NAME = "LU_Timeseries_per_plot.csv"


def export(*plots):
    """A plot is its id, its three labels, its years such as `F:TEAK`, and its area."""
    header = ["id", "climate_zones_label", " soil_types_label", " ecological_zones_label"]
    header += [f" ipcc_{year}_{part}" for year in range(2000, 2004) for part in ("category", "subdivision")]
    rows = [
        [name, *labels.split(), *(part for year in history.split() for part in [*year.split(":"), "-1"][:2]), area]
        for name, labels, history, area in plots
    ]
    return "".join(",".join(cell and f'"{cell}"' for cell in row) + "\n" for row in [[*header, "area"], *rows])


PLOTS = export(
    ("a", "TMM LAC TAwa", "F:NAT F:NAT C:COCOA C:COCOA", "250.5"),
    ("b", "TMM LAC TAwa", "F:NAT F:NAT F:NAT F:NAT", "250.5"),
    ("c", "TRMT N/A TM", "G G G S", "250.5"),
)


def test_the_whole_zip_is_read_unedited_and_a_defined_subdivision_is_a_class():
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr(NAME, PLOTS)
        archive.writestr("LU_Timeseries_grouped.csv", PLOTS.replace('"id"', '"land_unit_id"'))
        archive.writestr("GHGi_tool_data.xml", "<export/>")
    classes = "class,land_use,system\ncocoa,cropland,perennial\n"
    inventory = Inventory(SETTINGS, classes=classes, **{"export.zip": packed.getvalue()})
    land = inventory["land_areas"].filter(year=2003).sort("category")
    assert land.select("category", "class", "climate", "zone").rows() == [
        ("4.A.1", "forest", "tropical_moist", "tropical_moist_deciduous_forest"),
        ("4.B.2.a", "cocoa", "tropical_moist", "tropical_moist_deciduous_forest"),
        ("4.E.2.c", "settlements", "tropical_montane", "tropical_mountain_systems"),
    ]
    cleared = inventory["land_samples"].filter(from_class="forest")
    assert cleared.select("year", "area_ha", "standard_error_ha").row(0) == (
        2002,
        250.5,
        approx(751.5 * (2 / 9 / 2) ** 0.5),
    )
    assert "'NAT' (forest)" in inventory.findings("doubtful_samples")[0]


def test_what_was_not_answered_is_told():
    text = export(
        ("gap", "TRW HAC TAr", "-1 F -1 C", "1.0E3"),
        ("unseen", "TRW HAC TAr", "-1 -1 -1 -1", "40.0"),
        ("no area", "TRW HAC TAr", "F F F F", ""),
        ("swamp", "TRW ORG TAr", "F F F F", "5.0"),
        ("coast", "TRW OtherAreas TAr", "W W W W", "5.0"),
    )
    inputs = read(SETTINGS, **{NAME: text})
    assert inputs.tables["source_land_points"].select(
        "point", "year", "last_year", "class", "soil", "area_ha"
    ).rows() == [
        ("coast", 2000, 2003, "wetlands", None, 5),
        ("gap", 2000, 2002, "forest", "high_activity_clay", 1000),
        ("gap", 2003, 2003, "cropland", "high_activity_clay", 1000),
        ("swamp", 2000, 2003, "forest", "organic_undrained", 5),
    ]
    told = " ".join(inputs.readings[0].warnings)
    for words in (
        "'no area' has no area",
        "The 40 ha",
        "1 plot(s) have no land use in some",
        "'OtherAreas'",
        "organic soil",
    ):
        assert words in told


@pytest.mark.parametrize(
    ("settings", "files", "message"),
    [
        ("", {NAME: PLOTS}, "names no country"),
        (SETTINGS, {NAME: PLOTS.replace('"S"', '"X"')}, r"line 4.*'X' is none of the letters"),
        (SETTINGS, {NAME: PLOTS.replace('"b"', '"a"')}, r"line 3, column 'id': 'a' is given twice"),
        (SETTINGS, {"LU_Timeseries_grouped.csv": PLOTS}, "per_plot.csv, which is missing"),
    ],
)
def test_faults_are_named(settings, files, message):
    with pytest.raises(InputError, match=message):
        read(settings, **files)
