import pytest

from slopedsl.language.program import load_file
from slopedsl.language.values import terms_of
from slopedsl.lint import lint


@pytest.fixture
def read(tmp_path):
    """The numbers that a call gives, or else the first thing that lint says of it. A table goes into `t.csv`."""

    def read(call, table="", encoding="utf-8"):
        (tmp_path / "t.csv").write_bytes(table.encode(encoding))
        (tmp_path / "a.slope").write_text(f"param it = {call}", encoding="utf-8")
        case, found = lint(load_file(tmp_path / "a.slope"))
        return f"{found[0].message}; {found[0].help}" if found else list(terms_of(case.params["it"]))

    return read
