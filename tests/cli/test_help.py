import subprocess
import sys

import pytest

from rsc_bench.cli.main import COMMANDS

HELP_EVERYTHING = """
import sys
from rsc_bench.cli.main import COMMANDS, main
for command in ([], *([name] for name in COMMANDS)):
    main([*command, "--help"], standalone_mode=False)
sys.exit(" ".join({"numpy", "scipy", "sklearn", "pandas", "numba", "h5py"} & set(sys.modules)) or 0)
"""


def test_help_imports_no_numerical_library():
    result = subprocess.run([sys.executable, "-c", HELP_EVERYTHING], capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (0, "")


@pytest.mark.parametrize("command", [*COMMANDS, "datasets list", "datasets fetch"])
def test_every_help_has_an_example(rsc, command):
    assert f"rsc {command} " in rsc(*command.split(), "--help").stdout.partition("Example")[2]


@pytest.mark.parametrize(
    ("module", "arguments", "extra"),
    [
        ("matplotlib", ["report"], "report"),
        ("matplotlib", ["cluster", "wine", "-k", 3, "--plot", "p.png"], "report"),
        ("distributed", ["run", "--scheduler", "127.0.0.1:1"], "dask"),
    ],
)
def test_a_missing_extra_is_named(rsc, monkeypatch, module, arguments, extra):
    for name in {module, *(loaded for loaded in sys.modules if loaded.startswith(f"{module}."))}:
        monkeypatch.setitem(sys.modules, name, None)
    result = rsc(*arguments)
    assert result.exit_code == 2
    assert f"'{extra}' extra" in result.stderr


def test_the_flags_of_cluster_stand_under_headings(rsc):
    shown = rsc("cluster", "--help").stdout
    words = ("What is written:", "  --profiles", "The method:", "The roles of", "  --adjust-column")
    places = [shown.index(word) for word in words]
    assert places == sorted(places)


def test_no_command_is_described_in_half_a_sentence(rsc):
    listed = rsc("--help").stdout.partition("Commands:")[2]
    assert len(listed.split("\n  ")) == len(COMMANDS) + 1
    assert "..." not in listed
