"""Each answer of a server ends in the right data, or in the last good data with a warning."""

import json
import time

import pytest

from landledger import open_project
from tests.building import command, succeed
from tests.sources.test_faostat import FRA_2025
from tests.sources.test_file_forms import zipped
from tests.sources.test_publishers import assessment
from tests.writing import write_project

DATE = "Mon, 01 Jan 2024 00:00:00 GMT"


def land_use(forest, header="Value", cropland=True):
    items = {6601: 100, 6646: forest, **({6620: 20} if cropland else {})}
    rows = [f"32,Cameroon,{item},,5110,Area,2020,2020,1000 ha,{value},A" for item, value in items.items()]
    lines = [f"Area Code,Area,Item Code,Item,Element Code,Element,Year Code,Year,Unit,{header},Flag", *rows, ""]
    return zipped({"Inputs_LandUse_E_All_Data_(Normalized).csv": "\n".join(lines)})


FIRST, SECOND = land_use(50), land_use(60.25)


def send(body=b"", status=200, **headers):
    return lambda request: request.respond(body, status, **headers)


def conditional(body, **headers):
    def answer(request):
        asked = request.headers.get("If-None-Match") or request.headers.get("If-Modified-Since")
        request.respond(b"", 304) if asked in headers.values() else request.respond(body, **headers)

    return answer


@pytest.fixture
def fetching(tmp_path, server):
    index = {"Datasets": {"Dataset": [{"DatasetCode": "RL", "FileLocation": f"{server.address}/RL.zip"}]}}
    server.answers = {"/index": [send(json.dumps(index).encode())], "/RL.zip": [conditional(FIRST, ETag='"1"')]}
    settings = f"""
        [inventory]
        first_year = 2020
        [sources]
        download = true
        data_sets = ["RL"]
        faostat_index = "{server.address}/index"
        fra_address = "{server.address}/fra"
        timeout_seconds = 1
        retries = 1
        backoff_seconds = 0
        max_megabytes = 0.1
    """
    return write_project(tmp_path, settings)


def forest(folder):
    return (
        open_project(folder).sql("SELECT sum(area_ha) FROM land_areas WHERE land_use = 'forest' AND year = 2020").item()
    )


def test_not_modified(fetching, server):
    succeed(fetching, "refresh")
    again = succeed(fetching, "refresh")
    assert server.seen["/RL.zip"][-1].headers["If-None-Match"] == '"1"'
    assert "Nothing changed" in again.out
    assert "Warning" not in again.err


@pytest.mark.parametrize(
    "first", [send(status=503), send(status=429, Retry_After=1), send(SECOND[:50], Content_Length=999)]
)
def test_a_passing_fault_is_retried(fetching, server, first):
    server.answers["/RL.zip"] = [first, send(SECOND)]
    succeed(fetching, "refresh")
    assert forest(fetching) == 60_250


def test_retry_after_is_obeyed(fetching, server, monkeypatch):
    waits = []
    monkeypatch.setattr("landledger.sources.transfer.time.sleep", waits.append)
    server.answers["/RL.zip"] = [send(status=429, Retry_After=17), send(FIRST)]
    succeed(fetching, "check")
    assert waits == [17]


@pytest.mark.parametrize(
    ("answer", "why"),
    [
        (send(status=503), "status 503"),
        (lambda _: time.sleep(1.5), "stalled"),
        (send(SECOND[:-40]), "cut off"),
        (send(b"<html>Maintenance</html>"), "a web page"),
        (send(), "empty"),
        (send(land_use(60, header="Amount")), "no column for value"),
        (send(land_use(60, cropland=False)), "lacks cropland area"),
        (send(b"PK" + bytes(200_000)), "larger than max_megabytes"),
        (send(zipped({"fra.csv": FRA_2025})), "none of this data set"),
    ],
)
def test_the_last_good_copy_stands_in(fetching, server, answer, why):
    succeed(fetching, "refresh")
    server.answers["/RL.zip"] = [answer]
    ran = succeed(fetching, "refresh")
    assert why in ran.err
    assert "The last good copy is used" in ran.err
    assert "0 days ago" in ran.err
    assert forest(fetching) == 50_000


@pytest.mark.parametrize("tags", [({}, {}), ({"ETag": '"1"'}, {"ETag": '"2"'})])
def test_new_content_under_an_unchanged_date(fetching, server, tags):
    for body, tag in zip((FIRST, SECOND), tags, strict=True):
        server.answers["/RL.zip"] = [conditional(body, Last_Modified=DATE, **tag)]
        succeed(fetching, "refresh")
    assert forest(fetching) == 60_250


def test_new_content_of_the_same_date_and_size(fetching, server):
    same_size = next(body for body in map(land_use, range(51, 70)) if len(body) == len(FIRST))
    for body in (FIRST, same_size):
        server.answers["/RL.zip"] = [conditional(body, Last_Modified=DATE)]
        succeed(fetching, "refresh")
    assert forest(fetching) > 50_000


def test_without_a_copy_the_error_says_what_to_fetch(fetching, server):
    server.answers["/index"] = [send(status=503)]
    ran = command(fetching, "refresh")
    assert ran.code == 2
    assert "FAOSTAT Land Use (RL)" in ran.err
    assert "by hand" in ran.err
    (fetching / "inputs" / "by hand.zip").write_bytes(SECOND)
    assert "The files in inputs/ are used" in succeed(fetching, "refresh").err


def test_the_assessment_is_downloaded_and_archived(fetching, server):
    archive = zipped({"FRA_Years.csv": FRA_2025, "README.txt": "About"})
    server.answers["/fra"] = [send(archive)]
    settings = fetching / "inventory.toml"
    settings.write_text(settings.read_text().replace('["RL"]', '["RL", "FRA"]'))
    succeed(fetching, "refresh")
    assert forest(fetching) == 20_500
    assert sorted(path.read_bytes() for path in (fetching / "store" / "raw").iterdir()) == sorted([FIRST, archive])


def test_a_newcomer_gets_from_init_to_a_published_country(tmp_path, server):
    """Every data set that is fetched by default, each with a figure for Cameroon."""
    bulk = "Area Code,Area,Item Code,Item,Element Code,Element,Year,Unit,Value,Flag\n32,Cameroon,{},,{},,2020,{},10,A\n"
    figures = {
        "RL": (6620, 5110, "1000 ha"),
        "LC": (6970, 5008, "ha"),
        "RFN": (3102, 5157, "t"),
        "RFB": (4001, 5157, "t"),
        "FO": (1861, 5516, "m3"),
        "QCL": (27, 5312, "ha"),
    }
    index = {"Datasets": {"Dataset": [{"DatasetCode": code, "FileLocation": f"/{code}"} for code in figures]}}
    server.answers = {"/index": [send(json.dumps(index).encode())], "/fra": [send(zipped(assessment()))]}
    for code, figure in figures.items():
        members = {f"{code}_E_All_Data_(Normalized).csv": bulk.format(*figure), f"{code}_E_Flags.csv": "Flag,Text"}
        server.answers[f"/{code}"] = [send(zipped(members))]
    succeed(None, "init", tmp_path, "--country", "CMR")
    settings = tmp_path / "inventory.toml"
    addresses = f'[sources]\nfaostat_index = "{server.address}/index"\nfra_address = "{server.address}/fra"\n'
    assert "[sources]\n" in settings.read_text()
    settings.write_text(settings.read_text().replace("[sources]\n", addresses))
    assert "Published version 1: CMR" in succeed(tmp_path, "refresh").out
    assert forest(tmp_path) == 25_000
    assert succeed(tmp_path, "check").out.count("_variables") == 1


def test_nothing_is_fetched_unless_asked(fetching, server):
    settings = fetching / "inventory.toml"
    settings.write_text(settings.read_text().replace("download = true", ""))
    (fetching / "inputs" / "land.zip").write_bytes(FIRST)
    succeed(fetching, "refresh")
    assert not server.seen
