"""Countries' own files, read unedited, against the figures that their publishers give."""

import re
import tomllib
from pathlib import Path

import openpyxl
import polars as pl
import pytest
from pytest import approx

from landledger import CheckError, InputError
from tests.building import NO_HISTORY, Inventory, read, succeed, years
from tests.writing import write_project

ACRE = 0.40468564224
SHORT_TON = 0.90718474
MANUAL = (Path(__file__).parents[2] / "docs" / "mappings.md").read_text(encoding="utf-8")


def mapping_for(file):
    """The manual's settings for a file."""
    blocks = re.findall(r"```toml\n(.*?)```", MANUAL, re.DOTALL)
    return next(
        block for block in blocks if any(entry["path"] == file for entry in tomllib.loads(block)["reading"]["files"])
    )


def class_table(heading):
    return re.search(rf"{heading}.*?```csv\n(.*?)```", MANUAL, re.DOTALL)[1]


@pytest.fixture
def files(reference_data):
    return lambda pattern: {path.name: path.read_bytes() for path in (reference_data / "national").glob(pattern)}


def estimate(inventory, year, variable):
    return inventory["forest_estimates"].filter(year=year, variable=variable).row(0, named=True)


def test_italy_keeps_its_size_and_its_converted_forest(files):
    inventory = Inventory(mapping_for("ita_crt2025_cells_1990_2023.csv"), **files("italy_crt/*"))
    assert [inventory.area(year) for year in range(1990, 2024)] == approx([30_133_601] * 34, abs=0.01)
    assert inventory.area(2023, "4.A.2") == approx(2_315_638, abs=0.5)
    assert inventory.area(2023, "4.B.2.b") == approx(326_948.53, abs=0.01)


def test_italy_from_its_two_workbooks_alone(files):
    inventory = Inventory(years(2022, 2023), **files("italy_crt/*.xlsx"))
    assert inventory.area(2023, land_use="forest") == approx(10_848_000, abs=0.01)
    matrix = inventory["land_matrix"].filter(year=2023, from_land_use="grassland", to_land_use="forest")
    assert (float(matrix["area_ha"].item()), matrix["basis"].item()) == (approx(240_477.7553), "reported")


def test_italy_urea_lime_and_mineralisation(files):
    # Italy's soil lost 479,899.7027 t C on the 326,948.53 ha that were converted to cropland.
    loss = 479_899.7027 / 326_948.53 * 20
    inventory = Inventory(
        mapping_for("ita_crt2025_cells_1990_2023.csv").replace('"ITA"', '"ITA", climate = "warm_temperate_dry"'),
        **files("italy_crt/*.csv"),
        sales="country,year,product,quantity,unit\nITA,2023,urea,578708,t\nITA,2023,limestone,6261.75,t\nITA,2023,dolomite,5123.25,t",
        factors=f"factor,value,unit,source,class\nsoc_ref,100,t C/ha,test,\nf_lu,{1 - loss / 100},ratio,ISPRA,cropland",
    )
    assert inventory.tonnes(2023, "3.H") / 1000 == approx(424.386, abs=0.0005)
    assert inventory.tonnes(2023, "3.G") / 1000 == approx(5.197, abs=0.0005)
    lost = -inventory.carbon_gain(2023, "4.B.2", pool="mineral_soil")
    assert lost / 1000 == approx(479.8997, abs=0.0001)
    assert inventory.tonnes(2023, "4.B.2", pathway="direct") / 1000 == approx(0.5028, abs=0.00005)
    assert inventory.tonnes(2023, "4.B.2", pathway="leaching") / 1000 == approx(0.1131, abs=0.00005)


def test_rhode_island_area_soil_and_litter(files):
    inventory = Inventory(**files("fia_ri_2024/*"))
    assert estimate(inventory, 2024, "area")["value"] / ACRE == approx(377_491.6, abs=0.1)
    assert estimate(inventory, 2024, "soil_carbon")["value"] * ACRE == approx(63.566, abs=0.0005)
    assert estimate(inventory, 2024, "litter_carbon")["value"] * ACRE == approx(6.3895, abs=0.00005)


def test_rhode_island_trees_with_their_sampling_errors(files):
    inventory = Inventory(**files("fia_ri_2018/*"))
    trees, basal_area = estimate(inventory, 2018, "trees"), estimate(inventory, 2018, "basal_area")
    assert (round(trees["value"] * ACRE), round(trees["sampling_error_percent"], 2)) == (427, 6.63)
    assert (round(basal_area["value"] * ACRE / 0.3048**2), round(basal_area["sampling_error_percent"], 2)) == (
        122,
        3.06,
    )


def test_fia_stocks_feed_stock_difference(files):
    land = "country,year,class,area_ha,climate\nUSA,2018,forest,150000,cool_temperate_moist"
    inventory = Inventory(years(2018, 2018), land=land, **files("fia_ri_2018/*"))
    before, after = (estimate(inventory, year, "above_ground_carbon")["value"] for year in (2017, 2018))
    assert inventory.carbon_gain(2018, pool="above_ground", tier=2) == approx(150_000 * (after - before))


def test_nouragues_plot_by_chave_2014(files):
    inventory = Inventory(mapping_for("NouraguesPlot.csv"), **files("other/NouraguesPlot.csv"))
    assert estimate(inventory, 2012, "above_ground_biomass")["value"] == approx(463.589, abs=0.0005)


def test_trees_without_heights_get_a_model_and_say_so(files):
    inventory = Inventory(mapping_for("forest_inv_exemple.csv"), **files("other/forest_inv_exemple.csv"))
    assert estimate(inventory, 2012, "trees")["value"] == 2050 / 4
    assert any("1892 trees have heights" in detail for detail in inventory["assumptions"]["detail"])
    # The neighbouring plot, all of whose heights were measured, holds 464 t/ha.
    assert estimate(inventory, 2012, "above_ground_biomass")["value"] == approx(464, rel=0.2)


def test_ign_dead_trees_count_plots_without_any(files, reference_data):
    inventory = Inventory(mapping_for("arbres_morts_foret_2012.csv"), **files("other/*_2012.csv"))
    trees = pl.read_csv(
        reference_data / "national/other/arbres_morts_foret_2012.csv", separator=";", infer_schema_length=None
    )
    assert estimate(inventory, 2012, "dead_wood_volume")["value"] == approx((trees["v"] * trees["w"]).sum() / 6807)
    assert inventory["source_trees"].filter(line=2)["diameter_cm"].item() == approx(62 / 3.14159265)
    assert inventory["forest_estimates"].filter(variable="above_ground_biomass").is_empty()


def test_timor_leste_gains_121_points_of_forest(files):
    settings = years(2016, 2022) + NO_HISTORY + mapping_for("AD-spatial-grid2.geoJSON")
    inventory = Inventory(settings, classes=class_table("Timor-Leste"), **files("other/*.geoJSON"))
    gain = inventory.area(2021, land_use="forest") - inventory.area(2016, land_use="forest")
    assert gain / 355.4735 == approx(121)
    crops = (
        inventory["land_samples"]
        .filter(pl.col("from_class").is_null(), pl.col("class") == "C", year=2016)
        .row(0, named=True)
    )
    share = crops["points"] / 4215
    assert crops["standard_error_ha"] == approx(4215 * 355.4735 * (share * (1 - share) / 4214) ** 0.5)


def test_eurostat_is_read_directly(files):
    inventory = Inventory(years(2000, 2024), **files("other/*.json"))
    assert inventory.tonnes(2000, "3.D.1.a", country="FRA") == approx(2_482_363 * 0.01 * 44 / 28)
    assert inventory.tonnes(2020, "3.D.1.a") == approx(2_016_774.5 * 0.01 * 44 / 28)


def test_usda_workbook_counts_its_urea_inside_its_nitrogen(files):
    inventory = Inventory(years(2015, 2015) + mapping_for("fertilizeruse.xls"), **files("other/*.xls"))
    assert inventory.tonnes(2015, "3.D.1.a") == approx(13_009_700 * SHORT_TON * 0.01 * 44 / 28)
    urea = 7_038_055 + 11_896_660 * 0.30 * 0.5 / 0.46
    assert inventory.tonnes(2015, "3.H") == approx(urea * SHORT_TON * 0.2 * 44 / 12)


def test_ifastat_export_gives_germanys_nitrogen(files):
    inventory = Inventory(years(2019, 2019) + mapping_for("ifastat_export.xlsx"), **files("other/ifastat*"))
    assert inventory.tonnes(2019, "3.D.1.a", country="DEU") == approx(1_373_500 * 0.01 * 44 / 28)
    assert not inventory.findings("files_are_read_in_full")


def test_mapbiomas_matrix_is_blocked_with_the_amounts(files):
    with pytest.raises(
        CheckError, match=r"not conserved in BRA, 20\d\d \(.+\): [\d,]+ ha (appear|vanish).\n.*add up to [\d,]+ ha"
    ):
        Inventory(mapping_for("transicoes_regioes_int.csv"), **files("other/transicoes*"))


@pytest.mark.parametrize(
    ("name", "recognised_as"),
    [
        ("FAOSTAT_data_7-11-2022.csv", "FAOSTAT Land Use (export)"),
        ("FAOSTAT_data_en_5-21-2025_Area.csv", "FAOSTAT Land Use (export)"),
        ("FAOSTAT_data_es_8-11-2023.csv", "FAOSTAT Indicadores de empleo: Agricultura (not used)"),
        ("FAOSTAT_data_fr_9-11-2025.csv", "FAOSTAT Crops and Livestock Products (export)"),
        ("FS.zip", "FAOSTAT (not used)"),
        ("Inputs_FertilizersNutrient_E_All_Data.csv", "FAOSTAT Fertilizers by Nutrient (wide)"),
        ("Production_Crops_E_Oceania_NOFLAG.csv", "FAOSTAT Crops and Livestock Products (wide)"),
        ("World_Census_Agriculture_E_All_Data_(Normalized).zip", "FAOSTAT (not used)"),
        ("crops_production.csv", "FAOSTAT Crops and Livestock Products (export)"),
        ("faostat_forestry.csv", "FAOSTAT Forestry Production and Trade (wide)"),
    ],
)
def test_every_faostat_layout_is_read(reference_data, name, recognised_as):
    (reading,) = read(**{name: (reference_data / "layouts" / name).read_bytes()}).readings
    assert reading.recognised_as == recognised_as
    assert bool(reading.tables) == ("not used" not in recognised_as)
    assert any("'999'" in warning for warning in reading.warnings) == (name == "faostat_forestry.csv")


def test_italy_wood_products(reference_data):
    cells = pl.read_csv(reference_data / "national/italy_crt/ita_crt2025_cells_1990_2023.csv").filter(
        sheet="Table4.Gs1", col="C"
    )
    rows = [
        "country,year,product,flow,quantity,unit",
        "ITA,1990,sawnwood,stock,14072.94,kt C",
        "ITA,1990,panels,stock,6806.89,kt C",
    ]
    for row, product in ((14, "sawnwood"), (15, "panels")):
        rows += [
            f"ITA,{year},{product},inflow,{gains},kt C"
            for year, gains in cells.filter(row=row).select("year", "value").rows()
        ]
    inventory = Inventory('[method]\nedition = "2019"', products="\n".join(rows))
    assert [inventory.carbon_gain(2023, category) / 1000 for category in ("4.G.1.a", "4.G.1.b")] == approx(
        [-88.805, 285.488], abs=0.001
    )


def test_italy_table_4_1_is_written_as_it_was_read(files, tmp_path, reference_data):
    succeed(write_project(tmp_path, years(2022, 2023), **files("italy_crt/*.xlsx")), "refresh")
    succeed(tmp_path, "export", "crt", "--out", tmp_path / "out", "--year", 2023)
    paths = (next((tmp_path / "out").iterdir()), next(reference_data.glob("national/italy_crt/*-2023-*.xlsx")))
    ours, original = (
        [cell.value for row in openpyxl.load_workbook(path, read_only=True)["Table4.1"]["C10:M21"] for cell in row]
        for path in paths
    )
    assert ours == approx(original, abs=1e-6)


def test_an_xls_file_that_states_an_impossible_size_is_refused(files):
    (whole,) = files("other/*.xls").values()
    # Bytes 44 to 47 of the header count the sectors of the file's allocation table.
    with pytest.raises(InputError, match="may be damaged"):
        read(damaged=whole[:44] + b"\xff\xff\xff\x7f" + whole[48:])
