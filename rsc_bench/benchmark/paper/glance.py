"""At a glance: how many of a table's printed Averages are met, and which are not."""

from dataclasses import dataclass

from rsc_bench.benchmark.planning.plan import BLOCK_ORDER
from rsc_bench.benchmark.results.folder import ResultTable
from rsc_bench.benchmark.results.notes import name_rows
from rsc_bench.benchmark.results.output_table import three_decimals
from rsc_bench.benchmark.results.printed_scores import TITLES, printed_average, printed_cells
from rsc_bench.benchmark.running.rows import Row
from rsc_bench.benchmark.running.tasks import OK

MET_WITHIN = 0.05


@dataclass(frozen=True)
class Miss:
    """A row whose block-order Average is not within `MET_WITHIN` of the printed one."""

    dataset: str
    method: str
    ours: float
    paper: float


@dataclass(frozen=True)
class Glance:
    """One of the paper's tables against ours. Rows that the paper left blank do not count."""

    title: str
    printed: int
    met: int
    missed: list[Miss]
    # Why some printed Averages have no figure of ours to meet them: the cause, and the rows.
    not_compared: dict[str, str]

    @property
    def misses(self) -> str:
        """Name all that is not met; empty if everything is."""
        missed = [
            f"{miss.dataset} {miss.method} "
            f"({three_decimals(miss.ours)} against {three_decimals(miss.paper)})"
            for miss in self.missed
        ]
        parts = [f"missed: {', '.join(missed)}"] if missed else []
        parts += [f"{cause}: {rows}" for cause, rows in self.not_compared.items()]
        return "; ".join(parts)

    def __str__(self) -> str:
        count = (
            f"{self.title}: {self.met} of {self.printed} printed Averages met to within "
            f"{MET_WITHIN} in block order"
        )
        return f"{count}; {self.misses}" if self.misses else count


def difference(row: Row) -> float | None:
    """Return our Average less the printed one, both at three decimals, if there are both."""
    printed = printed_average(row)
    if printed is None or row.status != OK:
        return None
    return round(round(row.mean("Average"), 3) - printed, 3)


def at_a_glance(table: ResultTable) -> Glance | None:
    """Count the printed Averages that the table meets; None unless it is one of the paper's."""
    rows = [row for row in table.rows if _has_printed_average(row)]
    if table.name not in TITLES or not rows:
        return None
    met, missed = 0, []
    by_cause: dict[str, list[Row]] = {}
    for row in rows:
        excess, printed = difference(row), printed_average(row)
        if excess is None or printed is None:
            cause = "on other data than the paper's" if row.status == OK else row.status
            by_cause.setdefault(cause, []).append(row)
        elif abs(excess) <= MET_WITHIN:
            met += 1
        else:
            missed.append(Miss(row.plan.dataset, row.plan.method, row.mean("Average"), printed))
    not_compared = {cause: name_rows(some, among=rows) for cause, some in by_cause.items()}
    return Glance(TITLES[table.name], len(rows), met, missed, not_compared)


def _has_printed_average(row: Row) -> bool:
    plan = row.plan
    # A baseline's figures are the same in both scorings.
    in_block_order = plan.alg is None or plan.scoring == BLOCK_ORDER
    return in_block_order and printed_cells(plan).get("Average", "")[:1].isdigit()
