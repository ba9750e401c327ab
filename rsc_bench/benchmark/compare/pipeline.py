"""The steps of a comparison, which the command and `compare` share."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from rsc_bench.benchmark.compare.comparison import Comparison, SetResult
from rsc_bench.benchmark.compare.finding import LocatedSet, find_sets
from rsc_bench.benchmark.compare.measures import CUT, FIT, SILHOUETTE, STABILITY
from rsc_bench.benchmark.compare.measuring import Trial, row_plan, run_trials
from rsc_bench.benchmark.compare.output import prepare_folder, write_folder
from rsc_bench.benchmark.compare.pictures import pictures_of
from rsc_bench.benchmark.compare.request import CompareRequest
from rsc_bench.benchmark.compare.sets import LoadedSet, load_sets
from rsc_bench.benchmark.compare.summary import Summary
from rsc_bench.benchmark.running.rows import Row
from rsc_bench.benchmark.running.runner import Runner
from rsc_bench.benchmark.running.tasks import OK, Failure
from rsc_bench.support.arguments import for_caller
from rsc_bench.support.errors import InputError
from rsc_bench.support.wording import listed

logger = logging.getLogger(__name__)

_METHODS_FOR_TABLES = ("auto", "kmeans", "ward", "gmm", "spectral")
_METHODS_FOR_GRAPHS = ("auto", "ncut", "rcut")
# Ward's method and mixtures are slow on many rows or many columns, and take no graphs.
_METHODS_FOR_ANY_DATA = ("auto", "kmeans", "ncut")
_MOST_ROWS_OF_A_SMALL_TABLE = 20_000
_RUNS_FOR_STABILITY = 3


def run_comparison(request: CompareRequest, runner: Runner, out: Path | None = None) -> Summary:
    """Load the data, run and rank the methods, and write the files into `out` if it is given."""
    located_sets = find_sets(request, runner.data_dir)
    attempts = load_sets(located_sets, request)
    loaded = {name: data for name, data in attempts.items() if isinstance(data, LoadedSet)}
    unusable = {name: why for name, why in attempts.items() if isinstance(why, Failure)}
    if not loaded:
        raise InputError("\n".join(_by_cause(unusable)))
    request = _with_defaults(request, list(loaded.values()))
    if out:
        prepare_folder(out, located_sets)
    for line in _by_cause(unusable):
        logger.warning("%s", line)

    trials = [Trial(request, data, list(request.methods)) for data in loaded.values()]
    rows = dict(zip(loaded, run_trials(trials, runner), strict=True))
    results = [_result(e, attempts[e.name], rows.get(e.name, {}), request) for e in located_sets]
    _log_failures(rows)
    summary = Summary.of(_comparison(request, results, runner))
    if out:
        drawn = {r.name: pictures_of(loaded[r.name], r) for r in results if r.name in loaded}
        write_folder(out, summary, {name: each for name, each in drawn.items() if each})
    return summary


def _with_defaults(request: CompareRequest, sets: Sequence[LoadedSet]) -> CompareRequest:
    """Return the request with the methods, metric and runs that suit the data, where not given."""
    datasets = [data.samples.dataset for data in sets]
    any_graph = any(dataset.kind == "graph" for dataset in datasets)
    if not request.methods:
        small_tables = all(
            dataset.kind == "table" and dataset.n_samples <= _MOST_ROWS_OF_A_SMALL_TABLE
            for dataset in datasets
        )
        only_graphs = all(dataset.kind == "graph" for dataset in datasets)
        otherwise = _METHODS_FOR_GRAPHS if only_graphs else _METHODS_FOR_ANY_DATA
        request = request.with_methods(_METHODS_FOR_TABLES if small_tables else otherwise)
    have_classes = [data.has_classes for data in sets]
    metric = request.metric or ("ARI" if any(have_classes) else CUT if any_graph else SILHOUETTE)
    if metric not in FIT and not any(have_classes):
        raise InputError(
            f"{metric} needs classes, and none were found: name them with "
            f"`ReadOptions.label_column`, or rank by one of {', '.join(FIT)}"
        )
    measures_fit = metric in FIT or not all(have_classes)
    runs = request.runs or (_RUNS_FOR_STABILITY if measures_fit else 1)
    if metric == STABILITY and runs == 1:
        raise InputError(f"{STABILITY} compares runs, so it needs `runs=2` or more")
    return replace(request, metric=metric, runs=runs)


def _by_cause(unusable: dict[str, Failure]) -> list[str]:
    names: dict[str, list[str]] = {}
    for name, failure in unusable.items():
        names.setdefault(failure.reason, []).append(name)
    return [
        reason if len(own) == 1 and own[0] in reason else f"{listed(own)}: {reason}"
        for reason, own in names.items()
    ]


def _log_failures(rows: dict[str, dict[str, Row]]) -> None:
    datasets: dict[tuple[str, str, str], list[str]] = {}
    for dataset, own in rows.items():
        for name, row in own.items():
            if row.status != OK:
                datasets.setdefault((name, row.status, row.reason), []).append(dataset)
    for (name, status, reason), names in datasets.items():
        logger.warning("%s on %s: %s: %s", name, listed(names), status, reason)


def _result(
    located: LocatedSet, data: LoadedSet | Failure, rows: dict[str, Row], request: CompareRequest
) -> SetResult:
    if isinstance(data, LoadedSet):
        samples = data.samples
        n_classes = data.references[0].n_classes
        facts = (samples.dataset.n_samples, samples.digest, data.has_classes, n_classes)
        return SetResult(located.name, located.origin, rows, *facts)
    reason = data.reason.replace(str(located.path), located.name) if located.path else data.reason
    rows = {
        name: Row(
            row_plan(request, located.name, name), data.status, for_caller(reason), data.bad_input
        )
        for name in request.methods
    }
    return SetResult(located.name, located.origin, rows)


def _comparison(request: CompareRequest, results: list[SetResult], runner: Runner) -> Comparison:
    facts = [row.provenance for result in results for row in result.rows.values() if row.runs]
    machines = sorted({each["machine"] for each in facts})
    versions = facts[-1]["versions"] if facts else {}
    return Comparison(request, results, runner.limits, machines, versions)
