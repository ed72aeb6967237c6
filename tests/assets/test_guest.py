"""Our definitions, merged into a team's own."""

import json
import re
import sys
from pathlib import Path

import dagster as dg
import pytest
from pytest import approx

from landledger.assets.automation import definitions
from tests.assets.test_dagster import QUIET
from tests.building import LAND
from tests.warehouse.test_safety import UREA, in_the_file, sell
from tests.writing import write_project

MANUAL = Path(__file__).parents[2] / "docs" / "dagster.md"


@dg.asset
def payroll():
    raise RuntimeError("not the inventory's")


@dg.asset_check(asset="emissions")
def their_check():
    return dg.AssetCheckResult(passed=False)


def merged(project, *assets):
    theirs = dg.Definitions(assets=[payroll, *assets], asset_checks=[their_check], executor=dg.multiprocess_executor)
    return dg.Definitions.merge(theirs, definitions(project))


def test_an_asset_on_a_table_reads_what_its_own_run_published(project, monkeypatch):
    def reader(name, query):
        return dg.asset(name=f"after_{name}", deps=[name])(lambda: in_the_file(project, query))

    monkeypatch.setenv("LANDLEDGER_PROJECT", str(project))
    example, names = re.search(r"```python\n(.*?)```", MANUAL.read_text(encoding="utf-8"), re.DOTALL)[1], {}
    monkeypatch.delitem(sys.modules, "landledger.definitions", raising=False)
    exec(example, names)
    readers = [
        reader("emissions", UREA),
        reader("totals", "SELECT agriculture_co2e_tonnes FROM totals WHERE year = 2005"),
        reader("source_fertiliser_sales", "SELECT max(tonnes) FROM source_fertiliser_sales"),
    ]
    defs = dg.Definitions.merge(names["defs"], dg.Definitions(assets=readers))
    keys = [key for asset in (*readers, names["yearly_totals"]) for key in (asset.key, *asset.dependency_keys)]
    # A tonne of urea has 0.2 t C and 0.46 t N, of which 1 % + 10 % x 1 % + 30 % x 0.75 % becomes N2O-N.
    co2e = 0.2 * 44 / 12 + 0.46 * 0.01325 * 44 / 28 * 265
    for tonnes in (200, 300):
        sell(project, tonnes)
        result = defs.resolve_implicit_global_asset_job_def().execute_in_process(QUIET, asset_selection=keys)
        read = [result.output_for_node(asset.op.name) for asset in readers]
        assert read == approx([tonnes, tonnes * co2e, tonnes])
        assert f"{read[1]:.1f}"[:4] in (project / "yearly_totals.csv").read_text()


def test_our_jobs_hold_our_assets_alone_and_their_executor_stays(project):
    defs = merged(project, dg.asset(name="after", deps=["emissions"])(lambda: None))
    dg.Definitions.validate_loadable(defs)
    for name in ("refresh", "check_draft", "backfill"):
        job = defs.resolve_job_def(name)
        assert not {"payroll", "after", "emissions_their_check"} & {node.name for node in job.nodes}
        assert job.executor_def is dg.in_process_executor
    assert defs.resolve_implicit_global_asset_job_def().executor_def.name == "multiprocess"


@pytest.mark.parametrize(("selection", "alerts"), [(["payroll"], False), (["payroll", "warehouse"], True)])
def test_our_alert_is_for_our_failures_alone(project, selection, alerts):
    program = [sys.executable, "-c", "import sys; open('alert.txt', 'w').write(sys.stdin.read())"]
    write_project(
        project, f"[operations]\non_failure_command = {json.dumps(program)}", land=LAND.replace("4500", "4450")
    )
    defs = merged(project)
    with dg.DagsterInstance.ephemeral(settings={"telemetry": {"enabled": False}}) as instance:
        result = defs.resolve_implicit_global_asset_job_def().execute_in_process(
            QUIET, instance, raise_on_error=False, asset_selection=[dg.AssetKey(name) for name in selection]
        )
        context = dg.build_run_status_sensor_context(
            "failure_alert", result.get_run_failure_event(), instance, result.dagster_run
        )
        defs.resolve_sensor_def("failure_alert")(context.for_run_failure())
    assert (project / "alert.txt").exists() == alerts
    assert not alerts or "not the inventory's" not in (project / "alert.txt").read_text()
