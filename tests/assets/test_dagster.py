"""The assets as Dagster runs them."""

import json
import os
import sys

import dagster as dg
import pytest

from landledger import open_project
from landledger.assets.automation import definitions
from landledger.assets.graph import CHECKS
from landledger.warehouse.tables import TABLES
from landledger.warehouse.views import VIEWS
from tests.building import LAND, SALES, command
from tests.writing import write_project

QUIET = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}

RELEASED_STEPS = """
    input_files national_land forest_surveys fao_land land_ledger fertiliser_use wood_removals other_activities wood_flows
    disturbances factor_book forest_stocks perennial_harvest model_results forest_biomass crop_and_grass_biomass
    urban_biomass cleared_biomass dead_wood litter mineral_soil organic_soil biochar wood_products fertiliser_n2o
    crop_residues mineralisation_n2o drainage_n2o organic_soil_ch4 flooded_land rice_ch4 urea_co2 liming_co2 fire_gases
    estimates warehouse published_series
""".split()  # noqa: SIM905


@pytest.fixture
def instance(tmp_path):
    (tmp_path / "home").mkdir()
    with dg.instance_for_test({"telemetry": {"enabled": False}}, temp_dir=str(tmp_path / "home")) as found:
        yield found


def run(folder, job="refresh", **options):
    return definitions(folder).resolve_job_def(job).execute_in_process(QUIET, raise_on_error=False, **options)


def test_a_refresh_runs_every_check_and_materialises_every_table_and_released_asset(project):
    result = run(project)
    assert result.success
    materialised = {event.asset_key.to_user_string() for event in result.get_asset_materialization_events()}
    assert materialised >= {*TABLES, *(view.name.replace(".", "/") for view, _ in VIEWS), *RELEASED_STEPS}
    assert {found.check_name for found in result.get_asset_check_evaluations()} == set(CHECKS)
    assert open_project(project).versions().height == 1


def test_lost_land_fails_its_asset_check(project):
    write_project(project, land=LAND.replace("4500", "4450"))
    result = run(project)
    failed = [found for found in result.get_asset_check_evaluations() if not found.passed]
    assert not result.success
    assert [found.check_name for found in failed] == ["national_strata_keep_their_size"]
    assert "50 ha vanish" in failed[0].description


def test_a_backfill_of_some_years_widens_to_all_that_move(published, instance):
    write_project(published, '[inventory]\nfirst_year = 2000\ngwp = "SAR"')
    tags = {"dagster/asset_partition_range_start": "2001", "dagster/asset_partition_range_end": "2002"}
    result = run(published, "backfill", tags=tags, instance=instance)
    done = result.asset_materializations_for_node("published_series")
    assert sorted(found.partition for found in done) == [str(year) for year in range(2000, 2006)]
    assert done[-1].metadata["widened_to"].value == "2000, 2003, 2004, 2005"
    ratio = "SELECT DISTINCT round(co2e_tonnes / tonnes) FROM emissions WHERE gas = 'N2O'"
    assert open_project(published).sql(ratio).item() == 310


def test_the_schedule_follows_the_settings(project):
    write_project(project, '[operations]\nnightly_at = "03:15"\ntimezone = "Africa/Douala"')
    nightly = definitions(project).resolve_schedule_def("nightly")
    assert (nightly.cron_schedule, nightly.execution_timezone) == ("15 3 * * *", "Africa/Douala")


@pytest.mark.parametrize(
    ("name", "file"), [("inputs_changed", "inputs/sales.csv"), ("method_changed", "inventory.toml")]
)
def test_a_sensor_asks_for_one_run_for_each_edit(project, name, file):
    sensor, context = definitions(project).resolve_sensor_def(name), dg.build_sensor_context()

    def fires_when_saved_at(moment):
        for path in project.rglob("*"):
            os.utime(path, (1000, moment if path == project / file else 1000))
        return isinstance(sensor(context), dg.RunRequest)

    assert [fires_when_saved_at(moment) for moment in (1000, 1000, 2000, 2000)] == [True, False, True, False]


def test_a_failure_runs_the_command_and_calls_the_webhook(project, server):
    server.answers["/hook"] = [lambda request: request.respond()]
    program = [sys.executable, "-c", "import sys; open('alert.txt', 'w').write(sys.stdin.read())"]
    settings = f'[operations]\non_failure_command = {json.dumps(program)}\non_failure_webhook = "{server.address}/hook"'
    write_project(project, settings, sales=SALES.replace("urea", "$(touch made)"))
    assert command(project, "refresh").code == 2
    assert "$(touch made)" in (project / "alert.txt").read_text()
    assert "sales.csv line 2" in json.loads(server.seen["/hook"][0].body)["text"]
    assert not (project / "made").exists()


@pytest.mark.parametrize(
    "slip",
    [
        "[inventory]\nfirst_yaer = 2000\n[operations]",
        "[inventory\n[operations]",
        "[operation]",
        "[operations]\nretries = 'two'",
    ],
)
def test_a_slip_in_the_settings_raises_the_alert_too(project, slip):
    program = [sys.executable, "-c", "import sys; open('alert.txt', 'w').write(sys.stdin.read())"]
    write_project(project, f"{slip}\non_failure_command = {json.dumps(program, indent=1)}  # ours\n")
    assert command(project, "refresh").code == 2
    assert "inventory.toml" in (project / "alert.txt").read_text()


@pytest.mark.parametrize(
    ("settings", "job"),
    [("", "refresh"), ("[operations]\npublish_edits = false", "check_draft"), ("[operations", "check_draft")],
)
def test_an_edit_is_published_only_if_the_settings_allow_it(project, settings, job):
    sensors = [definitions(project).resolve_sensor_def(name) for name in ("inputs_changed", "method_changed")]
    for path in write_project(project, settings).rglob("*"):
        os.utime(path, (1000, 1000))
    assert [sensor(dg.build_sensor_context()).job_name for sensor in sensors] == [job, job]
