"""What one version holds besides its sources: the figures, and the record of how each was reached."""

from landledger.warehouse.registry import BOOLEAN, HECTARES, INTEGER, NUMBER, TEXT, Column, Table
from landledger.warehouse.tables import columns as c
from landledger.warehouse.tables.submissions import STATED

_PLACE = (c.COUNTRY, c.YEAR, c.SECTOR, c.CATEGORY, c.LAND_USE, c.FROM_LAND_USE, c.CLASS, *c.STRATUM)
_FLUX = (c.POOL, c.PROCESS, c.PATHWAY, c.GAS)
_EMISSION = Column("emission_id", INTEGER, "Number of the row of emissions, within this version")
_FORMULA = Column("formula_id", INTEGER, "Number of a set of factors in formulas, within this version")
_FACTOR = Column("factor_id", INTEGER, "Number of the row of factors, within this version")
_SERIES = Column("series", TEXT, "Name of the input series in series_inputs, within the country")

TABLES = (
    Table(
        "emissions",
        "Emissions and removals of the current version. Rows never overlap, so co2e_tonnes can always be added up, "
        "and tonnes within one gas",
        (c.VERSION, *_PLACE, *_FLUX, c.TONNES, c.CO2E, c.TIER, c.EQUATION, _EMISSION),
    ),
    Table(
        "terms",
        "The terms that add up to each row of emissions: tonnes = activity x constant x the factors",
        (
            _EMISSION,
            Column("term", TEXT, "What the term stands for, such as closing_stock or opening_stock"),
            Column("activity", NUMBER, "Amount of activity, in activity_unit"),
            Column("activity_unit", TEXT, "ha, m3, t, t N, t C or trees"),
            _SERIES,
            Column("constant", NUMBER, "Sign, molecular weights, units and years, multiplied together"),
            _FORMULA,
            c.TONNES,
        ),
    ),
    Table(
        "formulas",
        "The factors that terms multiply",
        (
            _FORMULA,
            _FACTOR,
            Column(
                "power", INTEGER, "1 multiplies by the factor, -1 divides; 0 is already inside the activity or constant"
            ),
        ),
    ),
    Table(
        "factors",
        "Every factor that this version used: defaults, the project's own, and measured forest stocks",
        (
            _FACTOR,
            Column("factor", TEXT, "Name of the factor"),
            c.VALUE,
            c.UNIT,
            Column("low", NUMBER, "Lower end of the range, in the same unit; null if none is given"),
            Column("high", NUMBER, "Upper end of the range, in the same unit; null if none is given"),
            Column("origin", TEXT, "default, project or measured"),
            Column("source", TEXT, "Edition and table of a default, or the source that the project names"),
            Column("checked", TEXT, "How a default was checked: two_sources, one_source, recalled, assumed"),
            Column("assumption", TEXT, "Why this value stands in where the guidance has none or several"),
            Column("applies_to", TEXT, "The classes, strata and years that the row is limited to"),
            c.COUNTRY,
            Column(
                "year",
                INTEGER,
                "Year of a measured stock or of a rate given by year; null if the value holds for all years",
            ),
            _SERIES,
            c.FILE,
            c.LINE,
        ),
    ),
    Table(
        "series_inputs",
        "For each year of each input series, the input rows it rests on and how a gap was filled",
        (
            c.COUNTRY,
            Column("series", TEXT, "Name of the series; those of the land ledger begin with 'land'"),
            c.YEAR,
            Column(
                "fill",
                TEXT,
                "Null if given, else interpolated, held, trend, overlap, surrogate, share or backcast; and capped",
            ),
            Column("source_year", INTEGER, "Year of the input row"),
            c.VALUE,
            c.UNIT,
            c.UNCERTAINTY,
            c.FILE,
            c.LINE,
        ),
    ),
    Table(
        "land_areas",
        "All land at the end of each year. Each country and stratum has the same total in every year",
        (c.COUNTRY, c.YEAR, c.CATEGORY, c.LAND_USE, c.FROM_LAND_USE, c.CLASS, *c.STRATUM, c.AREA),
    ),
    Table(
        "land_classes",
        "The land classes in use",
        (
            c.CLASS,
            c.LAND_USE,
            Column("system", TEXT, "Kind of forest, crop or wetland"),
            Column("management", TEXT, "Tillage of cropland or state of grassland"),
            Column("input", TEXT, "Level of carbon input to the soil"),
            Column("managed", BOOLEAN, "False for land that has no flux until it is converted"),
            c.KIND,
        ),
    ),
    Table(
        "land_matrix",
        "Each year's transitions between land uses, with the land that kept its use on the diagonal",
        (
            c.COUNTRY,
            c.YEAR,
            Column("from_land_use", TEXT, "Use at the end of the year before"),
            Column("to_land_use", TEXT, "Use at the end of the year"),
            c.AREA,
            Column("basis", TEXT, "reported in a table of changes, or inferred from areas or earlier rates"),
        ),
    ),
    Table(
        "land_changes",
        "Each year's changes between classes, those within a land use included",
        (
            c.COUNTRY,
            c.YEAR,
            Column("from_class", TEXT, "Class before"),
            Column("to_class", TEXT, "Class after"),
            c.AREA,
        ),
    ),
    Table(
        "land_adjustments",
        "Every difference between a land use's area in the source and in the ledger",
        (
            c.COUNTRY,
            c.YEAR,
            c.LAND_USE,
            Column("source_area_ha", HECTARES, "Hectares in the source; null if it gives none"),
            Column("area_ha", HECTARES, "Hectares in the ledger"),
            Column("reason", TEXT, "Why they differ"),
            Column("class", TEXT, "The part of the use that the row is about; null for the whole use"),
        ),
    ),
    Table(
        "land_samples",
        "Areas and changes as sample points give them, at their own dates",
        (
            c.COUNTRY,
            c.YEAR,
            c.CLASS,
            Column("start_year", INTEGER, "For a change, the date before; null for the area of a class"),
            Column("from_class", TEXT, "For a change, the class before; null for the area of a class"),
            Column("points", INTEGER, "Number of points"),
            Column("area_ha", NUMBER, "Estimated hectares"),
            Column("standard_error_ha", NUMBER, "One standard error, in hectares; null if a stratum has one point"),
        ),
    ),
    Table(
        "forest_estimates",
        "Forest measurements at their own dates, from the best source that each country has",
        (
            c.COUNTRY,
            c.YEAR,
            Column("class", TEXT, "Forest class; null is all forest"),
            c.REGION,
            Column("zone", TEXT, "FAO ecological zone; null is all zones"),
            Column("variable", TEXT, "What was measured; area is in ha, the others are per hectare"),
            c.VALUE,
            c.UNIT,
            Column("sampling_error_percent", NUMBER, "One standard error, in percent of the value"),
            c.FILE,
            c.LINE,
        ),
    ),
    Table(
        "wood_product_approaches",
        "Harvested wood products by each approach. Only the chosen one is in emissions",
        (
            c.COUNTRY,
            c.YEAR,
            c.CATEGORY,
            Column("approach", TEXT, "production, stock_change or atmospheric_flow"),
            Column("process", TEXT, "inflow, outflow, landfill, trade or stock_difference"),
            Column("tonnes", NUMBER, "Tonnes of CO2; emissions positive, removals negative"),
        ),
    ),
    Table(
        "notation_keys",
        "What has no figure, and why. A land category that is not listed in land_areas does not occur",
        (
            c.COUNTRY,
            c.YEAR,
            Column("category", TEXT, "Code of the reporting tables; covers the codes below it"),
            c.POOL,
            Column("process", TEXT, "The process concerned; null is the whole pool or category"),
            Column("gas", TEXT, "The gas concerned; null is every gas"),
            Column("key", TEXT, "NE not estimated, NA not applicable, NO not occurring, IE counted elsewhere"),
            Column("reason", TEXT, "Why, and which input would give a figure"),
            *STATED,
            Column("file", TEXT, "The input file that states the key or its explanation; null for our own"),
            c.LINE,
        ),
    ),
    Table(
        "assumptions",
        "What was assumed for each country where its inputs are silent",
        (
            c.COUNTRY,
            Column("topic", TEXT, "The part of the inventory concerned"),
            Column("detail", TEXT, "The assumption"),
        ),
    ),
    Table(
        "check_results",
        "One row for each check that passed, and one for each finding of a check that did not",
        (
            c.VERSION,
            Column("check_name", TEXT, "Name of the check"),
            Column("severity", TEXT, "error blocks a run, warning does not"),
            Column("passed", BOOLEAN, "Whether the check found nothing"),
            c.COUNTRY,
            c.YEAR,
            Column("detail", TEXT, "What was found"),
            Column("weight", NUMBER, "Size of the finding, to rank those of one check; its unit varies"),
            Column("warning_id", TEXT, "Names a warning for `landledger accept`; it changes with the figures"),
            Column("accepted_reason", TEXT, "Why the user accepts the warning; null if it is not accepted"),
            Column(
                "subject", TEXT, "What the finding is about, such as a series or a land use, where a check names it"
            ),
            Column(
                "at_stake_co2e_tonnes", NUMBER, "Tonnes of CO2 equivalent in a year that rest on it; null if unknown"
            ),
        ),
    ),
)
