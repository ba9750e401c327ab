import bz2
import gzip
import lzma
import pickle

import h5py
import numpy as np
import pandas as pd
import pytest
from numpy.lib import format as npy
from scipy import sparse
from scipy.io import savemat

from rsc_bench.data.files import limits
from rsc_bench.support.errors import InputError, MemoryLimitError

X = np.random.default_rng(0).random((12, 3)).round(3)
Y = np.arange(12) % 3
FRAME = pd.DataFrame(X, columns=list("abc"))
CSV = FRAME.to_csv(index=False).encode()


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.csv.bz2", bz2.compress(CSV)),
        ("a.csv.xz", lzma.compress(CSV)),
        ("a.json", FRAME.to_json(orient="records")),
        ("a.jsonl", FRAME.to_json(orient="records", lines=True)),
        ("mark.csv", b"\xef\xbb\xbf" + CSV),
        ("spaces.csv", CSV.replace(b",", b" , ")),
        ("bare.csv", FRAME.to_csv(index=False, header=False)),
        ("index.csv", FRAME.to_csv()),
        ("twice-indexed.csv", FRAME.rename_axis("Unnamed: 0").reset_index().to_csv()),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 20 else "",
)
def test_ordinary_files_give_the_same_samples(read, name, content):
    np.testing.assert_allclose(read(name, content).samples, X)


def test_every_column_left_out_is_named(read, caplog):
    extra = {"customer_id": 900 + 7 * np.arange(12), "day": "2024-01-31", "town": "Oslo", "kind": Y}
    data = read("a.csv", FRAME.assign(**extra).to_csv(index=False), label_column="kind")
    assert (data.columns, data.classes.tolist(), data.ids[1]) == (list("abc"), Y.tolist(), "907")
    for remark in ("(identifiers): column 'customer_id'", "(dates): column 'day'", "'town'"):
        assert remark in caplog.text


def test_the_mean_fills_missing_and_infinite_values(read):
    data = read("a.csv", "a,b\n1.5,inf\n,4.5\n2.5,1.5\n", missing="mean")
    assert data.samples.tolist() == [[1.5, 3], [2, 4.5], [2.5, 1.5]]


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "it is empty"),
        ("a,b\n1.5,2\n3,oops\n4,5\n", {}, r"row 2 \(line 3\), column 'b': 'oops'"),
        ("a,b\n1.5,2\n3,4\n4,-inf\n", {}, "row 3 .* is infinite"),
        ("a,b\n1.5,2\n3,4,5\n4,5\n6,7\n", {}, "row 2 .* more than the 2 cells"),
        (CSV, {"label_column": "d"}, "no column 'd'.*'a', 'b', 'c'"),
        (CSV, {"image_shape": "2x2"}, "needs 4 numbers"),
        (gzip.compress(CSV)[:-20], {}, "damaged"),
        (pickle.dumps(X), {}, "pickle"),
    ],
    ids=range(8),
)
def test_refusals_name_their_cause(read, content, options, message):
    with pytest.raises(InputError, match=message):
        read("a.csv", content, **options)


def test_ambiguous_variables_are_listed_with_the_argument(read, tmp_path):
    np.savez(tmp_path / "a.npz", first=X, second=2 * X, groups=Y)
    with pytest.raises(InputError, match=r"ReadOptions.variable`: first \(12x3\), second \(12x3\)"):
        read("a.npz")
    data = read("a.npz", variable="second", label_variable="groups")
    assert (data.samples.tolist(), data.classes.tolist()) == ((2 * X).tolist(), Y.tolist())


def test_a_matlab_struct(read, tmp_path):
    savemat(tmp_path / "a.mat", {"set": {"fea": X, "gnd": Y}})
    assert (read("a.mat").samples.tolist(), read("a.mat").classes.tolist()) == (
        X.tolist(),
        Y.tolist(),
    )


@pytest.mark.parametrize("compressed", [False, True])
def test_matlab_7_3_gets_its_axes_back_without_classes_to_tell(read, tmp_path, compressed):
    with h5py.File(tmp_path / "a.mat", "w", userblock_size=512) as file:
        if compressed:
            columns, group = sparse.csc_array(X), file.create_group("fea")
            group.update(data=columns.data, ir=columns.indices, jc=columns.indptr)
            group.attrs["MATLAB_sparse"] = len(X)
        else:
            file["fea"] = X.T
        file["fea"].attrs["MATLAB_class"] = np.bytes_("double")
    assert np.array_equal(read("a.mat").samples, X)


def test_sizes_are_refused_from_the_header_alone(read, tmp_path):
    with (tmp_path / "a.npy").open("wb") as file:
        npy.write_array_header_1_0(
            file, {"descr": "<f8", "fortran_order": False, "shape": (10**9, 9)}
        )
    with pytest.raises(InputError, match="beyond the limit of 200,000,000 rows"):
        read("a.npy")
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file.create_dataset("X", (10**7, 10**6), "f8", chunks=True)
    with pytest.raises(MemoryLimitError, match="10,000,000 x 1,000,000"):
        read("a.h5")


def test_a_compressed_file_is_refused_as_it_outgrows_the_limit(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 10_000)
    with pytest.raises(InputError, match="beyond the limit"):
        read("a.csv.gz", gzip.compress(b"1,2\n" * 10_000))
