"""One history: what a project's own Dagster instance shows."""

from datetime import datetime, timedelta

import dagster as dg

from landledger.assets.instance import PROJECT_TAG, make_home
from tests.assets.test_dagster import run
from tests.building import LAND, command, succeed
from tests.writing import write_project

SERIES = dg.AssetKey("published_series")


def years(first, last):
    return {str(year) for year in range(first, last + 1)}


def test_the_command_line_s_runs_and_the_published_years_are_shown_and_old_runs_go(published, monkeypatch):
    home = make_home(published, 90)
    with dg.DagsterInstance.from_config(str(home)) as instance:
        tags = {PROJECT_TAG: str(published.resolve())}
        instance.add_run(dg.DagsterRun("killed", status=dg.DagsterRunStatus.STARTED, tags=tags))
        assert "Nothing changed" in succeed(published, "refresh").out
        assert instance.get_materialized_partitions(SERIES) == years(2000, 2005)

        write_project(published, "[inventory]\nfirst_year = 2000\nlast_year = 2003\n")
        tags = {"dagster/asset_partition_range_start": "2003", "dagster/asset_partition_range_end": "2007"}
        assert run(published, "backfill", tags=tags, instance=instance).success
        assert instance.get_materialized_partitions(SERIES) == years(2000, 2003)
        emissions = instance.get_latest_materialization_event(dg.AssetKey("emissions")).asset_materialization
        assert emissions.metadata["version"].value == 2

        write_project(published, land=LAND.replace("4500", "lots"))
        assert command(published, "refresh").code == 2
        shown = [(found.job_name, found.status.value) for found in reversed(instance.get_runs())]
        assert shown == [("killed", "FAILURE"), ("refresh", "SUCCESS"), ("backfill", "SUCCESS"), ("refresh", "FAILURE")]

        class InAHundredDays(datetime):
            @classmethod
            def now(cls, tz=None):
                return datetime.now(tz) + timedelta(days=100)

        monkeypatch.setattr("landledger.assets.instance.datetime", InAHundredDays)
        succeed(published, "withdraw", 2, "--reason", "Too few years")
        (kept,) = instance.get_runs()
        assert {path.stem for path in (home / "history" / "runs").glob("*-*.db")} == {kept.run_id}
        assert (kept.job_name, instance.get_materialized_partitions(SERIES)) == ("withdraw", years(2000, 2005))


def test_a_broken_instance_does_not_stop_a_refresh(published, caplog):
    (make_home(published, 90) / "dagster.yaml").write_text("telemetry: [")
    assert "Nothing changed" in succeed(published, "refresh").out
    assert "cannot be opened" in caplog.text
