"""What the parts of one case share while it is written."""

from slopedsl.importers import spelling
from slopedsl.importers.imported import Remarks
from slopedsl.importers.spelling import Names


class Draft:
    def __init__(self, stem: str) -> None:
        self.stem, self.names, self.remarks = stem, Names(), Remarks()
        self.files: dict[str, str] = {}
        """Those beside the case."""
        self.lets: list[str] = []
        self._named: dict[tuple[str, str], str] = {}

    def let(self, label: str, value: str) -> str:
        """The name of that value, which is written once however often it is asked for."""
        if (label, value) not in self._named:
            self._named[label, value] = name = self.names.new(label, "line")
            self.lets += spelling.wrapped(f"let {name} = {value}")
        return self._named[label, value]
