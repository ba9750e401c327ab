"""The time and memory that one run may take."""

import re
from dataclasses import dataclass

from rsc_bench.support.errors import InputError

_SECONDS: dict[str, float] = {"": 1, "s": 1, "m": 60, "min": 60, "h": 3600}
_BYTES = {"": 1e9} | {
    f"{prefix}{suffix}": base**power
    for power, prefix in enumerate("kmgt", start=1)
    for suffix, base in (("", 1000), ("b", 1000), ("ib", 1024))
}


@dataclass(frozen=True)
class Limits:
    """Seconds and bytes; None is no limit."""

    seconds: float | None = None
    memory: float | None = None

    @classmethod
    def parse(cls, time_limit: object = None, memory_limit: object = None) -> "Limits":
        """Read limits such as 20m and 8GB. A bare number is seconds, or gigabytes."""
        return cls(
            _quantity("time limit", time_limit, _SECONDS, "90s, 20m or 12h"),
            _quantity("memory limit", memory_limit, _BYTES, "500MB or 8GB"),
        )

    def __str__(self) -> str:
        time = f"{self.seconds:g} s" if self.seconds else "no time limit"
        memory = f"{self.memory / 1e9:g} GB" if self.memory else "no memory limit"
        return f"{time} and {memory} a run"


def _quantity(what: str, value: object, units: dict[str, float], examples: str) -> float | None:
    if value is None:
        return None
    match = re.fullmatch(r"(\d+\.?\d*|\.\d+)\s*([a-z]*)", str(value).strip().lower())
    if not match or match[2] not in units or not float(match[1]):
        raise InputError(f"the {what} must be above 0 and look like {examples}, not {value!r}")
    return float(match[1]) * units[match[2]]
