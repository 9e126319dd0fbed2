"""The sections of a reach in order of risk, and bounds on the probability that any of them fails."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from slopedsl.interpreter.results import worst_status
from slopedsl.language.data.readings import Reading
from slopedsl.language.units import LENGTH, SYSTEMS
from slopedsl.reach.running import Finished

_Named = tuple[str, Mapping[str, Any]]


@dataclass(frozen=True)
class Entry:
    name: str
    chainage: float | None
    consequence: float | None
    status: int
    """As the exit status of its own run."""
    error: str | None
    warnings: tuple[str, ...]
    fs: float | None = None
    """The least of its nominal factors of safety."""
    pf: float | None = None
    cautious_pf: float | None = None
    """With the bound where no failure was seen, and with unsolved samples as failures."""
    analysis: str | None = None
    """That which gave pf."""

    @property
    def risk(self) -> float | None:
        return None if self.cautious_pf is None or self.consequence is None else self.cautious_pf * self.consequence


def _results(analyses: Mapping[str, Any], key: str) -> tuple[list[_Named], list[_Named]]:
    """Those with the key that count, and those left out: the rows of sweeps count only if nothing else has it."""
    whole = [(name, own) for name, own in analyses.items() if own.get(key) is not None]
    rows = [
        (f"{name}.rows[{place}]", row)
        for name, own in analyses.items()
        if key not in own
        for place, row in enumerate(own.get("rows", ()))
        if row.get(key) is not None
    ]
    return (whole, rows) if whole else (rows, [])


def _cautious(result: Mapping[str, Any]) -> float:
    if result.get("failures") == 0:
        return float(result["pf_interval"][1])
    return float(result["pf"] + (result["unsolved"] / result["samples"] if "samples" in result else 0))


def _entry(finished: Finished, units: str) -> Entry:
    section, document = finished.section, finished.document
    analyses = document["analyses"]
    of_lint = [] if analyses else document["diagnostics"]
    errors = [
        document.get("error"),
        *(f"line {one['line']}: {one['message']}" for one in of_lint if one["severity"] == "error"),
    ]
    error = next(
        filter(None, [*errors, *(f"`{name}`: {own['error']}" for name, own in analyses.items() if "error" in own)]),
        None,
    )
    warnings = [
        f"line {one['line']}: {one['message']}" for one in document["diagnostics"] if one["severity"] == "warning"
    ]
    warnings += [f"`{name}`: {text}" for name, own in analyses.items() for text in own["warnings"]]
    status = 1 if error else (0 if all(check["met"] for check in document["requirements"]) else 3)
    chances, left_out = _results(analyses, "pf")
    name, pf = max(((name, own["pf"]) for name, own in chances), key=lambda pair: pair[1], default=(None, None))
    cautious = max((_cautious(own) for _, own in chances), default=None)
    if len(chances) > 1:
        fix = "if they are separate ways to fail, the section's pf is higher: join them with `or`"
        warnings.append(f"pf is the greatest of {len(chances)} results; {fix}")
    row, greatest = max(((row, own["pf"]) for row, own in left_out), key=lambda pair: pair[1], default=("", 0))
    if greatest > (pf or 0):
        warnings.append(f"`{row}` has a pf of {greatest:.3g}, but sweeps do not count here; pick one with `--only`")
    fs = min((own["fs"] for _, own in _results(analyses, "fs")[0]), default=None)
    size = SYSTEMS[document["units"] or units].size(LENGTH) / SYSTEMS[units].size(LENGTH)
    chainage = None if section.chainage is None else section.chainage * size
    return Entry(section.name, chainage, section.consequence, status, error, tuple(warnings), fs, pf, cautious, name)


class Reach:
    def __init__(self, finished: Sequence[Finished], table: Reading | None = None) -> None:
        self.table = table
        self.units: str = next((one.document["units"] for one in finished if one.document["analyses"]), "si")
        """Of all chainages: those of the first section."""
        self.finished, self.entries = finished, [_entry(one, self.units) for one in finished]

    @property
    def is_by_risk(self) -> bool:
        risks = [entry.risk for entry in self.entries if entry.pf is not None]
        return bool(risks) and None not in risks

    @cached_property
    def ranked(self) -> list[Entry]:
        """Those without a result come first, as they may be the worst. A file that only others use is left out."""
        entries = [
            entry
            for entry, one in zip(self.entries, self.finished, strict=True)
            if entry.error or one.document["analyses"]
        ]
        by_risk = self.is_by_risk
        return sorted(
            entries,
            key=lambda entry: (
                not entry.error,
                -((entry.risk if by_risk else entry.cautious_pf) or 0),
                entry.fs or math.inf,
            ),
        )

    @property
    def bounds(self) -> dict[str, float | None]:
        """Whatever ties the sections together, pf lies between the greatest and the sum."""
        chances = [entry.cautious_pf for entry in self.ranked if entry.cautious_pf is not None]
        is_whole = bool(chances) and len(chances) == len(self.ranked) and not any(entry.error for entry in self.ranked)
        all_hold = math.fsum(math.log1p(-chance) if chance < 1 else -math.inf for chance in chances)
        return {
            "pf_lower": max((entry.pf for entry in self.ranked if entry.pf is not None), default=None),
            "pf_independent": -math.expm1(all_hold) if is_whole else None,
            "pf_upper": min(1.0, math.fsum(chances)) if is_whole else None,
        }

    @property
    def exit_status(self) -> int:
        return worst_status([entry.status for entry in self.entries])
