"""Whether a warning is news, or one that the task gave last time with other figures."""

import re
from collections import Counter
from collections.abc import Iterable

_FIGURE = re.compile(r"(?<!\w)\d[\d.,:TZe+-]*")  # a number or a time, but not the digits of hm0 or hoek_2.dia
_WORD = re.compile(r"\w+")
_OF_LISTS = {"and", "more"}


def _wording(warning: str) -> frozenset[str]:
    """Its words, so that a count, a plural and the length of a list of figures make no difference."""
    return frozenset(word.removesuffix("s") for word in _WORD.findall(_FIGURE.sub(" ", warning))) - _OF_LISTS


def new_warnings(before: Iterable[str], now: Iterable[str]) -> list[str]:
    """Each earlier warning answers for one of today's, so that a second one of the same wording is new."""
    old, current = set(before), list(now)
    unmatched = Counter(map(_wording, old.difference(current)))
    news = []
    for warning in current:
        if warning not in old:
            unmatched[_wording(warning)] -= 1
            if unmatched[_wording(warning)] < 0:
                news.append(warning)
    return news
