"""Short forms of the tables that the tests of the carbon ledger need. All land is tropical moist, on one soil."""

from landledger.methods.factors.names import FACTORS

STRATUM = "tropical_moist,low_activity_clay"
CLASSES = """
    class,land_use,system,management,input,kind,managed
    dense,forest,,,,,
    open,forest,,,,,
    wild,forest,,,,,false
    cocoa,cropland,perennial,,,,
    coffee,cropland,perennial,,,,
    mulched,cropland,perennial,no_tillage,high,,
    palms,cropland,perennial,,,oil_palm,
    scrub,grassland,,,,,
    meadow,grassland,,,,,
    park,settlements,wooded,,,,
"""


def table(header, *rows):
    return "\n".join([header, *rows])


def areas(*rows):
    """Country, class and hectares at the end of 2000."""
    return table("country,class,area_ha,year,climate,soil", *(f"{row},2000,{STRATUM}" for row in rows))


def changes(*rows):
    return table("country,year,from_class,to_class,area_ha,climate,soil", *(f"{row},{STRATUM}" for row in rows))


def stocks(*rows):
    return table("country,year,class,variable,value,unit", *(f"{row},t C/ha" for row in rows))


def factors(*limited, **everywhere):
    """Each of `limited` is a factor, its value, a class and a country. The last two may be blank."""
    rows = [*(row.split(",") for row in limited), *((name, value, "", "") for name, value in everywhere.items())]
    lines = (f"{name},{value},{of},{country},{FACTORS[name][0]},test" for name, value, of, country in rows)
    return table("factor,value,class,country,unit,source", *lines)
