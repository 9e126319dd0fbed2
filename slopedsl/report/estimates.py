"""What the report says of the result of each reliability method."""

from collections.abc import Mapping

from slopedsl.interpreter.results import Outcome
from slopedsl.language.terms import Leaf, Node, leaves
from slopedsl.reliability.form import FormResult
from slopedsl.reliability.importance import RareEventResult
from slopedsl.reliability.indices import beta_of
from slopedsl.reliability.moment_methods import MomentResult
from slopedsl.reliability.monte_carlo import MonteCarloResult
from slopedsl.report.content import Fact, Facts, Grid, Histogram, Note, Piece
from slopedsl.report.text import fixed, number, percent, probability


def left_side(outcome: Outcome) -> tuple[str, bool]:
    """What to call the left side of the limit state, and whether failure is its falling low."""
    term = outcome.analysis.term_of("limit_state")
    if not isinstance(term, Node):
        return "left side", True
    left = term.operands[0]
    name = "left side"
    if isinstance(left, Leaf):
        name = "F" if left.kind == "slope" else str((left.name, *left.path)[-1])
    return name, term.operator in ("<", "<=")


def pf_and_beta(result: MonteCarloResult | RareEventResult) -> list[Fact]:
    (low, high), (high_beta, low_beta) = map(probability, result.pf_interval), map(beta_of, result.pf_interval)
    chance = (
        (probability(result.pf), f"95 % interval {low} to {high}")
        if result.pf
        else (f"< {high}", "no failure seen; the 95 % bound")
    )
    index = fixed(result.beta), f"95 % interval {fixed(low_beta, 2)} to {fixed(high_beta, 2)}"
    if result.beta is None:
        sign, bound = (">", low_beta) if result.pf == 0 else ("<", high_beta)
        index = ("-", "") if bound is None else (f"{sign} {fixed(bound, 2)}", "the 95 % bound")
    return [Fact("probability of failure", *chance, is_headline=True), Fact("beta from pf", *index, is_headline=True)]


def _modes(modes: Mapping[str, float], pf: float, with_sum: bool = False) -> list[Piece]:
    rows = [(name, probability(own), fixed(beta_of(own), 2)) for name, own in modes.items()]
    rows += [("sum of the modes", probability(min(1, sum(modes.values()))), "")] * with_sum
    return [Grid(("mode", "pf", "beta"), [*rows, ("system", probability(pf), fixed(beta_of(pf), 2))])] if modes else []


def monte_carlo_pieces(result: MonteCarloResult, outcome: Outcome) -> list[Piece]:
    (name, fails_low), facts = left_side(outcome), pf_and_beta(result)
    if result.beta_moment is not None:
        facts.append(Fact("beta from moments", fixed(result.beta_moment), "mean over sd of the safety margin"))
    if result.beta_lognormal is not None:
        facts.append(Fact("beta if lognormal", fixed(result.beta_lognormal), f"from the mean and sd of {name}"))
    unsolved = f", {result.unsolved:,} unsolved" if result.unsolved else ""
    facts.append(
        Fact(
            "samples",
            f"{result.samples:,}",
            f"{result.failures:,} failed{unsolved}; {outcome.analysis.word('sampling')}, seed {result.seed}",
        )
    )
    pieces: list[Piece] = [Facts(facts), *_modes(result.modes, result.pf, with_sum=True)]
    if result.mean is not None:
        name = f"{name} ({outcome.unit})" if outcome.unit else name
        moments = (
            number(result.mean),
            number(result.sd),
            fixed(result.skewness, 2),
            fixed(result.kurtosis, 2),
            number(result.min),
            number(result.max),
        )
        pieces.append(Grid(("", "mean", "sd", "skewness", "kurtosis", "min", "max"), [(name, *moments)]))
    if result.spread:
        levels = result.spread.percentiles
        pieces.append(
            Grid(("percentile", *(f"{level:g}" for level in levels)), [(name, *map(number, levels.values()))])
        )
        pieces.append(Histogram(result.spread, result.limit, fails_low))
    shares = sorted(((share, variable) for variable, share in result.influence.items() if share >= 0.005), reverse=True)
    if len(result.influence) > 1 and shares:
        pieces.append(
            Grid(
                ("influence of", "share of variance"),
                [(variable, f"{100 * share:.0f} %") for share, variable in shares],
            )
        )
    return pieces


def moment_pieces(result: MomentResult, outcome: Outcome) -> list[Piece]:
    name, is_system = left_side(outcome)[0], bool(result.modes)
    facts = [
        Fact(
            "beta from moments",
            fixed(result.beta),
            "of the system" if is_system else "mean over sd of the safety margin",
            is_headline=True,
        ),
        Fact("probability of failure", probability(result.pf), "if the margin is normal", is_headline=True),
    ]
    if result.beta_lognormal is not None:
        facts.append(Fact("beta if lognormal", fixed(result.beta_lognormal), f"from the mean and sd of {name}"))
    if result.mean is not None:
        facts += [
            Fact(f"mean of {name}", number(result.mean), outcome.unit),
            Fact(f"sd of {name}", number(result.sd), outcome.unit),
        ]
    symbol = "F" if name == "F" else "Z"
    headings = (
        "variable",
        *((f"{symbol}+", f"{symbol}-", f"d{symbol}") if result.table else ()),
        "share in the weakest mode" if is_system else "share of variance",
    )
    rows = [
        (variable, *map(number, result.table.get(variable, {}).values()), percent(share))
        for variable, share in result.shares.items()
    ]
    note = Note(f"{symbol} is the left side alone; beta and the shares are those of its margin to the right side.")
    term = outcome.analysis.term_of("limit_state")
    is_right_random = bool(result.table and isinstance(term, Node) and leaves(term.operands[-1]))
    return [Facts(facts), *_modes(result.modes, result.pf), Grid(headings, rows), *[note] * is_right_random]


def form_pieces(result: FormResult, outcome: Outcome) -> list[Piece]:
    order = "second" if outcome.analysis.kind == "sorm" else "first"
    series = [
        Fact("beta in series", fixed(result.beta_series), f"of all {len(result.points)} design points"),
        Fact("pf in series", probability(result.pf_series)),
    ]
    facts = [
        Fact(f"beta, {order} order", fixed(result.beta), "of the system" if result.modes else "", is_headline=True),
        Fact("probability of failure", probability(result.pf), is_headline=True),
        *([Fact("beta, first order", fixed(result.beta_form))] if result.beta_form is not None else []),
        *(series if result.pf_series != result.pf else []),
        Fact("evaluations", f"{result.evaluations:,}", f"from {result.starts} start{'s' * (result.starts > 1)}"),
    ]
    rows = [
        (name, number(value), fixed(result.alpha[name]), percent(result.alpha[name] ** 2))
        for name, value in result.design_point.items()
    ]
    point = "weakest mode's design point" if result.modes else "design point"
    return [Facts(facts), *_modes(result.modes, result.pf), Grid(("variable", point, "alpha", "influence"), rows)]


def rare_event_pieces(result: RareEventResult, outcome: Outcome) -> list[Piece]:
    return [
        Facts(
            [
                *pf_and_beta(result),
                Fact("cov of pf", percent(result.cov)),
                Fact("evaluations", f"{result.evaluations:,}", f"seed {result.seed}"),
            ]
        )
    ]
