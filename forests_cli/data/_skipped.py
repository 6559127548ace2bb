"""The lines of a sheet that are not read as numbers. One that may hold data or a scale is refused."""

import re

_NUMBER = r"[-+]?(?:\d+[.,]?\d*|\.\d+)(?:[eEdD][-+]?\d+)?"
_SCALE = re.compile(
    rf"[*×·/]\s*(?:10|1\.?0*[eE])|\bx\s?(?:10\S|1\.?0*[eE])|\b10\s*(?:\^|\*\*|[⁻⁰¹²³⁴-⁹])|{_NUMBER}\s*[*×](?!\s*\d)"
    rf"|[(\[]\s*1\.?0*[eE][-+]?\d|(?:scal|factor|multipl|divid|units? of|times|offset|gain)\D*\d",
    re.IGNORECASE,
)
_DATE = r"\b\d{1,4}[-./]\d{1,2}[-./]\d{1,4}\b"
_SETTING = rf"\b(?!(?:u|psi|ψ|values?|data)_?0?\b)\w+\s*[=:]\s*{_NUMBER}"  # As in t = 0.5.
_WHOLE_NUMBER_IN_A_TITLE = r"(?<=[^\W\d])[\s#]*\d+(?![.,]?\d)|\b\d+(?:x\d+)*\s*(?=[^\W\deEdD])"  # Run 3, or 64 points.


def holds_a_scale(text: str) -> bool:
    return bool(_SCALE.search(re.sub(_DATE, "", text)))


def title_may_hold_data(text: str) -> bool:
    """Whether a number is left beside dates, settings and the counts of a title."""
    rest = re.sub("|".join([_DATE, r"\b\d\d?:\d\d(?::\d\d)?\b", _SETTING, _WHOLE_NUMBER_IN_A_TITLE]), " ", text)
    return bool(re.match(rf"\s*{_NUMBER}\s", f"{text} ") or re.search(r"(?<![\w^])\d", rest))
