"""The main settings. No other can be changed from the app."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from starlette.responses import Response

from landledger._app.settings_file import change_settings
from landledger._app.visit import Visit
from landledger.methods.errors import InputError
from landledger.pipeline.settings import load_settings

_YES_OR_NO: dict[object, str] = {True: "Yes", False: "No"}


@dataclass(frozen=True)
class Setting:
    section: str
    key: str
    label: str
    choices: Mapping[object, str] = field(default_factory=dict)
    """Each value with its name. A setting without any is a whole number."""
    hint: str = ""


SETTINGS = (
    Setting("inventory", "first_year", "First year"),
    Setting("inventory", "last_year", "Last year", hint="Leave it empty to end with your data."),
    Setting(
        "method",
        "edition",
        "IPCC guidance",
        {
            "1996": "Revised 1996 Guidelines",
            "2003": "2003 Good Practice Guidance",
            "2006": "2006 Guidelines",
            "2019": "2019 Refinement",
        },
        "The Paris Agreement asks for the 2006 Guidelines.",
    ),
    Setting("method", "wetlands_supplement", "Use the 2013 Wetlands Supplement with the 2006 Guidelines", _YES_OR_NO),
    Setting(
        "inventory",
        "gwp",
        "Warming potentials",
        {name: name for name in ("SAR", "AR4", "AR5", "AR6")},
        "The Paris Agreement asks for AR5.",
    ),
    Setting(
        "method",
        "forest",
        "Method for forest",
        {
            "auto": "Stock difference where stocks have two dates",
            "gain_loss": "Gains and losses",
            "stock_difference": "Stock difference",
        },
    ),
    Setting(
        "method",
        "wood_products",
        "Approach for wood products",
        {
            "production": "Production",
            "stock_change": "Stock change",
            "atmospheric_flow": "Atmospheric flow",
            "none": "Leave them out",
        },
    ),
    Setting(
        "land",
        "history",
        "Land before your data begin",
        {"backcast": "It changed at the earliest known rates", "none": "It did not change"},
    ),
    Setting("land", "transition_years", "Years that converted land stays converted"),
    Setting("uncertainty", "draws", "Monte Carlo draws", hint="With 0, errors are only propagated."),
    Setting("sources", "download", "Download FAO's statistics", _YES_OR_NO),
)


def show(visit: Visit) -> Response:
    settings = load_settings(visit.project)
    shown = [(setting, getattr(getattr(settings, setting.section), setting.key)) for setting in SETTINGS]
    return visit.page("settings", settings=shown, countries=settings.inventory.chosen)


def _asked(visit: Visit, setting: Setting) -> object:
    if not setting.choices:
        return visit.whole_number(setting.key)
    for value in setting.choices:
        if str(value) == visit.text(setting.key):
            return value
    raise InputError(f"'{visit.text(setting.key)}' is not in the list. Nothing was saved.")


def save(visit: Visit) -> Response:
    with visit.session.changing():
        today = load_settings(visit.project).model_dump()
        asked = {(one.section, one.key): _asked(visit, one) for one in SETTINGS if one.key in visit.form}
        change_settings(
            visit.project,
            {(section, key): value for (section, key), value in asked.items() if value != today[section][key]},
        )
    visit.session.say("The settings are saved.")
    return visit.check(then="review")
