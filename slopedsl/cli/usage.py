"""What the commands that load a case do with wrong usage and with warnings."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import typer

from slopedsl.machine import SettingError, thread_limit
from slopedsl.report.text import printable


def parsed_settings(settings: list[str] | None) -> dict[str, str]:
    pairs = [setting.partition("=") for setting in settings or ()]
    for name, sign, _ in pairs:
        if not sign:
            raise typer.BadParameter(printable(f"`--set {name}` has no value; write `--set NAME=VALUE`"))
    return {name.strip(): value for name, _, value in pairs}


@contextmanager
def explained_failures() -> Iterator[None]:
    try:
        thread_limit()
    except SettingError as error:
        print(printable(f"error: {error}"), file=sys.stderr)
        raise typer.Exit(2) from None
    from slopedsl.interpreter.cluster import ClusterError
    from slopedsl.interpreter.overrides import UsageError
    from slopedsl.report.files import OutputError

    def show(message: object, *_: object) -> None:
        print(printable(f"warning: {message}"), file=sys.stderr)

    try:
        with warnings.catch_warnings():
            warnings.showwarning = show  # type: ignore[assignment]
            yield
    except (UsageError, OutputError) as error:
        raise typer.BadParameter(printable(str(error))) from None
    except ClusterError as error:
        print(printable(f"error: {error}"), file=sys.stderr)
        raise typer.Exit(1) from None
