"""A unit or a multiple in a title, a header or a cell is applied or refused, and an ordinary title is neither."""

import pytest
from pytest import approx

from landledger import InputError
from tests.building import read
from tests.sources.test_totals import warnings

CMR = '[inventory]\ncountries = ["CMR"]\n'
MAPPED = CMR + "[[reading.files]]\n"
LAND = "year,class,area\n2000,forest,2"
CROPS = "year,crop,area_ha,production\n2000,maize,100,3000"
WOOD = "year,product,volume\n2000,roundwood,30"
CHANGE = "start_year,year,from_class,to_class,area\n2000,2005,forest,cropland,1000"


def titled(title, table, settings=CMR):
    return read(settings, table=f'"{title}"\n{table}')


def hectares(inputs, table="source_land_areas"):
    return float(inputs.tables[table]["area_ha"].item())


def tonnes(inputs):
    return inputs.tables["source_crop_harvests"].filter(activity="crop production")["value"].item()


@pytest.mark.parametrize(
    ("unit", "size"),
    [
        *((unit, 1e3) for unit in ("thous. ha", "thsd ha", "Tsd. ha", "10³ ha", "x10^3 ha", "1e3 ha", "'000s ha")),
        *((unit, 1e6) for unit in ("mln ha", "Mio. ha", "mill. ha", "10⁶ ha")),
        ("10⁴ ha", 1e4),
        ("lakh ha", 1e5),
        ("crore hectares", 1e7),
        ("hundreds of hectares", 100),
        ("centaines d'hectares", 100),
        ("thous. km²", 1000 * 100),
        ("thousand square metres", 1000 / 10_000),
    ],
)
def test_a_multiple_is_applied_wherever_it_stands(unit, size):
    forms = [
        titled(f"Land use, {unit}", LAND),
        titled(f"Land use in {unit}", LAND),
        read(CMR, table=LAND.replace("area", f"area ({unit})")),
        read(CMR, table=f"year,class,area,unit\n2000,forest,2,{unit}"),
    ]
    assert [hectares(inputs) for inputs in forms] == approx([2 * size] * 4)
    with pytest.raises(InputError, match="its title says"):
        titled(f"Land use ({unit})", LAND.replace("area", "area_ha"))


@pytest.mark.parametrize(
    ("title", "size"),
    [("Land (ha), in lakhs", 1e5), ("Table 3 mln ha", 1e6), ("Land, ha (thous.)", 1e3), ("Land (ha, ×10³)", 1e3)],
)
def test_a_multiple_apart_from_its_unit(title, size):
    assert hectares(titled(title, LAND)) == 2 * size


@pytest.mark.parametrize(
    "unit",
    [
        *("tys. ha", "M ha", "k ha", "mil. ha", "bn ha", "103 ha", "'00 ha", "xyz ha", "thousnd hectares"),
        *("tens of thousands of hectares", "ten thousand hectares", "10 thousand ha"),
        *("feddans", "ares", "1000 dunams", "sq mi"),
    ],
)
def test_an_unknown_unit_of_area_is_refused_wherever_it_stands(unit):
    for settings, table in (
        (CMR, f"Land use ({unit})\n{LAND}"),
        (CMR, f"Land use ({unit})\n{LAND.replace('area', 'area_ha')}"),
        (CMR, f"{LAND}\nNote: areas in {unit}"),
        (CMR, LAND.replace("area", f"area ({unit})")),
        (CMR, f"year,class,area,unit\n2000,forest,2,{unit}"),
        (MAPPED + f'columns = {{ "Extent ({unit})" = "area_ha" }}', LAND.replace("area", f"Extent ({unit})")),
    ):
        with pytest.raises(InputError):
            read(settings, table=table)


@pytest.mark.parametrize(
    "title",
    ["Land (10,000 ha)", "Land (100 ha)", "Land use tys. ha", "Land, ha (tys.)", "Land (in lacs)", "Land (ha '00)"],
)
def test_other_multiples_in_a_title_are_refused(title):
    with pytest.raises(InputError, match="no unit of a known size"):
        titled(title, LAND)


@pytest.mark.parametrize(
    "title",
    [
        *("Production in quintals; area in hectares", "Superficie (ha) et production (quintaux)", "Production (qq)"),
        *("Production in bags", "Production, thousand bushels", "Production in tons", "Production ('000 MT)"),
        *("Production, tys. t", "Production (K tonnes)", "Quintals of maize harvested", "Production (bags per year)"),
        "Production in quintals, seed in tonnes",
    ],
)
def test_an_unknown_unit_of_mass_is_refused_until_its_size_is_given(title):
    with pytest.raises(InputError, match=r"no unit of a known size.*`100 kg`"):
        titled(title, CROPS)
    assert tonnes(titled(title, CROPS, MAPPED + 'units = { production_t = "100 kg" }')) == approx(3000 * 0.1)
    assert tonnes(titled("Production in quintals", CROPS.replace("production", "production (100 kg)"))) == approx(300)


@pytest.mark.parametrize(
    ("title", "size"),
    [
        ("Area in hectares, production in 90 kg bags", 0.09),
        ("Production en sacs de 50 kg", 0.05),
        ("Production in metric tons", 1),
        ("Maize production metric tons", 1),
        ("Production in short tons", 0.90718474),
        ("Production (kg per year)", 0.001),
        ("Production in bags and bulk (t)", 1),
        ("Harvests and price per bag", 1),
        ("Harvests, with yields in quintals per hectare", 1),
        ("Harvests around Mt Cameroon", 1),
        ("Producción de manzanas y maíz", 1),
    ],
)
def test_the_unit_of_a_harvest(title, size):
    assert tonnes(titled(title, CROPS)) == approx(3000 * size)


def test_a_header_in_tonnes_settles_tons_but_not_quintals():
    marked = CROPS.replace("production", "production_t")
    assert tonnes(titled("Production in tons", marked)) == tonnes(titled("Converted from quintals", marked)) == 3000
    with pytest.raises(InputError, match="title says 'quintals'"):
        titled("Production in quintals", marked)


def test_a_harvest_whose_title_names_no_unit_that_we_know_is_warned_of():
    assert "has no unit, and is read as t." in warnings(titled("Production in muids", CROPS))


def test_the_unit_of_wood():
    for title in ("Wood removals, thous. m3", "Wood removals (1000 m3/yr)"):
        assert titled(title, WOOD).tables["source_wood_removals"]["volume_m3"].item() == 30 * 1000
    for title in ("Bois en stères", "Wood removals (tonnes)", "Wood removals (m3/day)", "Wood in board feet"):
        with pytest.raises(InputError, match="no unit of a known size"):
            titled(title, WOOD)


@pytest.mark.parametrize(
    "title",
    [
        *(
            "Land area ha",
            "Land on clay (LAC)",
            "Table 3. Hectares by class",
            "Land by region. Hectares",
            "Land use (total ha)",
        ),
        *("Land use (mapped hectares)", "Land use, approx. ha", "Land use in Adamaoua ha", "Number of hectares"),
        *("Forests over 0.5 ha (ha)", "Forests over 1000 ha (ha)", "Farms of more than two hundred hectares (ha)"),
        *(
            "Land of 3 million people (ha)",
            "Land of hundreds of villages (ha)",
            "Land use (ha); smallest patch: 100 ha",
        ),
        *(
            "Land use, 2000 ha",
            "Occupation des terres (superficie en ha)",
            "Areas are given in ha",
            "Mil et sorgho (ha)",
        ),
    ],
)
def test_an_ordinary_title_leaves_the_figures_as_they_are(title):
    assert hectares(titled(title, LAND)) == 2
    marked = titled(title, LAND.replace("area", "area_ha"))
    assert (hectares(marked), warnings(marked)) == (2, "")


@pytest.mark.parametrize(
    "title",
    [
        *("Average annual deforestation (ha)", "Déforestation annuelle moyenne (ha)", "Deforestación anual (ha)"),
        *("Forest cleared per year (ha)", "Yearly change, ha", "Annual cropland expansion (ha)", "Loss in ha a year"),
    ],
)
def test_yearly_figures_over_a_period_are_refused(title):
    with pytest.raises(InputError, match="speaks of one year"):
        titled(title, CHANGE)
    one_year = titled(title.replace("ha a year", "ha"), CHANGE.replace("2000", "2004"))
    whole_period = titled(title, CHANGE, MAPPED + 'units = { area_ha = "ha" }')
    assert hectares(one_year, "source_land_changes") == hectares(whole_period, "source_land_changes") == 1000


def test_a_mapped_header_of_yearly_figures_is_refused():
    with pytest.raises(InputError, match="speaks of one year"):
        read(MAPPED + 'columns = { "Annual loss (ha)" = "area_ha" }', table=CHANGE.replace("area", "Annual loss (ha)"))


@pytest.mark.parametrize(
    "title",
    [
        *("Conversion to annual crops (ha)", "Annual report 2006: deforestation (ha)", "Change from annual maps (ha)"),
        *("Conversion en cultures annuelles (ha)", "Informe anual: cambios (ha)", "To annual and perennial crops (ha)"),
    ],
)
def test_annual_crops_and_reports_are_no_rates(title):
    assert hectares(titled(title, CHANGE), "source_land_changes") == 1000
