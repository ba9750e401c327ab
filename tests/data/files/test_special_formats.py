"""What is particular to ARFF, single cells, MATLAB, workbooks, JSON and code pages."""

import gzip
import io
import json
import struct
import subprocess
import sys
import tarfile
import zipfile

import h5py
import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy import sparse
from scipy.io import matlab, mmwrite, savemat

from rsc_bench.data.files import read_like
from rsc_bench.support.errors import InputError, MemoryLimitError

X = np.random.default_rng(0).random((12, 5)).round(3)
Y = np.arange(12) % 3
COUNTS = np.random.default_rng(0).poisson(1, (6, 4))
CELLS, GENES = [f"cell{row}" for row in range(6)], [f"gene{column}" for column in range(4)]

ARFF = r"""
@RELATION 'the weather'
@attribute 'wind speed'	REAL [0, 9]  % in knots
@attribute sky{sunny, 'very wet',
   "50% cloud"}
@attribute day date "yyyy-MM-dd HH:mm"
@attribute remark string
@attribute play {yes, no}
@DATA
1.5, sunny, "2020-01-31 10:00", 'it\'s fine, really', yes % a remark

% Another
2.5 'very wet' "2020-02-01 10:00" x no
?,"50% cloud",?,'?',no,{2}
{0 5, 1 'very wet'}
3,sunny,?,y,no
"""


def test_arff_with_all_its_forms(read):
    data = read("a.txt", "% A long preface\n" * 500 + ARFF, forgiving=True)
    assert data.columns == ["wind speed", "sky=50% cloud", "sky=sunny", "sky=very wet"]
    assert data.samples[:4].tolist() == [[1.5, 0, 1, 0], [2.5, 0, 0, 1], [3, 1, 0, 0], [5, 0, 0, 1]]
    assert data.classes.tolist() == ["yes", "no", "no", "yes", "no"]
    texts = read("a.txt", text_column="remark", missing="mean").samples
    assert texts[0] == "it's fine, really"
    with pytest.raises(InputError, match="line 17 has 2 values for 5 attributes"):
        read("a.arff", ARFF + "1,sunny\n")


def test_wide_sparse_arff_stays_sparse(read):
    header = "@relation r\n@attribute class {a,b}\n"
    header += "".join(f"@attribute w{term} numeric\n" for term in range(200))
    data = read("a.arff", header + "@data\n{3 2, 200 1}\n{0 b,1 4}\n")
    assert (data.kind, data.classes.tolist(), data.columns[2]) == ("text", ["a", "b"], "w2")
    assert dict(data.samples.todok()) == {(0, 2): 2, (0, 199): 1, (1, 0): 4}


@pytest.mark.parametrize(("prefix", "suffix"), [("", ".gz"), ("GSM1_", "")])
def test_a_10x_folder(read, tmp_path, prefix, suffix):
    matrix = io.BytesIO()
    mmwrite(matrix, sparse.coo_array(COUNTS.T))
    types = ["Gene Expression"] * 3 + ["Antibody Capture"]
    features = (f"id\t{gene}\t{kind}\n" for gene, kind in zip(GENES, types, strict=True))
    parts = {
        "matrix.mtx": matrix.getvalue(),
        "barcodes.tsv": "\n".join(CELLS).encode(),
        "features.tsv": "".join(features).encode(),
    }
    for name, content in parts.items():
        (tmp_path / f"{prefix}{name}{suffix}").write_bytes(
            gzip.compress(content) if suffix else content
        )
    data = read("")
    assert (data.kind, data.ids.tolist(), data.columns) == ("counts", CELLS, GENES[:3])
    assert np.array_equal(data.samples.toarray(), COUNTS[:, :3])
    assert np.array_equal(read(f"{prefix}matrix.mtx{suffix}", transpose=True).samples, COUNTS)


@pytest.mark.parametrize("name", ["bare-10x.h5", "a.h5ad"])
def test_single_cells_keep_their_names_and_genes(read, write, name):
    write(name, COUNTS, Y[:6])
    data = read(name)
    assert (data.kind, data.ids.tolist(), data.columns) == ("counts", CELLS, GENES)


def test_the_columns_and_matrices_of_an_h5ad_file(read, write, rsc):
    path = write("a.h5ad", np.log1p(COUNTS), Y[:6])
    assert read("a.h5ad").kind == "table"
    with h5py.File(path, "a") as file:
        file["layers/counts"], file["obsm/X_pca"] = COUNTS, X[:6]
        file["obs/type"], file["obs/__categories/type"] = [0, 1, 1, 0, -1, 0], ["B", "T"]
    data = read("a.h5ad", label_column="type")
    assert (data.kind, data.classes.tolist()) == ("counts", ["B", "T", "T", "B", None, "B"])
    assert np.array_equal(data.samples, COUNTS)
    assert np.array_equal(read("a.h5ad", variable="obsm/X_pca").samples, X[:6])
    assert "1.000" in rsc("score", path, path, "--labels-column", "label").stdout
    with h5py.File(path, "a") as file:
        file["var/_index"][:] = GENES[::-1]
    assert np.array_equal(read_like(path, data.schema).samples, COUNTS[:, ::-1])


def test_a_loom_file(read, tmp_path):
    with h5py.File(tmp_path / "a.loom", "w") as file:
        file["matrix"], file["col_attrs/CellID"], file["row_attrs/Gene"] = COUNTS.T, CELLS, GENES
    data = read("a.loom")
    assert (data.samples.toarray().tolist(), data.ids.tolist()) == (COUNTS.tolist(), CELLS)


def test_a_transposed_table_swaps_its_names(read):
    data = read("a.csv", pd.DataFrame(COUNTS.T, GENES, CELLS).to_csv(), transpose=True)
    assert (data.samples.tolist(), data.ids.tolist(), data.columns) == (
        COUNTS.tolist(),
        CELLS,
        GENES,
    )
    bare = pd.DataFrame(X.T).to_csv(header=False, index=False)
    assert np.array_equal(read("a.csv", bare, transpose=True).samples, X)


def cell_array(shape, values):
    cells = np.empty(shape, dtype=object)
    for place, value in zip(np.ndindex(shape), values, strict=True):
        cells[place] = value
    return cells


def test_matlab_cells(read, tmp_path):
    views = {
        "data": cell_array((1, 2), [X.T, X.T[:3]]),
        "truelabel": cell_array((1, 2), [Y, Y + 1]),
    }
    savemat(tmp_path / "views.mat", views)
    data = read("views.mat", variable="data{2}")
    assert (data.samples.tolist(), data.classes.tolist()) == (X[:, :3].tolist(), (Y + 1).tolist())
    savemat(tmp_path / "grid.mat", {"X": cell_array((2, 2), [X, 3 * X, 2 * X, 4 * X])})
    assert np.array_equal(read("grid.mat", variable="X{2}").samples, 2 * X)
    savemat(tmp_path / "single.mat", {"X": X.astype(object)})
    assert np.array_equal(read("single.mat").samples, X)


def test_matlab_objects_are_passed_over(read, tmp_path, caplog):
    model = matlab.MatlabObject(np.array([(1.0,)], dtype=[("weight", object)]), "network")
    savemat(tmp_path / "a.mat", {"X": X, "options": {}, "model": model})
    assert np.array_equal(read("a.mat").samples, X)
    assert "skipped what only MATLAB can read: model (network)" in caplog.text


def test_a_matlab_table_beside_a_matrix(read, tmp_path, caplog):
    def element(kind, content):
        return struct.pack("<II", kind, len(content)) + content + bytes(-len(content) % 8)

    # An opaque array: its flags, name, type system and class, and the matrix that is its handle.
    savemat(tmp_path / "a.mat", {"X": X})
    saved = (tmp_path / "a.mat").read_bytes()
    names = b"".join(element(1, name) for name in (b"people", b"MCOS", b"table"))
    table = element(14, element(6, struct.pack("<II", 17, 0)) + names + saved[128:])
    assert np.array_equal(read("a.mat", saved + table).samples, X)
    assert "people (table)" in caplog.text
    with pytest.raises(InputError, match="table2array"):
        read("a.mat", variable="people")


def test_a_wrong_type_tag_does_not_end_the_process(read, tmp_path):
    savemat(tmp_path / "a.mat", {"X": X})
    content = bytearray((tmp_path / "a.mat").read_bytes())
    content[-X.nbytes - 8] = 200
    with pytest.raises(InputError, match="unknown type 200"):
        read("a.mat", bytes(content))


def test_the_cells_objects_and_complex_numbers_of_matlab_7_3(read, tmp_path):
    with h5py.File(tmp_path / "a.mat", "w", userblock_size=512) as file:
        file["s/people"] = np.ones((1, 6), np.uint32)
        file["s/people"].attrs.update(MATLAB_class="table", MATLAB_object_decode=3)
        file["waves"] = np.ones((3, 9), [("real", "f8"), ("imag", "f8")])
        values = enumerate(X[:3, :2].T.flat)
        cells = [file.create_dataset(f"#refs#/{at}", data=[[value]]).ref for at, value in values]
        file.create_dataset("X", data=np.reshape(cells, (2, 3)), dtype=h5py.ref_dtype)
        file["X"].attrs["MATLAB_class"] = "cell"
    assert np.array_equal(read("a.mat").samples, X[:3, :2])
    for variable, message in {"s/people": "table2array", "waves": "complex"}.items():
        with pytest.raises(InputError, match=message):
            read("a.mat", variable=variable)


def test_workbooks_with_formulas_and_far_cells(read, tmp_path, caplog):
    book = openpyxl.Workbook()
    for row in [["a", "twice"], *([value, "=2*A2"] for value in X[:, 0])]:
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    assert read("a.xlsx").columns == ["a"]
    assert "the formulas were never calculated" in caplog.text
    book.active["XFD1048576"] = 1
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(MemoryLimitError, match="1,048,576 x 16,384"):
        read("a.xlsx")


@pytest.mark.parametrize(
    "value",
    [
        {"count": 12, "results": pd.DataFrame(X).add_prefix("x").to_dict("records")},
        pd.DataFrame(X).add_prefix("x").to_dict("list"),
        {f"row {number}": row for number, row in enumerate(X.tolist())},
        [list("abcde"), *X.tolist()],
    ],
    ids=range(4),
)
def test_json_layouts_are_found_without_a_suffix(read, value):
    assert np.array_equal(read("download", json.dumps(value, indent=1)).samples, X)


@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        ("gb18030", "今天的足球比赛非常精彩•这场比赛主队赢了"),
        ("cp1250", "Właśnie skończył się mecz, a drużyna gości wygrała"),
        ("iso8859_2", "Właśnie skończył się mecz, a drużyna gości wygrała"),
        ("cp1250", "Příliš žluťoučký kůň úpěl ďábelské ódy"),
        ("cp1254", "Bugün maç çok güzeldi, takım kazandı ve herkes şaşırdı"),  # noqa: RUF001
        ("cp1251", "Сегодня был очень интересный футбольный матч"),
        ("cp1252", "José, Søren, García, Michèle and Müller paid £5 for 3 m³"),
        ("cp1252", "Þetta er góður dagur í Reykjavík"),
    ],
    ids=range(8),
)
def test_legacy_code_pages(read, encoding, text):
    content = pd.DataFrame({"text": [text] * 4}).to_csv(index=False).encode(encoding)
    assert read("a.csv", content).samples[0] == text


def zipped(*names):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name in names:
            archive.writestr(name, "1,2\n")
    return content.getvalue()


REFUSED = {
    "multi-label svmlight": b"1,2 1:0 2:3\n3 1:1 2:3\n1,3 2:1\n",
    "SQLite": b"SQLite format 3\0" + bytes(100),
    "Feather": b"ARROW1\0\0" + bytes(100),
    "R data": gzip.compress(b"X\n\0\0\0\3" + bytes(100)),
    "tar archive": gzip.compress(tarfile.TarInfo("a.csv").tobuf()),
    "IDX": b"\0\0\x08\x03\0\0\0\x02" + bytes(100),
    "GEXF": b'<?xml version="1.0"?>\n<gexf>',
    "HTML": b"<!DOCTYPE html>\n<html>",
    "Git LFS": b"version https://git-lfs.github.com/spec/v1\n",
    "Word": zipped("word/document.xml"),
    "PyTorch": zipped("model/data.pkl"),
    "2 data files.*a.csv, b.csv": zipped("a.csv", "b.csv"),
    "relational": b"@relation r\n@attribute bag relational\n@data\n",
    "no workbook": b"\xd0\xcf\x11\xe0" + bytes(600),
}


@pytest.mark.parametrize("message", REFUSED)
def test_other_formats_are_refused_by_name(read, message):
    with pytest.raises(InputError, match=message) as refusal:
        read("download", REFUSED[message])
    assert "damaged" not in str(refusal.value)


def test_a_format_imports_only_its_own_library(write):
    script = """
import sys
from rsc_bench.data.files import labels, read_dataset
heavy = {"h5py", "sklearn", "PIL", "python_calamine", "scipy.io", "pandas"}
for path in sys.argv[1:]:
    read_dataset(path)
    print(sorted(heavy.intersection(sys.modules)))
"""
    paths = write("bare.npy", X, Y), write("a.npz", X, Y), write("bare.txt", X, Y)
    printed = subprocess.check_output([sys.executable, "-c", script, *paths], text=True)
    assert printed.split() == ["[]", "[]", "['pandas']"]
