"""A comma inside a number, which the language reads as parting two values."""

import re
from itertools import pairwise

from slopedsl.language import syntax
from slopedsl.language.diagnostics import Diagnostic, error, warning
from slopedsl.language.source import Span

_THOUSANDS = re.compile(r"(?<![\w.])[1-9]\d{0,2}([,，]\d{3})+(?!\d)(\.\d+)?")


def _thousands_around(source_text: str, comma: int) -> re.Match[str] | None:
    found = _THOUSANDS.finditer(source_text, max(0, comma - 20), comma + 40)
    return next((match for match in found if match.start() < comma < match.end()), None)


def comma_in_number(span: Span, comma: int) -> Diagnostic:
    """`comma` is its place in the source."""
    if match := _thousands_around(span.source.text, comma):
        fix = (
            f"write `{re.sub('[,，]', '', match[0])}` or `{re.sub('[,，]', '_', match[0])}`; "
            f"only a point marks decimals"
        )
        return error("decimal-comma", Span(span.source, *match.span()), f"a comma cuts `{match[0]}` in two", fix)
    fix = f"write `{re.sub('[,，]', '.', span.text)}`"
    return error("decimal-comma", span, f"`{span.text}` has a decimal comma", fix)


def doubtful_commas(items: tuple[syntax.Expression, ...], heeds_spaces: bool) -> list[Diagnostic]:
    """As in `[1,200, 1,500]`, whose other commas have a space, and in `1,000` anywhere."""
    gaps = [(first.span, second.span.start - first.span.end) for first, second in pairwise(items)]
    has_spaces = heeds_spaces and any(width > 1 for _, width in gaps)
    for span, width in gaps:
        match = _thousands_around(span.source.text, span.end) if width == 1 else None
        if match and (has_spaces or re.search("[,，]0", match[0])):
            fix = f"write `{re.sub('[,，]', '', match[0])}` for one number, or put a space after the comma"
            return [
                warning("decimal-comma", Span(span.source, *match.span()), f"`{match[0]}` is read as two numbers", fix)
            ]
    return []
