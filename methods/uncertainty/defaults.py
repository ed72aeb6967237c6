"""Uncertainties, in percent, of what comes without one. They are our assumptions, after the guidance's hints."""

from typing import Final

FACTOR: Final = 50.0
"""A default factor without a range, or a project's factor without one."""
EXACT_FACTORS: Final = ("leaching_share", "over_bark", "ice_free_days", "growing_years", "left_fraction")
REFERENCE_LEVELS: Final = ("f_lu", "f_mg", "f_i", "rice_water", "rice_preseason", "reservoir_trophic")
"""These are exact where they are 0 or 1 and have no range, since the other levels are measured against them."""
NARROW_FACTORS: Final = {
    "carbon_fraction": 5.0,
    "grass_carbon_fraction": 5.0,
    "crop_dry_fraction": 5.0,
    "f_sealed": 20.0,
}
MEASURED_STOCK: Final = 30.0
SURVEY: Final = 8.0
"""The part of a survey's error that the next one does not share: 2006 section 4.2.1.5, for a well measured stock."""
SURVEY_SERVES_YEARS: Final = 10
"""After so many years, the change between two surveys says no more than a default does."""
LAND_REMAINING: Final = 10.0
REPORTED_CONVERSION: Final = 20.0
INFERRED_CONVERSION: Final = 50.0
ACTIVITY: Final = 30.0
ACTIVITIES: Final = {
    "nitrogen": 10.0,
    "urea": 10.0,
    "uan": 10.0,
    "limestone": 10.0,
    "dolomite": 10.0,
    "organic_nitrogen": 20.0,
    "roundwood": 20.0,
    "industrial_roundwood": 20.0,
    "rice": 10.0,
    "crop area": 10.0,
    "crop production": 10.0,
    "wood products": 50.0,
}
