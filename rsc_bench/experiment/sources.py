"""The data behind a plan, and the keys under which its runs are stored."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from rsc_bench.baselines.registry import baseline_module, baseline_parameters, is_plugin
from rsc_bench.data.load import load_dataset
from rsc_bench.data.read_options import ReadOptions
from rsc_bench.errors import InputError
from rsc_bench.experiment import views
from rsc_bench.experiment.fingerprints import code_digest, data_digest, labels_digest, plugin_digest
from rsc_bench.experiment.plan import BLOCK_ORDER, RowPlan
from rsc_bench.experiment.tasks import Samples, Task
from rsc_bench.features.registry import features_module
from rsc_bench.records import Labels
from rsc_bench.restarts.registry import restart_module, restart_parameters
from rsc_bench.scoring import block_order
from rsc_bench.validation import check_n_clusters, encode_labels


@dataclass(frozen=True)
class Source:
    """A loaded data set, with its classes held apart from what the methods get."""

    samples: Samples
    classes: Labels

    def n_clusters(self, plan: RowPlan) -> int:
        return check_n_clusters(plan.clusters or int(self.classes.max()) + 1, len(self.classes))

    def truth(self, plan: RowPlan) -> Labels:
        """Return what the plan's labels are compared with, position by position."""
        in_block_order = plan.scoring == BLOCK_ORDER
        return block_order.sorted_classes(self.classes) if in_block_order else self.classes


def load_source(plan: RowPlan, data_dir: Path | str | None) -> Source:
    """Load the plan's data set, and shuffle its rows if asked, always in the same way."""
    dataset = load_dataset(plan.dataset, data_dir, ReadOptions(**plan.read_options))
    if dataset.classes is None:
        raise InputError(
            f"{plan.dataset} has no classes to score against: name them with --label-column or "
            "--label-variable, or use rsc cluster"
        )
    if plan.shuffle:
        dataset = dataset.take(np.random.default_rng(0).permutation(dataset.n_samples))
    bare = replace(dataset, name="", classes=None, ids=None)
    return Source(Samples(bare, data_digest(bare)), encode_labels(dataset.classes, "classes"))


def describe(task: Task, samples: Samples) -> dict[str, Any]:
    """Return everything that decides a run's labels. Its hash is the run's key."""
    plan = task.plan
    description = {
        "data": samples.digest,
        "features": plan.features,
        "clusters": task.n_clusters,
        "seed": task.seed,
        "method": plan.alg or plan.baseline,
    }
    code = [code_digest(features_module(plan.features))]
    if plan.alg is None or task.start is None:
        parameters = baseline_parameters(plan.baseline, plan.baseline_parameters)
        code.append(code_digest(baseline_module(plan.baseline)))
        code += [plugin_digest(plan.baseline)] if is_plugin(plan.baseline) else []
    else:
        parameters = restart_parameters(plan.alg, plan.alg_parameters, features=plan.features)
        code.append(code_digest(restart_module(plan.alg)))
        description["start"] = labels_digest(task.start)
    if task.classes is not None:
        code.append(code_digest(block_order.__name__))
        description["block_order_classes"] = labels_digest(task.classes)
    if plan.view:
        description["view"] = [plan.view, code_digest(views.__name__)]
    return {**description, "parameters": parameters, "code": code}
