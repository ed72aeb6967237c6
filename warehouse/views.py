"""Views for the usual questions, each declared like a table and given with its query."""

from landledger.warehouse import analysis, warning_groups
from landledger.warehouse.registry import INTEGER, NUMBER, TEXT, Column, Table
from landledger.warehouse.tables import columns as c
from landledger.warehouse.tables import results

_CO2E = "Tonnes of CO2 equivalent"


def _of(table: str, *names: str) -> list[Column]:
    columns = next(found for found in results.TABLES if found.name == table).columns
    return [next(column for column in columns if column.name == name) for name in names]


_MAIN = (
    (
        Table(
            "totals",
            "Each country's yearly totals",
            (
                c.COUNTRY,
                c.YEAR,
                Column("lulucf_co2e_tonnes", NUMBER, f"{_CO2E} of sector 4; null if nothing is estimated"),
                Column("agriculture_co2e_tonnes", NUMBER, f"{_CO2E} of sector 3; livestock is not included"),
                Column("co2e_tonnes", NUMBER, f"{_CO2E} of both; livestock is not included"),
            ),
        ),
        """SELECT country, year,
            fsum(co2e_tonnes) FILTER (sector = 'lulucf') AS lulucf_co2e_tonnes,
            fsum(co2e_tonnes) FILTER (sector = 'agriculture') AS agriculture_co2e_tonnes,
            fsum(co2e_tonnes) AS co2e_tonnes
        FROM emissions GROUP BY ALL ORDER BY ALL""",
    ),
    (
        Table(
            "category_totals",
            "Totals by main category and gas. Rows never overlap",
            (
                c.COUNTRY,
                c.YEAR,
                c.SECTOR,
                Column("category", TEXT, "Main category, such as 4.A or 3.D"),
                Column("name", TEXT, "Name of the category"),
                c.GAS,
                c.TONNES,
                c.CO2E,
            ),
        ),
        """SELECT country, year, e.sector, k.code AS category, k.name, gas,
            fsum(tonnes) AS tonnes, fsum(co2e_tonnes) AS co2e_tonnes
        FROM emissions e JOIN categories k ON k.code = e.category[:3] GROUP BY ALL ORDER BY ALL""",
    ),
    (
        Table(
            "implied_factors",
            "Carbon stock change per hectare of each land category, as the reporting tables show it",
            (
                c.COUNTRY,
                c.YEAR,
                c.CATEGORY,
                c.POOL,
                Column("area_ha", NUMBER, "Hectares of the category; for a soil pool, those of that kind of soil"),
                Column("carbon_change_tonnes", NUMBER, "Tonnes of carbon gained; a loss is negative"),
                Column("carbon_change_t_ha", NUMBER, "Tonnes of carbon gained per hectare"),
            ),
        ),
        """SELECT country, year, category, pool,
            CAST(CASE pool WHEN 'organic_soil' THEN organic WHEN 'mineral_soil' THEN total - organic
                ELSE total END AS DOUBLE) AS area_ha,
            carbon AS carbon_change_tonnes, carbon / nullif(area_ha, 0) AS carbon_change_t_ha
        FROM (SELECT country, year, category, pool, -fsum(tonnes) * 12 / 44 AS carbon FROM emissions
              WHERE gas = 'CO2' AND pool IS NOT NULL GROUP BY ALL)
        JOIN (SELECT country, year, category, sum(area_ha) AS total,
                  coalesce(sum(area_ha) FILTER (soil LIKE 'organic%'), 0) AS organic
              FROM land_areas GROUP BY ALL) USING (country, year, category)""",
    ),
    (
        Table(
            "version_comparison",
            "Any version against any other. Filter on version and other_version",
            (
                c.VERSION,
                Column("other_version", INTEGER, "The version that it is compared with"),
                c.COUNTRY,
                c.YEAR,
                c.CATEGORY,
                c.GAS,
                Column("co2e_tonnes", NUMBER, f"{_CO2E} in version; null if it has no such figure"),
                Column("other_co2e_tonnes", NUMBER, f"{_CO2E} in other_version; null if it has no such figure"),
                Column("change_co2e_tonnes", NUMBER, "The first less the second"),
            ),
        ),
        """SELECT a.version, b.version AS other_version, country, year, category, gas,
            fsum(h.co2e_tonnes) FILTER (h.version = a.version) AS co2e_tonnes,
            fsum(h.co2e_tonnes) FILTER (h.version = b.version) AS other_co2e_tonnes,
            fsum(CASE WHEN h.version = a.version THEN h.co2e_tonnes ELSE -h.co2e_tonnes END) AS change_co2e_tonnes
        FROM versions a JOIN versions b ON a.version <> b.version
        JOIN emission_history h ON h.version IN (a.version, b.version) GROUP BY 1, 2, 3, 4, 5, 6""",
    ),
    (
        Table(
            "filled_gaps",
            "Every published year of an input series that no input gives, and how it was filled",
            (
                *_of("series_inputs", "country", "series", "year", "fill"),
                Column("rests_on", TEXT, "Input rows used"),
            ),
        ),
        """SELECT country, series, year, fill,
            string_agg(file || ' line ' || line || ' (' || source_year || ')', '; ' ORDER BY file, line) AS rests_on
        FROM series_inputs WHERE fill IS NOT NULL AND year IN (SELECT year FROM emissions) GROUP BY ALL""",
    ),
    (
        Table(
            "explanations",
            "Each term of each row of emissions, with its factors. The terms' tonnes add up to the emissions",
            (
                *_of(
                    "emissions",
                    "emission_id",
                    "country",
                    "year",
                    "category",
                    "class",
                    "pool",
                    "process",
                    "gas",
                ),
                c.EQUATION,
                *_of("terms", "term", "activity", "activity_unit", "series", "constant"),
                Column("factors", TEXT, "The factors, each with its value, unit and source"),
                c.TONNES,
            ),
        ),
        """SELECT emission_id, country, year, category, class, pool, process, gas, equation,
            term, activity, activity_unit, series, constant, f.factors, t.tonnes
        FROM emissions JOIN terms t USING (emission_id)
        LEFT JOIN (SELECT formula_id, string_agg(
                  CASE power WHEN 1 THEN 'x ' WHEN -1 THEN '/ ' ELSE 'using ' END
                  || factor || ' ' || value || ' ' || unit
                  || ' (' || source || ')', ' ' ORDER BY factor, factor_id) AS factors
              FROM formulas JOIN factors USING (factor_id) GROUP BY formula_id) f USING (formula_id)""",
    ),
)
VIEWS = (*_MAIN, *analysis.VIEWS, warning_groups.VIEW)
