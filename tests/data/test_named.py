import hashlib
import http.server
import io
import tarfile
import threading

import numpy as np
import pytest
from scipy import sparse

from rsc_bench.data import named
from rsc_bench.data.catalog import CATALOG, Download, Entry
from rsc_bench.data.fetch import fetch_file
from rsc_bench.errors import InputError, MissingDataError
from rsc_bench.features.registry import make_features

CONTENT = b"samples" * 1000
CHECKSUM = hashlib.sha256(CONTENT).hexdigest()


class Mirror(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_response(404 if self.path == "/absent" else 200)
        self.send_header("Content-Length", str(len(CONTENT)))
        self.end_headers()
        self.wfile.write({"/good": CONTENT, "/cut": CONTENT[:99]}.get(self.path, CONTENT[::-1]))

    def log_message(self, *arguments):
        pass


@pytest.fixture
def download(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with http.server.HTTPServer(("127.0.0.1", 0), Mirror) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        address = f"http://127.0.0.1:{server.server_port}"
        yield lambda *paths: Download("set.bin", tuple(address + p for p in paths), (CHECKSUM,))
        server.shutdown()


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
    monkeypatch.setitem(CATALOG, "yale", Entry("faces", (download("/good"),)))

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


def test_a_licensed_set_says_how_to_supply_it(rsc, tmp_path):
    result = rsc("datasets", "fetch", "feret", "--data-dir", tmp_path)
    assert result.exit_code == 2
    assert "feret.mat" in result.stderr
    assert str(tmp_path) in result.stderr


def test_posts_are_ordered_by_group_and_number_whatever_the_packing(tmp_path):
    with tarfile.open(tmp_path / "posts.tar.gz", "w:gz") as archive:
        for name in ("train/b/1", "test/a/10", "train/a/9"):
            member = tarfile.TarInfo(name)
            member.size = len(name) + 1
            archive.addfile(member, io.BytesIO(name.encode() + b"\xe9"))
    posts = named._newsgroups(tmp_path / "posts.tar.gz")
    assert posts.samples == ["train/a/9é", "test/a/10é", "train/b/1é"]
    assert posts.classes.tolist() == ["a", "a", "b"]


@pytest.mark.parametrize(
    ("name", "shape", "n_classes"),
    [
        ("wine", (178, 13), 3),
        ("digits", (1797, 64), 10),
        ("usps", (11_000, 256), 10),
        ("usps9298", (9298, 256), 10),
        ("mnist", (70_000, 784), 10),
        ("20newsgroups", (18_846, 26_214), 20),
        ("yale", (165, 1024), 15),
        ("yaleb", (2414, 1024), 38),
    ],
)
def test_unit_features(real_data, name, shape, n_classes):
    data = real_data(name)
    X = make_features(data)
    assert (X.shape, len(set(data.classes))) == (shape, n_classes)
    assert sparse.issparse(X) == (data.kind == "text")
    np.testing.assert_allclose((X * X).sum(axis=1), 1, rtol=1e-5)


@pytest.mark.parametrize("name", ["usps", "usps9298", "mnist"])
def test_ones_stand_upright(real_data, name):
    data = real_data(name)
    one = data.samples[data.classes == 1].mean(axis=0).reshape(data.image_shape)
    assert np.abs(np.diff(one, axis=1)).sum() > np.abs(np.diff(one, axis=0)).sum()
