"""Which earlier stages a slope depends on."""

from slopedsl.language.case import Case
from slopedsl.language.values import Record
from slopedsl.model.soils import HISTORY, local_names


def reads_history(case: Case) -> bool:
    """Of the case in one stage."""
    soils = (case.all("soil").get(layer.name) for layer in case.layers)
    return any(soil and local_names(soil) & HISTORY for soil in soils)


def history_of(case: Case) -> list[Case]:
    """The stages before that one, from the first, if a strength depends on them."""
    return [case.in_stage(stage.name) for stage in case.chain(case.stage)[:-1]] if reads_history(case) else []


def before_drawdown(case: Case, slope: Record | None) -> Case | None:
    chain = case.chain(case.stage)
    return case.in_stage(chain[-2].name) if slope and "drawdown" in slope and chain[1:] else None


def stages_of(case: Case, slope: Record | None) -> list[Case]:
    """Its own first."""
    own = case.of(slope) if slope else case
    return [own, *history_of(own), *filter(None, [before_drawdown(own, slope)])]
