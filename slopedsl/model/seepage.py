"""What the seepage of a case depends on."""

from slopedsl.language.case import Case
from slopedsl.language.terms import Term, names
from slopedsl.language.values import Record, terms_of
from slopedsl.model.slopes import HYDRAULIC, soils_in_use


def geometry_terms(case: Case) -> list[Term]:
    return [term for record in (*case.all("geometry").values(), *case.layers) for term in terms_of(record)]


def seepage_variables(case: Case, seepage: Record) -> set[str]:
    case = case.of(seepage)
    soils = (case.all("soil")[name] for name in soils_in_use(case, None))
    hydraulic = [term for soil in soils for field in HYDRAULIC if field in soil for term in soil.terms(field)]
    return {name for term in (*terms_of(seepage), *hydraulic, *geometry_terms(case)) for name in names(term, "random")}
