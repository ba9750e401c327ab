"""Downloads, from a server on this machine."""

import gzip
import hashlib
import http.server
import os
import threading
from dataclasses import replace
from types import SimpleNamespace

import pytest

from rsc_bench.data import download as downloading
from rsc_bench.data.catalog import CATALOG, CatalogEntry, Download
from rsc_bench.data.fetch import data_folders, fetch_file, find_file
from rsc_bench.support.errors import InputError, MissingDataError

CONTENT = gzip.compress(b"samples" * 1000, compresslevel=0)
CHECKSUM = hashlib.sha256(CONTENT).hexdigest()
REPLIES = {
    "good": (200, {}, CONTENT),
    "absent": (404, {}, b""),
    "forbidden": (403, {}, b""),
    "altered": (200, {}, CONTENT[::-1]),
    "cut": (200, {"Content-Length": len(CONTENT)}, CONTENT[:99]),
    "empty": (202, {}, b""),
    "faulty": (503, {}, b""),
    "busy": (429, {"Retry-After": 7}, b""),
    "busy-till-then": (429, {"Retry-After": "Wed, 21 Oct 2015 07:28:00 GMT"}, b""),
    "busy-for-long": (429, {"Retry-After": 3600}, b""),
    "labelled-gzip": (200, {"Content-Encoding": "gzip"}, CONTENT),
    "packed-again": (200, {"Content-Encoding": "gzip"}, gzip.compress(CONTENT)),
    "not-gzip": (200, {"Content-Encoding": "gzip"}, b"plain"),
}


class Mirror(http.server.BaseHTTPRequestHandler):
    """Answers /a,b with the reply a the first time, and with b from then on."""

    def do_GET(self):
        self.server.asked.append(self.path)
        reply = self.path[1:].split(",")[: self.server.asked.count(self.path)][-1]
        if reply == "hang-up":
            return
        status, headers, body = REPLIES[reply]
        self.send_response(status)
        for name, value in {"Content-Length": len(body), **headers}.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *arguments):
        pass


@pytest.fixture
def pauses(monkeypatch):
    waited = []
    monkeypatch.setattr(downloading, "time", SimpleNamespace(sleep=waited.append))
    return waited


@pytest.fixture
def download(monkeypatch, pauses):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.delenv("RSC_OFFLINE", raising=False)
    with http.server.HTTPServer(("127.0.0.1", 0), Mirror) as server:
        server.asked = []
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        address = f"http://127.0.0.1:{server.server_port}"
        yield lambda *paths: Download("set.bin", tuple(address + p for p in paths), (CHECKSUM,))
        server.shutdown()


@pytest.mark.parametrize(
    ("replies", "expected"),
    [
        ("/faulty,cut,hang-up,good", [1, 3, 9]),
        ("/busy,busy-till-then,good", [7, 0]),
        ("/labelled-gzip", []),
        ("/packed-again", []),
    ],
)
def test_passing_failures_and_encodings_give_the_file(
    download, pauses, tmp_path, replies, expected
):
    assert fetch_file(download(replies), tmp_path).read_bytes() == CONTENT
    assert pauses == expected


@pytest.mark.parametrize(
    ("reply", "reason", "retries"),
    [
        ("/forbidden", "HTTP 403 Forbidden", 0),
        ("/empty", "HTTP 202 with an empty reply", 0),
        ("/busy-for-long", "HTTP 429 .* wait 3600 s", 0),
        ("/not-gzip", "damaged gzip", 0),
        ("/faulty", "HTTP 503", 3),
        ("/cut", "connection dropped", 3),
    ],
)
def test_a_failure_is_named(download, pauses, tmp_path, reply, reason, retries):
    with pytest.raises(MissingDataError, match=reason):
        fetch_file(download(reply), tmp_path)
    assert (len(pauses), list(tmp_path.iterdir())) == (retries, [])


def test_offline_nothing_is_fetched(download, tmp_path, monkeypatch):
    monkeypatch.setenv("RSC_OFFLINE", "1")
    with pytest.raises(MissingDataError, match=r"RSC_OFFLINE.*/good"):
        fetch_file(download("/good"), tmp_path)


def test_all_folders_are_searched_and_the_first_takes_downloads(download, tmp_path):
    wanted = replace(download("/good"), name="sub/set.bin")
    first, second = tmp_path / "first", tmp_path / "second"
    assert find_file(wanted, first) is None
    assert fetch_file(wanted, f"{second}{os.pathsep}{first}") == second / "sub/set.bin"
    assert fetch_file(wanted, f"{first}{os.pathsep}{second}") == second / "sub/set.bin"
    odd = tmp_path / f"one{os.pathsep}folder"
    odd.mkdir()
    assert data_folders(odd) == [odd]


def test_tries_the_next_mirror_after_each_kind_of_failure(download, tmp_path):
    path = fetch_file(download("/absent", "/cut", "/altered", "/good"), tmp_path / "new")
    assert path.read_bytes() == CONTENT
    assert list(path.parent.iterdir()) == [tmp_path / "new" / "set.bin"]


def test_failure_names_file_place_and_source_and_leaves_nothing(download, tmp_path):
    with pytest.raises(
        MissingDataError, match=r"set\.bin is not in .*/cut.*wrong checksum"
    ) as error:
        fetch_file(download("/cut", "/altered"), tmp_path)
    assert str(tmp_path) in str(error.value)
    assert not list(tmp_path.iterdir())


def test_a_damaged_file_is_reported_and_kept(download, tmp_path):
    (tmp_path / "set.bin").write_bytes(b"mine")
    with pytest.raises(InputError, match="damaged or another version"):
        fetch_file(download("/good"), tmp_path)
    assert (tmp_path / "set.bin").read_bytes() == b"mine"


def test_a_read_only_folder_sends_downloads_to_the_cache(download, tmp_path):
    tmp_path.chmod(0o555)
    path = fetch_file(download("/good"), tmp_path)
    assert not list(tmp_path.iterdir())
    assert fetch_file(download("/absent"), tmp_path) == path


def test_list_and_fetch(rsc, download, tmp_path, monkeypatch):
    monkeypatch.setitem(CATALOG, "yale", CatalogEntry("faces", (download("/good"),)))

    def states():
        lines = rsc("datasets", "list", "--data-dir", tmp_path).stdout.splitlines()[2:]
        return dict(line.split()[:2] for line in lines)

    assert [states()[name] for name in ("digits", "yale", "pie")] == [
        "present",
        "missing",
        "missing",
    ]
    assert rsc("datasets", "fetch", "yale", "--data-dir", tmp_path).exit_code == 0
    (tmp_path / "PIE_32x32.mat").touch()
    assert states()["yale"] == states()["pie"] == "present"
