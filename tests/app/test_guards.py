"""The app is safe on a shared computer."""

import http.client
import tomllib
from urllib.parse import urlsplit

import pytest

from landledger.sources import limits
from landledger.warehouse.store import Store
from tests.app_driver import running, text_of


@pytest.fixture
def app(project):
    with running(project) as started:
        yield started


def files_of(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file() and path.name != "lock"}


def test_it_listens_on_loopback_with_a_new_secret_each_time(app, project):
    with running(project) as other:
        first, second = (urlsplit(one.address) for one in (app, other))
    assert first.hostname == second.hostname == "127.0.0.1"
    assert first.path != second.path
    assert len(first.path) > 30


@pytest.mark.parametrize("path", ["/", "/files", "/app.css", "/wrong/files", "//files", "/é/files"])
def test_a_request_without_the_secret_is_refused(app, path):
    address = urlsplit(app.address)
    for method in ("GET", "POST"):
        answer = app.http.request(method, f"http://{address.netloc}{path}")
        assert answer.status_code == 403
        assert address.path.strip("/") not in answer.text


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "example.org"},
        {"Host": "127.0.0.1:1"},
        {"Origin": "http://example.org"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
    ],
)
def test_a_foreign_host_or_origin_is_refused(app, project, headers):
    before = files_of(project)
    assert app.http.get(app.address + "files", headers=headers).status_code == 403
    assert app.http.post(app.address + "remove", {"file": "inputs/land.csv"}, headers=headers).status_code == 403
    assert files_of(project) == before


def test_pages_load_nothing_from_elsewhere_and_pass_no_address_on(app):
    page = app.get("files")
    assert "default-src 'none'" in page.headers["Content-Security-Policy"]
    assert page.headers["Referrer-Policy"] == "same-origin"
    assert "://" not in page.text
    assert app.get("remove", file="inputs/land.csv").status_code == 405


@pytest.mark.parametrize(
    "name", ["../inventory.toml", "..", "/tmp/x.csv", "a/b.csv", "..\\x.csv", ".hidden", "nul.csv", "x" * 300]
)
def test_an_upload_lands_nowhere_but_under_inputs(app, project, name):
    before = files_of(project.parent)
    assert "Rename it" in text_of(app.upload(name, b"x", replace="on"))
    assert files_of(project.parent) == before


def test_an_upload_replaces_a_file_only_when_asked_and_keeps_the_old_one(app, project):
    old = (project / "inputs" / "sales.csv").read_bytes()
    assert "already has a file 'sales.csv'" in text_of(app.upload("sales.csv", b"new"))
    assert (project / "inputs" / "sales.csv").read_bytes() == old
    app.upload("sales.csv", b"new", replace="on")
    assert (project / "inputs" / "sales.csv").read_bytes() == b"new"
    assert (project / "inputs" / ".earlier" / "1 sales.csv").read_bytes() == old


def test_an_upload_past_the_limit_is_refused_before_it_is_sent(app):
    address = urlsplit(app.address)
    for header, status in (
        ({"Content-Length": str(limits.FILE_BYTES + 1)}, 413),
        ({"Transfer-Encoding": "chunked"}, 411),
    ):
        connection = http.client.HTTPConnection(address.netloc, timeout=10)
        connection.request("POST", address.path + "upload", headers=header)
        assert connection.getresponse().status == status
        connection.close()


def test_only_files_under_inputs_can_be_seen_changed_or_removed(app, project):
    before = files_of(project)
    for name in ("inventory.toml", "inputs/../inventory.toml"):
        assert "has no file" in text_of(app.post("remove", file=name))
        assert "no table that can be matched" in text_of(app.get("match", part=name))
        assert "Nothing was saved" in text_of(app.post("edit", part=name, **{"cell-1-0": "x"}))
    assert files_of(project) == before


def test_no_command_or_address_can_be_set(app, project):
    fields = {"on_failure_command": "ls", "on_failure_webhook": "http://127.0.0.1/", "faostat_url": "http://127.0.0.1/"}
    app.post("save-settings", gwp="AR6", **fields)
    assert "not in the list" in text_of(
        app.post("save-settings", gwp='AR5"\n[operations]\non_failure_command = ["ls"]')
    )
    app.post(
        "match-columns",
        part="inputs/sales.csv",
        table="fertiliser sales",
        **{"constant-unit": 't"}\n[operations]\nretries = 1'},
    )
    settings = tomllib.loads((project / "inventory.toml").read_text("utf-8"))
    assert settings.keys() == {"inventory", "reading"}
    assert settings["inventory"] == {"first_year": 2000, "gwp": "AR6"}


def test_a_run_that_holds_the_project_is_shown_and_nothing_is_changed(app, project):
    before = files_of(project)
    with Store(project).lock():
        assert "Another run holds this project" in text_of(app.get("files"))
        for page in (app.upload("new.csv", b"x"), app.post("check"), app.post("save-settings", gwp="AR6")):
            assert "Try again when it has finished" in text_of(page)
    assert files_of(project) == before
    assert "Another run" not in text_of(app.get("files"))
