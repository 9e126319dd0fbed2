"""`fit`: a distribution from a list of measurements."""

import math
import statistics

from slopedsl.language import syntax
from slopedsl.language.diagnostics import fault, listed, suggest
from slopedsl.language.expressions import Expressions
from slopedsl.language.records import bind
from slopedsl.language.values import Items, Record, Scalar, expect
from slopedsl.language.vocabulary import canonical

FITTED = ("normal", "lognormal", "gumbel", "exponential", "gamma", "weibull")


def check_fit(checker: Expressions, node: syntax.Call, name: str) -> tuple[Record, list[Scalar]]:
    """The distribution with the mean and the sample sd of the values, and those values."""
    given = bind(node, ("distribution", "values"), required=2)
    word, span = given["distribution"].span.text, given["values"].span
    if canonical(word) not in FITTED:
        fix = suggest(word, FITTED, f"write {listed(FITTED)}")
        raise fault("unknown-word", given["distribution"].span, f"`{word}` cannot be fitted", fix)
    data = checker.value(given["values"])
    items = (
        [one for one in data.values if isinstance(one, Scalar) and isinstance(one.term, float)]
        if isinstance(data, Items)
        else []
    )
    if not isinstance(data, Items) or len(items) < len(data.values):
        raise fault("wrong-kind", span, "a fit needs a list of constant numbers", 'write `column("tests.csv", "c")`')
    items = checker.dimensions.unify(items, [span] * len(items), "each value")
    numbers = [expect(item.term, float) for item in items]
    if len(set(numbers)) < 2 or len(numbers) < 3 or not math.isfinite(sum(map(abs, numbers))):
        raise fault(
            "bad-distribution",
            span,
            "a fit needs three finite values or more, not all alike",
            "state the `mean` and `sd` yourself",
        )
    if canonical(word) in ("lognormal", "gamma", "weibull") and min(numbers) <= 0:
        message = f"a {canonical(word)} variable is above 0, but the values go down to {min(numbers):g}"
        raise fault("bad-distribution", span, message, "check that value, or fit a `normal` and truncate it")
    moments = {"mean": statistics.fmean(numbers), "sd": statistics.stdev(numbers)}
    fields = {key: Scalar(moment, items[0].dimension) for key, moment in moments.items()}
    return Record(canonical(word), name, node.span, fields), items
