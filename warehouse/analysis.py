"""The schema `analysis`: a few views in which the obvious query is right.

No key is null, every row carries its country's name and continent, and no view holds a figure that cannot be added up
within one category and version.
"""

from landledger.warehouse.registry import BOOLEAN, INTEGER, NUMBER, TEXT, Column, Table
from landledger.warehouse.tables import columns as c

SCHEMA = "analysis"

_NAMES = (
    Column("country_name", TEXT, "English name of the country; the code, for a project's own territory"),
    Column("continent", TEXT, "Africa, Asia, Europe, Latin America, North America, Oceania or Other"),
)
_CO2E = Column("co2e_tonnes", NUMBER, "Tonnes of CO2 equivalent; emissions positive, removals negative")
_GAS = Column("gas", TEXT, "CO2, CH4 or N2O")
_CATEGORY_NAME = Column("category_name", TEXT, "English name of the category")
_ANY_LEVEL = Column("category", TEXT, "Code at any level: 4, 4.A, 4.A.2 or 4.A.2.a. Each holds those below it")
_LEVEL = Column("level", INTEGER, "1 for a sector, 2 for a code such as 4.A, and so on. Add up within one level only")
_RELEASE = Column("release", TEXT, "Name of the submission that the version was marked as; empty if none")

_CONTINENT = """CASE continent WHEN 'latin_america' THEN 'Latin America' WHEN 'north_america' THEN 'North America'
    ELSE coalesce(upper(continent[1]) || continent[2:], 'Other') END"""
# Each detailed code beside itself and every code above it.
_LEVELS = """(SELECT below.code AS detailed, above.code AS category, above.name AS category_name,
        CAST(len(string_split(above.code, '.')) AS INTEGER) AS level
    FROM main.categories below JOIN main.categories above ON starts_with(below.code || '.', above.code || '.'))"""


def _view(name: str, description: str, columns: tuple[Column, ...], query: str) -> tuple[Table, str]:
    """The names of the country come last, after the columns of the query."""
    named = f"""SELECT figures.*, coalesce(name, country) AS country_name, {_CONTINENT} AS continent
        FROM ({query}) figures LEFT JOIN main.countries USING (country)"""
    return Table(f"{SCHEMA}.{name}", description, (*columns, *_NAMES)), named


VIEWS = (
    _view(
        "totals",
        "One row for each country and year. Livestock is not included",
        (
            c.COUNTRY,
            c.YEAR,
            Column("co2e_tonnes", NUMBER, "Tonnes of CO2 equivalent of both sectors"),
            Column("lulucf_co2e_tonnes", NUMBER, "Those of sector 4; null if nothing is estimated"),
            Column("agriculture_co2e_tonnes", NUMBER, "Those of sector 3, without livestock; null if not estimated"),
            Column("lulucf_low", NUMBER, "Lower end of sector 4's 95 % interval. Limits cannot be added up"),
            Column("lulucf_high", NUMBER, "Upper end of sector 4's 95 % interval"),
        ),
        """SELECT country, year, co2e_tonnes, lulucf_co2e_tonnes, agriculture_co2e_tonnes,
            low AS lulucf_low, high AS lulucf_high
        FROM main.totals
        LEFT JOIN (SELECT country, year, low, high FROM main.uncertainty WHERE category = '4' AND approach = 1)
        USING (country, year)""",
    ),
    _view(
        "emissions",
        "Emissions and removals in CO2 equivalent. Rows never overlap, so any of them can be added up",
        (
            c.COUNTRY,
            c.YEAR,
            c.SECTOR,
            Column("category", TEXT, "Main category, such as 4.A or 3.D"),
            _CATEGORY_NAME,
            Column("subcategory", TEXT, "Most detailed code, such as 4.A.1 or 4.B.2.a"),
            Column("subcategory_name", TEXT, "Its English name"),
            Column("pool", TEXT, "Carbon pool; none where the gas does not come from one pool"),
            c.PROCESS,
            _GAS,
            _CO2E,
        ),
        """SELECT country, year, e.sector, whole.code AS category, whole.name AS category_name,
            part.code AS subcategory, part.name AS subcategory_name, coalesce(pool, 'none') AS pool, process, gas,
            fsum(co2e_tonnes) AS co2e_tonnes
        FROM main.emissions e
        JOIN main.categories whole ON whole.code = e.category[:3] JOIN main.categories part ON part.code = e.category
        WHERE co2e_tonnes IS NOT NULL GROUP BY ALL""",
    ),
    _view(
        "areas",
        "The area of each land use at the end of each year",
        (
            c.COUNTRY,
            c.YEAR,
            c.LAND_USE,
            Column("area_ha", NUMBER, "Hectares"),
            Column("converted_ha", NUMBER, "Of these, the hectares that took this use within the transition period"),
        ),
        """SELECT country, year, land_use, CAST(sum(a.area_ha) AS DOUBLE) AS area_ha,
            CAST(coalesce(sum(a.area_ha) FILTER (from_land_use IS NOT NULL), 0) AS DOUBLE) AS converted_ha
        FROM main.land_areas a GROUP BY ALL""",
    ),
    _view(
        "conversions",
        "Land that changed its use in that year, and no other land",
        (
            c.COUNTRY,
            c.YEAR,
            Column("from_land_use", TEXT, "Use at the end of the year before"),
            Column("to_land_use", TEXT, "Use at the end of the year"),
            Column("area_ha", NUMBER, "Hectares that changed in the year"),
            Column("inferred_ha", NUMBER, "Of these, the hectares that no table of changes reports"),
        ),
        """SELECT country, year, from_land_use, to_land_use, CAST(sum(m.area_ha) AS DOUBLE) AS area_ha,
            CAST(coalesce(sum(m.area_ha) FILTER (basis = 'inferred'), 0) AS DOUBLE) AS inferred_ha
        FROM main.land_matrix m WHERE from_land_use <> to_land_use AND m.area_ha > 0 GROUP BY ALL""",
    ),
    _view(
        "deforestation",
        "Forest that took another use, for each country with land and each year",
        (
            c.COUNTRY,
            c.YEAR,
            Column("area_ha", NUMBER, "Hectares of forest converted in the year"),
            Column("co2e_tonnes", NUMBER, "Net tonnes of CO2 equivalent on all land converted from forest"),
        ),
        """SELECT country, year, area_ha, coalesce(co2e_tonnes, 0) AS co2e_tonnes
        FROM (SELECT country, year, CAST(coalesce(
                  sum(m.area_ha) FILTER (from_land_use = 'forest' AND to_land_use <> 'forest'), 0) AS DOUBLE) AS area_ha
              FROM main.land_matrix m GROUP BY ALL)
        LEFT JOIN (SELECT country, year, fsum(co2e_tonnes) AS co2e_tonnes FROM main.emissions
                   WHERE from_land_use = 'forest' AND sector = 'lulucf' GROUP BY ALL) USING (country, year)""",
    ),
    _view(
        "per_hectare",
        "Each land category's area beside its emissions, at every level. Choose a category or a level",
        (
            c.COUNTRY,
            c.YEAR,
            _ANY_LEVEL,
            Column("area_ha", NUMBER, "Hectares of the category at the end of the year"),
            Column("co2e_tonnes", NUMBER, "Tonnes of CO2 equivalent; null if it has no figure. 4 holds wood products"),
            Column("co2e_tonnes_per_ha", NUMBER, "The one divided by the other"),
            _CATEGORY_NAME,
            _LEVEL,
        ),
        f"""SELECT country, year, category, area_ha, co2e_tonnes,
            co2e_tonnes / nullif(area_ha, 0) AS co2e_tonnes_per_ha, category_name, level
        FROM (SELECT country, year, k.category, category_name, level,
                  CAST(coalesce(sum(f.area_ha), 0) AS DOUBLE) AS area_ha, fsum(f.co2e_tonnes) AS co2e_tonnes
              FROM (SELECT country, year, category, sum(area_ha) AS area_ha FROM main.land_areas GROUP BY ALL
                    UNION ALL BY NAME
                    SELECT country, year, category, fsum(co2e_tonnes) AS co2e_tonnes FROM main.emissions
                    WHERE sector = 'lulucf' GROUP BY ALL) f
              JOIN {_LEVELS} k ON k.detailed = f.category WHERE k.category NOT LIKE '4.G%' GROUP BY ALL)""",
    ),
    _view(
        "history",
        "Every version, at every level of category. Choose a version or group by it, and a category or a level",
        (
            c.VERSION,
            c.COUNTRY,
            c.YEAR,
            _ANY_LEVEL,
            _GAS,
            _CO2E,
            _CATEGORY_NAME,
            _LEVEL,
            _RELEASE,
            Column("is_current", BOOLEAN, "Whether it is the version that the other views show"),
        ),
        f"""SELECT version, country, year, k.category, gas, fsum(h.co2e_tonnes) AS co2e_tonnes, category_name, level,
            coalesce(release, '') AS release, version = latest AS is_current
        FROM main.emission_history h JOIN {_LEVELS} k ON k.detailed = h.category
        LEFT JOIN main.versions USING (version)
        CROSS JOIN (SELECT max(version) AS latest FROM main.versions)
        WHERE h.co2e_tonnes IS NOT NULL GROUP BY ALL""",
    ),
    _view(
        "recalculations",
        "What each version changed, by cause. Rows never overlap",
        (
            c.VERSION,
            c.COUNTRY,
            c.YEAR,
            Column("category", TEXT, "Main category, such as 4.A or 3.D"),
            _GAS,
            Column("cause", TEXT, "data:<kind>, factor:<name>, method:<setting>, gwp, software or coverage"),
            Column("change_co2e_tonnes", NUMBER, "Tonnes of CO2 equivalent more than in the version before"),
            Column("reason", TEXT, "Why the version was published"),
        ),
        """SELECT version, country, year, r.category[:3] AS category, gas, cause,
            fsum(r.change_co2e_tonnes) AS change_co2e_tonnes, coalesce(reason, '') AS reason
        FROM main.recalculations r LEFT JOIN main.versions USING (version)
        WHERE r.change_co2e_tonnes IS NOT NULL GROUP BY ALL""",
    ),
)
