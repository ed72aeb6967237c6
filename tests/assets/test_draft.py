"""Write, audit, publish: what a draft holds, and that only a checked one of today's project is published."""

import errno
import shutil
from pathlib import Path

import dagster as dg
import pytest
from pytest import approx

from landledger import open_project
from landledger.warehouse.draft import Draft
from tests.assets.test_dagster import run
from tests.building import LAND, command, succeed
from tests.warehouse.test_safety import UREA, in_the_file, sell
from tests.writing import write_project


def drafted(folder, query=UREA):
    ran = succeed(folder, "sql", query, "--draft", "--format", "csv")
    return float(ran.out.splitlines()[1]), ran.err


def materialise(folder, *names):
    return run(folder, asset_selection=[dg.AssetKey(name.split("/")) for name in names])


def test_check_makes_a_draft_and_no_selection_publishes_it_once_it_is_stale(published):
    sell(published, 300)
    succeed(published, "check")
    assert (drafted(published), in_the_file(published)) == ((300, ""), 200)
    moved = open_project(published).diff(1, "draft").filter(year=2005, category="3.H")
    assert moved.select("cause", "change_tonnes").rows() == [("data:fertiliser", approx(100 * 0.2 * 44 / 12))]

    sell(published, 400)
    assert drafted(published) == (
        300,
        "The inputs, settings or code have changed since this draft. `landledger check` makes a new one.\n",
    )
    assert materialise(published, "emissions").success
    assert in_the_file(published) == 400
    assert open_project(published).diff(2, "draft").is_empty()


def test_no_selection_publishes_a_failed_draft(published):
    write_project(published, land=LAND.replace("4500", "4450"))
    assert command(published, "check").code == 3
    area, remark = drafted(published, "SELECT sum(area_ha) FROM source_land_areas WHERE year = 2005")
    assert (area, "50 ha vanish" in remark) == (9950, True)
    assert command(published, "sql", UREA, "--draft").code == command(published, "diff", 1, "draft").code == 2
    for names in (["warehouse"], ["totals"], ["source_land_areas"], ["draft/emissions", "checked_draft", "warehouse"]):
        result = materialise(published, *names)
        assert "50 ha vanish" in result.get_step_failure_events()[0].step_failure_data.error.message
        assert not result.get_asset_materialization_events()
    assert open_project(published).versions().height == 1


def test_a_checked_draft_is_published_as_it_is_unless_it_was_damaged(published, monkeypatch):
    sell(write_project(published, "[inventory]\nfirst_year = 2000\n[operations]\nretries = 0"), 300)
    succeed(published, "check")
    with monkeypatch.context() as no_computing:
        no_computing.setattr("landledger.pipeline.drafting.audit", None)
        draft = Draft.load(published)
        emissions = draft.table_file(draft.manifest.tables["emissions"])
        whole = emissions.read_bytes()
        emissions.write_bytes(whole[:-1])
        assert not materialise(published, "warehouse").success
        emissions.write_bytes(whole)
        assert materialise(published, "warehouse").success
    assert in_the_file(published) == 300


@pytest.mark.parametrize("is_on_another_disk", [False, True])
def test_a_published_draft_is_in_the_store_and_can_still_be_read(published, monkeypatch, is_on_another_disk):
    rename = Path.replace

    def within_one_disk(path, target):
        if ("store" in path.parts) != ("store" in target.parts):
            raise OSError(errno.EXDEV, "Invalid cross-device link")
        return rename(path, target)

    if is_on_another_disk:
        monkeypatch.setattr(Path, "replace", within_one_disk)
    sell(published, 300)
    succeed(published, "refresh")
    draft = Draft.load(published)
    assert draft.table_file(draft.manifest.tables["emissions"]).exists() == is_on_another_disk
    assert drafted(published)[0] == 300
    shutil.rmtree(published / ".landledger")
    succeed(published, "verify")
    assert open_project(published).sql(UREA, version=2).item() == 300


def test_a_table_that_could_not_be_written_to_the_draft_stops_the_run(published, monkeypatch):
    write = Path.write_bytes

    def too_small_for_tables(path, data):
        if data.startswith(b"PAR1"):
            raise OSError(errno.ENOSPC, "No space left on device")
        return write(path, data)

    sell(published, 300)
    monkeypatch.setattr(Path, "write_bytes", too_small_for_tables)
    for name in ("check", "refresh"):
        ran = command(published, name)
        assert (ran.code, "No space left" in ran.err, Draft.load(published).checked) == (2, True, False)
    assert open_project(published).versions().height == 1


def test_one_asset_leaves_its_frame_in_the_draft(project):
    assert materialise(project, "urea_co2").success
    tonnes, remark = drafted(project, "SELECT sum(tonnes) FROM steps.urea_co2 WHERE year = 2005")
    assert (tonnes, "unfinished" in remark) == (approx(200 * 0.2 * 44 / 12), True)
    assert not (project / "store").exists()


def test_the_instance_of_an_unrecorded_run_answers_what_else_dagster_may_ask():
    from landledger.assets.unrecorded import unrecorded_instance

    with unrecorded_instance() as instance:
        assert instance.all_asset_keys() == []
        assert instance.get_backfills() == []
