"""Publishers' files are taken for what they say they are, and no figure of theirs goes astray."""

import json
import re

import pytest

from landledger import InputError
from landledger.sources.cells import text_files
from tests.building import Inventory, read, years
from tests.sources.test_file_forms import zipped
from tests.sources.test_folders import warnings

NITROGEN = "Area Code{},Area,Element Code,Element,Item Code,Item,Year,Unit,Value\n"


def nitrogen(*areas, system=""):
    return NITROGEN.format(system) + "".join(f"{area},5157,Use,3102,N,2000,t,50\n" for area in areas)


def countries_of(inputs):
    return inputs.tables["source_fertiliser_nutrients"]["country"].to_list()


@pytest.mark.parametrize(
    ("content", "found", "message"),
    [
        # 404 is Kenya in M49 alone; 40 is Austria in M49 and Chile to FAO.
        (nitrogen("40,Austria", "404,Kenya"), ["AUT", "KEN"], "line 2.*All the file's codes are read so"),
        (nitrogen("40,Autriche"), ["AUT"], "line 2.*All the file's codes are read so"),
        (nitrogen("114,Kenya", "32,Cameroon", "40,Austria"), ["CHL", "CMR", "KEN"], "line 4.*code of CHL.*that of AUT"),
        (nitrogen("40,Chile", system=" (M49)"), ["AUT"], "line 2.*code of AUT.*that of CHL"),
    ],
)
def test_a_name_and_a_code_that_disagree_are_said(content, found, message):
    inputs = read(fao=content)
    assert countries_of(inputs) == found
    assert re.search(message, " ".join(warnings(inputs)))


@pytest.mark.parametrize(
    ("areas", "system", "count"),
    [(["351,China"], "", 1), (["CHN,China"], " (ISO3)", 1), (["159,China", '156,"China, mainland"'], " (M49)", 0)],
)
def test_all_china_without_the_mainland_is_warned_of(areas, system, count):
    sales = "country,year,product,quantity,unit\nXAA,2000,urea,1,t"
    found = Inventory(years(2000, 2000), fao=nitrogen(*areas, system=system), sales=sales).findings("figures_left_out")
    assert ["line 2" in text and "mainland" in text for text in found] == [True] * count


@pytest.mark.parametrize(
    "files",
    [
        {"a.zip": zipped({"Inputs_FertilizersArchive_E_All_Data_(Normalized).csv": nitrogen("114,Kenya")})},
        {"export.csv": "Domain," + nitrogen("Fertilizers archive,114,Kenya")},
    ],
)
def test_another_data_set_with_the_same_codes_is_not_used(files):
    inputs = read(**files)
    assert countries_of(inputs) == []
    assert "does not use" in warnings(inputs)[0]


def test_fires_in_parts_are_added_up_where_their_total_is_lacking():
    burned = [(2000, 6796, 10), (2000, 6797, 5), (2001, 6796, 10), (2001, 6797, 6), (2001, 6992, 16), (2001, 6794, 3)]
    rows = "".join(f"114,Kenya,7246,Burned Area,{item},,{year},ha,{area}\n" for year, item, area in burned)
    inputs = read(fires=NITROGEN.format("") + rows)
    found = inputs.tables["source_burned_areas"].select("year", "item", "value").rows()
    assert found == [(2000, "forest", 15), (2001, "forest", 16), (2001, "savanna", 3)]
    assert inputs.readings[0].tally.aside.select("state", "figures").rows() == [("repeated", 2)]
    assert ["It lacks savanna, woody savanna" in text for text in warnings(inputs)] == [True]


def json_stat(label, extension=None, **more):
    codes = {"nutrient": ["N", "P"], **more, "unit": ["T"], "geo": ["EL"], "time": ["2000"]}
    dimension = {name: {"category": {"index": index}} for name, index in codes.items()}
    size = [len(index) for index in codes.values()]
    content = {"label": label, "id": list(codes), "size": size, "dimension": dimension, "value": [7, 3]}
    return json.dumps(content | ({"extension": {"id": extension}} if extension else {}))


@pytest.mark.parametrize(
    ("content", "tonnes"),
    [
        (json_stat("Consumption of inorganic fertilizers"), [7]),
        (json_stat("Consommation d'engrais inorganiques"), [7]),
        (json_stat("Renamed", "AEI_FM_USEFERT"), [7]),
        (json_stat("Sales of manufactured fertilizers"), []),
        (json_stat("Consumption of fertilizers, by another survey", "AEI_OTHER"), []),
        (json_stat("Consumption of inorganic fertilizers", indicator=["manure"]), []),
    ],
)
def test_eurostat_says_which_data_set_it_is(content, tonnes):
    inputs = read(**{"eurostat.json": content})
    assert inputs.tables["source_fertiliser_sales"]["tonnes"].to_list() == tonnes
    assert any("is not used" in text for text in warnings(inputs)) == (not tonnes)


IDENTITY = "regions,subregions,iso3,iso2,m49,name,Desk study"
CAMEROON = '"Africa","","CMR","CM","120","Cameroon","No"'


def assessment():
    """The members of the bulk zip of 2025, with figures of our own."""
    values = {"1a_forestArea": (30, 25), "1a_landArea": (100, 100), "1c_bamboos": (1, 2), "2c_agb": (200, 210)}
    header = ",".join(f"{name},{name}_flag" for name in values)
    rows = [
        f'{CAMEROON},"{year}",' + ",".join(f'"{pair[place]}","A"' for pair in values.values())
        for place, year in enumerate((2010, 2020))
    ]
    members = {"FRA_Years_2026.csv": "\n".join([f'\ufeff{IDENTITY},year,{header},"Flag"', *rows, ""])}
    for name, (first, last) in values.items():
        members[f"FRA_Years_variables/{name}_2026.csv"] = (
            f'\ufeff{IDENTITY},forest area 2025,boreal,temperate,tropical,subtropical,2010,2020,"{name}"\n'
            f'{CAMEROON},"25","0","0","100","0","{first}","{last}",Area (1000 ha)\n'
        )
    tiers = f'{IDENTITY},1a_status,1a_trend\n{CAMEROON},"low","low"\n'
    return members | {"Tiers_2026.csv": tiers, "README.txt": "Bulk download\nCite as FAO, 2025\n"}


@pytest.mark.parametrize("files", [{"fra.zip": zipped(assessment())}, assessment()], ids=["zipped", "unpacked"])
def test_the_assessments_files_of_one_variable_make_one_line(files):
    inputs = read(**files)
    assert inputs.tables["source_fra_areas"].filter(variable="forest")["value"].to_list() == [30_000, 25_000]
    assert len(inputs.readings) == 4
    assert inputs.readings[-1].tally.aside.select("state", "figures").rows() == [("repeated", 4 * 2)]
    assert warnings(inputs) == []


def test_a_file_of_one_variable_is_read_where_it_stands_alone():
    table = read(forest=assessment()["FRA_Years_variables/1a_forestArea_2026.csv"]).tables["source_fra_areas"]
    assert table.select("year", "value", "line").rows() == [(2010, 30_000, 2), (2020, 25_000, 2)]


def fia(timberland_only="N"):
    """Two evaluations, of 2000 and 2010, of two plots each."""
    plots = (11, 12, 21, 22)
    return {
        "XX_POP_EVAL": f"CN,EVALID,LOCATION_NM,END_INVYR,TIMBERLAND_ONLY\n1,1,X,2000,{timberland_only}\n2,2,X,2010,N\n",
        "XX_POP_EVAL_TYP": "CN,EVAL_CN,EVAL_TYP\n1,1,EXPVOL\n2,2,EXPVOL\n",
        "XX_POP_STRATUM": "CN,ESTN_UNIT_CN,EVALID,EXPNS,P2POINTCNT,ADJ_FACTOR_SUBP,ADJ_FACTOR_MICR\n"
        "1,1,1,50,2,1,1\n2,2,2,50,2,1,1\n",
        "XX_POP_PLOT_STRATUM_ASSGN": "CN,STRATUM_CN,PLT_CN\n" + "".join(f"{n},{n // 10},{n}\n" for n in plots),
        "XX_COND": "CN,PLT_CN,CONDID,COND_STATUS_CD,CONDPROP_UNADJ\n" + "".join(f"{n},{n},1,1,1\n" for n in plots),
        "XX_TREE": "CN,PLT_CN,CONDID,STATUSCD,DIA,TPA_UNADJ,CARBON_AG\n"
        + "".join(f"{n},{n},1,1,9,6,70\n" for n in plots),
    }


def surveys(inputs):
    return sorted(set(inputs.tables["source_fia_plots"].filter(variable="above_ground_carbon")["year"]))


def test_an_evaluation_of_timberland_says_nothing_of_all_forest():
    assert [surveys(read(**fia(flag))) for flag in "NY"] == [[2000, 2010], [2010]]


def test_a_states_other_tables_are_not_needed():
    others = {"XX_TREE_GRM_BEGIN": "TRE_CN,PLT_CN,DIA\n1,11,9\n", "REF_SPECIES": "SPCD,COMMON_NAME\n12,fir\n"}
    assert [found.recognised_as for found in read(**others).readings] == ["FIA table (not needed)"] * 2


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text[:-9], "TREE.csv line 5: the file is cut off"),
        (lambda text: text[:-4] + "\n", "TREE.csv line 5.*cut short"),
        (lambda text: text.replace("TPA_UNADJ", "TPA"), "table TREE has no column TPA_UNADJ"),
    ],
)
def test_a_damaged_table_of_trees_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        read(**fia() | {"XX_TREE": change(fia()["XX_TREE"])})


def test_trees_cut_off_at_the_end_of_a_line_are_missed():
    plots = range(100, 110)
    tables = fia() | {
        "XX_POP_PLOT_STRATUM_ASSGN": "CN,STRATUM_CN,PLT_CN\n"
        + "".join(f"{n},{stratum},{n}\n" for n in plots for stratum in (1, 2)),
        "XX_COND": "CN,PLT_CN,CONDID,COND_STATUS_CD,CONDPROP_UNADJ,BALIVE\n"
        + "".join(f"{n},{n},1,1,1,3\n" for n in plots),
        "XX_TREE": "CN,PLT_CN,CONDID,STATUSCD,DIA,TPA_UNADJ\n" + "".join(f"{n},{n},1,1,9,6\n" for n in plots[:-1]),
    }
    assert ["COND.csv line 11: this plot has live trees" in text for text in warnings(read(**tables))] == [True]


def test_every_block_of_a_long_table_of_trees_is_read(monkeypatch):
    monkeypatch.setattr(text_files, "BLOCK_BYTES", 60)
    assert surveys(read(**fia())) == [2000, 2010]


@pytest.mark.parametrize(
    ("row", "what"), [("21,21,1,1,9,6,\n", "above_ground_carbon"), ("", "trees")], ids=["a blank", "a plot"]
)
def test_an_evaluation_with_holes_is_left_out_with_a_warning(row, what):
    inputs = read(**fia() | {"XX_TREE": fia()["XX_TREE"].replace("21,21,1,1,9,6,70\n", row)})
    assert surveys(inputs) == [2000]
    assert [f"end in 2010 lack {what}" in text for text in warnings(inputs)] == [True]


KENYA = years(2000, 2000, ["KEN"])
FERTILISER_USE = json_stat("Consumption of inorganic fertilizers")
BURNED = "Entity,Code,Year,Yearly burned area across forests\n"
GIVING_NOTHING = {
    "eurostat, no nitrogen": {"e.json": FERTILISER_USE.replace('"N"', '"K"')},
    "eurostat, no country": {"e.json": FERTILISER_USE.replace('"EL"', '"EL."')},
    "eurostat, no figures": {"e.json": FERTILISER_USE.replace("[7, 3]", "{}")},
    "faostat, no figures": {"f": nitrogen("114,Kenya").replace(",50", ",")},
    "faostat, only groups": {"f": nitrogen("5000,World")},
    "assessment, no rows": {"fra": f"{IDENTITY},year,1a_forestArea\n"},
    "assessment, no variable": {"tiers": assessment()["Tiers_2026.csv"]},
    "burned areas, no rows": {"b": BURNED},
    "collect earth, no rows": {"LU_Timeseries_per_plot": "id,ipcc_2000_category,area\n"},
    "own, no rows": {"sales": "country,year,product,quantity,unit\n"},
}


@pytest.mark.parametrize("files", GIVING_NOTHING.values(), ids=GIVING_NOTHING)
def test_a_file_that_gives_nothing_is_warned_of(files):
    assert ["gives no figure that the inventory can use" in text for text in warnings(read(KENYA, **files))] == [True]


def test_the_files_of_another_country_are_no_alarm():
    files = {"e.json": FERTILISER_USE, "f": nitrogen("32,Cameroon"), "b": BURNED + "Chad,TCD,2000,5\n"}
    assert warnings(read(KENYA, **files, **assessment(), **fia())) == []


def test_a_table_of_fias_without_rows_is_warned_of():
    inputs = read(**fia() | {"XX_TREE": fia()["XX_TREE"].partition("\n")[0] + "\n"})
    assert ["XX_TREE.csv gives no figure" in text for text in warnings(inputs)] == [True]


def test_eurostats_codes_may_be_padded_but_have_to_fit_its_sizes():
    padded = read(**{"e.json": FERTILISER_USE.replace('"EL"', '" EL "').replace('"N"', '"n "')})
    assert padded.tables["source_fertiliser_sales"].select("country", "tonnes").rows() == [("GRC", 7)]
    with pytest.raises(InputError, match="the codes of 'nutrient' are not as many as its size"):
        read(**{"e.json": FERTILISER_USE.replace('"N", "P"', '"N"')})
