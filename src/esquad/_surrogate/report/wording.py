"""Numbers and names in words, as the summary, the notebook display and the plot all give them."""

import math
from collections.abc import Callable, Iterable, Mapping

from ..fitted import EXACT_FIT_ERROR
from ..tail_doubts import NEGLIGIBLE
from ..tails import Answer

_MISLEADINGLY_SMALL = 0.01  # an unchecked error estimate below this would only reassure
_FEWEST_DIGITS, _MOST_DIGITS = 6, 15  # of a mean or a quantile. A float holds about 15.
_DIGITS_OF_THE_SPREAD = 3  # that a mean or a quantile far from zero must still show
_ELLIPSIS = "..."

INDEX_NAMES = {"shapley": "Shapley effect", "sobol_first": "first order", "sobol_total": "total"}


class Text(str):
    """A string that a prompt or a notebook shows as it would be printed."""

    def __repr__(self) -> str:
        return str(self)


def titled(title: str, text: str) -> str:
    """An indented line of a summary, with the texts of all such lines starting in one column."""
    return f"  {title:<19} {text}"


def error_words(error: float | None, checked: bool) -> str:
    """An error estimate, given over the standard deviation, and whether the runs can check it."""
    if error is None:
        return "none: no run is spare"
    if not checked and error < _MISLEADINGLY_SMALL:
        return "unknown: these runs cannot show it"
    if error < EXACT_FIT_ERROR:
        return "negligible: the fit is exact, but for rounding"
    share = f"{_percentage(error, 3)} of the standard deviation"
    return f"{share} (RMS in a new run)" if checked else f"{share}, and perhaps much more"


def short_error(error: float | None, checked: bool) -> str | None:
    """An error estimate in one word, such as 1.2%, or None if the runs cannot show the error."""
    if error is None or not checked:
        return None
    return "negligible" if error < EXACT_FIT_ERROR else _percentage(error, 2)


def _percentage(share: float, digits: int) -> str:
    """With so many significant digits, and 1200% rather than 1.2e+03%."""
    rounded = float(f"{100 * share:.{digits}g}")
    return f"{rounded:g}%"


def interval_words(
    ends: tuple[float, float] | None,
    words: Callable[[float], str],
    bounds: tuple[float, float] = (-math.inf, math.inf),
) -> str:
    """The text " (low to high)", in which `words` writes each end. It is empty for no interval.

    If rounding would make the two ends read the same, they are moved apart, within `bounds`, until
    they do not. Ends that really are the same, as for a quantile of whole numbers, are left out.
    """
    if ends is None or not ends[0] < ends[1]:
        return ""
    low, high = ends
    margin = (high - low) / 2 or math.ulp(high)
    while words(low) == words(high):
        low, high = max(low - margin, bounds[0]), min(high + margin, bounds[1])
        margin *= 2
    return f" ({words(low)} to {words(high)})"


def ends_words(lower: float, upper: float) -> str:
    """Limits or bounds, of which one may be infinite, as in "at most 0.5"."""
    if math.isinf(lower):
        return f"at most {upper:.10g}"
    return f"at least {lower:.10g}" if math.isinf(upper) else f"from {lower:.10g} to {upper:.10g}"


def probability_words(probability: float) -> str:
    """A probability with three digits of its distance from 0, or from 1 if that is small."""
    if probability < 0.99:
        return f"{probability:.3g}"
    complement = 1 - probability
    return f"1 - {complement:.3g}" if 0 < complement < 1e-4 else f"{probability:.6g}"


def chance_words(answer: Answer) -> str:
    """A probability with its interval, marked if a warning doubts it."""
    if _is_all_but_certain(answer):
        return short_chance(answer) + answer.mark
    ends = interval_words(answer.interval, probability_words, (0, 1))
    return probability_words(answer.value) + ends + answer.mark


def short_chance(answer: Answer) -> str:
    """A probability without its interval. In place of a bare 0 or 1, it says what is known."""
    if not _is_all_but_certain(answer):
        return probability_words(answer.value)
    nearest = round(answer.value)
    if answer.interval is None:
        return f"apparently {nearest}"
    low, high = answer.interval
    if high - low < NEGLIGIBLE:
        return f"practically {nearest}"
    return f"over {probability_words(low)}" if nearest else f"under {high:.2g}"


def _is_all_but_certain(answer: Answer) -> bool:
    """Whether the limit is out of reach, or the probability is 0 or 1 to a negligible margin."""
    is_narrow = answer.interval is not None and answer.interval[1] - answer.interval[0] < NEGLIGIBLE
    return answer.is_out_of_reach or (answer.value in (0, 1) and is_narrow)


def quantile_words(answer: Answer, words: Callable[[float], str]) -> str:
    """A quantile with its interval, marked if a warning doubts it. `words` writes each number."""
    return words(answer.value) + interval_words(answer.interval, words) + answer.mark


def percent(level: str) -> str:
    """99.9%, for a quantile's level that was written as 0.999."""
    return f"{100 * float(level):.10g}%"


def significant(value: float, spread: float) -> str:
    """A value with six digits, or more if it is so far from zero that six would hide `spread`."""
    digits = _FEWEST_DIGITS
    if 0 < spread < abs(value):
        digits = max(digits, round(_DIGITS_OF_THE_SPREAD + math.log10(abs(value) / spread)))
    return f"{value:.{min(digits, _MOST_DIGITS)}g}"


def mean_words(mean: float, std: float) -> str:
    """A mean, written as 0 if it differs from that only by the rounding of the results."""
    return "0" if abs(mean) < EXACT_FIT_ERROR * std else significant(mean, std)


def shortened(name: str, width: int, among: Iterable[str] = ()) -> str:
    """A name cut to `width` characters, so that it can still be told from the others `among`.

    It keeps its two ends. If another name has the same ends, it keeps the part where they differ.
    """
    short = _without_the_middle(name, width)
    alike = [x for x in among if x != name and _without_the_middle(x, width) == short]
    if not alike:
        return short
    shared = max(at for at in range(len(name)) if any(x.startswith(name[:at]) for x in alike))
    kept = width - 2 * len(_ELLIPSIS)
    start = max(0, shared - kept // 2)
    return _ELLIPSIS + name[start : start + kept] + _ELLIPSIS


def _without_the_middle(name: str, width: int) -> str:
    """A name cut to `width` characters. Long names often differ only at their ends."""
    if len(name) <= width:
        return name
    kept = width - len(_ELLIPSIS)
    return name[: kept - kept // 2] + _ELLIPSIS + name[-(kept // 2) :]


def ranked(shares: Mapping[str, float]) -> list[str]:
    """The names by falling share. Those that are equal but for round-off keep their order."""
    return sorted(shares, key=lambda name: -round(shares[name], 9))
