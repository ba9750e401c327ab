import gzip
import io

import h5py
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from scipy import sparse
from scipy.io import savemat
from sklearn.datasets import dump_svmlight_file, make_blobs

from rsc_bench.data.files import read_dataset
from rsc_bench.support.errors import InputError

X, Y = make_blobs(30, 4, centers=3, random_state=1)
FRAME = pd.DataFrame(X, columns=list("abcd")).assign(label=Y)
CSV = FRAME.to_csv(index=False)


def hdf5(path, matlab=False):
    with h5py.File(path, "w", userblock_size=512 * matlab) as file:
        file["X"], file["Y"] = X.T if matlab else X, Y


WRITERS = {
    "a.csv.gz": lambda p: p.write_bytes(gzip.compress(CSV.encode())),
    "utf16.tsv": lambda p: FRAME.to_csv(p, sep="\t", encoding="utf-16"),
    "german.csv": lambda p: FRAME.assign(n="Zoë").to_csv(
        p, sep=";", decimal=",", encoding="cp1252"
    ),
    "title.csv": lambda p: p.write_text("Export\r\r" + CSV.replace("\n", "\r\r")),
    "blank-rows.csv": lambda p: p.write_text(CSV.replace("\n", "\n   \n,,,,\n", 3)),
    "a.xlsx": lambda p: FRAME.to_excel(p, startrow=2),
    "a.parquet": lambda p: FRAME.to_parquet(p),
    "a.npy": lambda p: np.save(p, X),
    "a.npz": lambda p: np.savez(p, data=X, labels=Y),
    "sparse.npz": lambda p: sparse.save_npz(p, sparse.csr_array(X)),
    "a.mat": lambda p: savemat(p, {"fea": X.T, "gnd": Y}),
    "sparse.mat": lambda p: savemat(p, {"fea": sparse.csc_array(X), "gt": Y}),
    "v73.mat": lambda p: hdf5(p, matlab=True),
    "a.h5": hdf5,
    "a.svm": lambda p: dump_svmlight_file(X, Y, str(p)),
    "bare.txt": lambda p: np.savetxt(p, X),
}


@pytest.mark.parametrize("name", WRITERS)
def test_each_format_gives_the_same_samples_and_clusters(name, tmp_path, rsc):
    WRITERS[name](tmp_path / name)
    np.testing.assert_allclose(read_dataset(tmp_path / name).samples, X)
    result = rsc("cluster", tmp_path / name, "-k", 3, "--alg", "none")
    clean = rsc("cluster", "-", "-k", 3, "--alg", "none", input=CSV)
    found, wanted = (pd.read_csv(io.StringIO(r.stdout)).cluster for r in (result, clean))
    assert found.tolist() == wanted.tolist()


@given(st.lists(st.floats(-1e6, 1e6), min_size=4, max_size=4), st.sampled_from(";\t"))
def test_decimal_commas_keep_any_value(tmp_path_factory, row, delimiter):
    path, values = tmp_path_factory.mktemp("csv") / "a.csv", np.vstack([row, X])
    pd.DataFrame(values, columns=list("abcd")).to_csv(path, sep=delimiter, decimal=",")
    np.testing.assert_allclose(read_dataset(path).samples, values, atol=1e-12)


def test_mixed_images_and_stray_files(tmp_path, rsc):
    for index, mode in enumerate(["L", "RGB", "RGBA", "P"] * 2):
        (tmp_path / str(index % 2)).mkdir(exist_ok=True)
        image = Image.linear_gradient("L").rotate(90 * (index % 2)).resize((16 + index,) * 2)
        image.convert(mode).save(tmp_path / str(index % 2) / f"{index}.png")
    (tmp_path / "Thumbs.db").write_bytes(b"\0")
    result = rsc("cluster", tmp_path, "-k", 2, "--alg", "none", "--features", "unit")
    assert "Thumbs.db" in result.stderr and "Average 1.000" in result.stderr


def test_pickled_arrays_are_refused(tmp_path):
    np.save(tmp_path / "a.npy", np.array([{}]))
    with pytest.raises(InputError, match="pickled"):
        read_dataset(tmp_path / "a.npy")
