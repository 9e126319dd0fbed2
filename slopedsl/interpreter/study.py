"""A linted case, with the values that were given to its params from outside."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path

from slopedsl.interpreter.fingerprints import inputs_fingerprint
from slopedsl.interpreter.overrides import UsageError, parse_overrides
from slopedsl.language.case import Case
from slopedsl.language.checker import check
from slopedsl.language.diagnostics import Diagnostic, has_errors, listed, stops_everything, suggest
from slopedsl.language.program import Program
from slopedsl.language.values import Text
from slopedsl.lint import lint
from slopedsl.model.variants import variants


@dataclass(frozen=True)
class Study:
    case: Case
    found: list[Diagnostic]
    settings: Mapping[str, str]

    @property
    def is_stopped(self) -> bool:
        return stops_everything(self.found, self.case.analyses)

    @property
    def fingerprint(self) -> str:
        return inputs_fingerprint(self.case.program, self.settings)

    @property
    def paths(self) -> list[Path]:
        """Of the files that it was read from."""
        program = self.case.program
        return [*([program.source.path] if program.source.path else []), *program.files]

    def check_names(self, only: Collection[str]) -> None:
        for name in only:
            if name not in self.case.analyses:
                fix = suggest(name, self.case.analyses, f"it has {listed(self.case.analyses, 'and') or 'none'}")
                raise UsageError(f"the case has no analysis `{name}`; {fix}")


def study(program: Program, settings: Mapping[str, str]) -> Study:
    case, found = lint(program, {} if has_errors(program.diagnostics) else parse_overrides(program, settings))
    # A sweep may name files. They are read now, so that they count in the fingerprint and go with the case to workers.
    linted = Study(case, found, settings)
    if not linted.is_stopped and (
        case.data.has_chosen_files or any(isinstance(value, Text) for value in case.params.values())
    ):
        for row in (row for sweeps in case.sweeps.values() for row in variants(case, sweeps)):
            case.data.readings |= check(program, {**case.overrides, **row.overrides})[0].data.readings
    return linted
