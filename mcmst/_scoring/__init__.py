"""Judges approximations against a front."""

import math
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from mcmst._base.arrays import Array
from mcmst._base.checks import true_or_false
from mcmst._base.errors import InexactWarning, InputError
from mcmst._base.views import counted, gap_text, html_view
from mcmst._model.approximation import Reported
from mcmst._model.runs import looks_like_runs, name_run, reported_runs
from mcmst._scoring.indicators import default_corner, measure
from mcmst._scoring.matching import Matching, match
from mcmst._scoring.references import Reference

#: An array does not say how many floats were added up for each cost.
_ARRAY_LEEWAY = 1e-13


@dataclass(frozen=True, kw_only=True)
class Score:
    """How close an approximation is to a reference front. A cost that is repeated counts once.

    Attributes:
        found: Points of the reference that were reported.
        missed: Points of the reference that were not.
        dominated: Reported costs that a point of the reference dominates.
        impossible: Reported costs that the reference proves no tree to have. The indicators leave them out.
        new: Other reported costs. Only a reference that is not exact has room for them.
        excluded: Reported costs beyond the reference's `bounds`, or of trees that break its `require`, `forbid`,
            `max_degree` or `sources`. They count nowhere else.
        hypervolume_ratio: The approximation's hypervolume over the reference's: 1 is perfect.
        epsilon: The additive epsilon indicator, in the objectives' own units unless normalised: 0 is perfect.
        igd_plus: The IGD+ indicator, in the objectives' own units unless normalised: 0 is perfect.
        reference_point: The point that bounds both hypervolumes.
        gap: The approximation's own `Front.gap`, as far as the reference proves it: how far it can be from the exact
            front, even if the reference is not. `inf` if the reference has no gap.
    """

    found: int
    missed: int
    dominated: int
    impossible: int
    new: int
    excluded: int = 0
    hypervolume_ratio: float
    epsilon: float
    igd_plus: float
    reference_point: tuple[float, ...]
    gap: float = math.inf

    def _repr_html_(self) -> str:
        counts = {name: getattr(self, name) for name in ("found", "missed", "dominated", "impossible", "new")}
        counts |= {"excluded": self.excluded} if self.excluded else {}
        measures = {name: getattr(self, name) for name in ("hypervolume_ratio", "epsilon", "igd_plus")}
        cells = counts | {name: f"{value:.6g}" for name, value in measures.items() if not math.isnan(value)}
        summary = f"{self.found:,} of {counted(self.found + self.missed, 'point')} found"
        if math.isfinite(self.gap):
            summary += f", within {gap_text(self.gap)} of the exact front"
        return html_view("Score", summary, cells, [cells.values()])


def score(
    approximation: Any,
    reference: Any,
    *,
    kind: str | None = None,
    reference_point: Any = None,
    indicators: bool = True,
    normalize: bool = False,
    maximize: Iterable[str | int] | str | int = (),
) -> Score:
    """Compare what a heuristic found with a front, under that front's `options`.

    Args:
        approximation: A `Front`, `Tree` objects, an array or a data frame with a cost in each row, or an array with a
            tree's edge indices in each row. Trees are checked, and their costs are computed here.
        reference: The `Front` to compare with, or an array with a cost in each row. If it is an array or not exact,
            an `InexactWarning` says so.
        kind: `"costs"` or `"trees"`, for an array. By default the length of its rows tells.
        reference_point: For the hypervolumes. By default the reference's nadir point, made worse by a tenth of each
            objective's range on the reference, or by 1 where there is no range. Costs beyond it add no volume.
        indicators: If false, only count: the three indicators are NaN, and moocore is not needed.
            The distances take time in proportion to the missed points times the reported ones. The hypervolume of
            the reference is computed once for each `Front`.
        normalize: Measure `epsilon` and `igd_plus` in shares of each objective's range on the reference.
        maximize: The maximised columns of a reference that is an array.
    """
    if looks_like_runs(approximation):
        raise InputError("score takes one approximation: for several, use score_runs({name: runs}, reference)")
    checked = Reference(reference, maximize)
    result, fault = _score(checked.read(approximation, kind), checked, reference_point, indicators, normalize)
    _warn(checked, [fault] if fault else [])
    return result


def score_runs(
    runs: Mapping[Any, Iterable[Any]],
    reference: Any,
    *,
    kind: str | None = None,
    reference_point: Any = None,
    indicators: bool = True,
    normalize: bool = False,
    maximize: Iterable[str | int] | str | int = (),
) -> dict[Any, list[Score]]:
    """For each name, a `Score` for each of its runs. A run, and all other arguments, are as in `score`.

    All scores have the same reference point and the same units, so they can be compared.
    """
    checked = Reference(reference, maximize)
    scores: dict[Any, list[Score]] = {}
    faults = []
    for name, own in reported_runs(runs, lambda run: checked.read(run, kind)).items():
        results = [_score(reported, checked, reference_point, indicators, normalize) for reported in own]
        scores[name] = [result for result, _ in results]
        faults += [f"{name_run(name, number)}: {fault}" for number, (_, fault) in enumerate(results) if fault]
    _warn(checked, faults)
    return scores


def _score(
    reported: Reported, reference: Reference, reference_point: Any, indicators: bool, normalize: bool
) -> tuple[Score, str | None]:
    """The score, and what is wrong with the reported costs."""
    normalize, front = true_or_false(normalize, "normalize"), reference.front
    matching = match(reported, front, _ARRAY_LEEWAY if reference.is_array else 0.0)
    signs = front._signs
    corner = _corner(reference_point, matching, signs)
    ratio = epsilon = igd_plus = math.nan
    if indicators and len(front):
        ratio, epsilon, igd_plus = measure(matching, front, corner, normalize)
    point = (matching.origin + corner) * signs if reference_point is None else np.array(reference_point, np.float64)
    result = Score(
        found=int(matching.reached.sum()),
        missed=int((~matching.reached).sum()),
        dominated=int(matching.dominated.sum()),
        impossible=int(matching.impossible.sum()),
        new=int(matching.new.sum()),
        excluded=matching.n_excluded,
        hypervolume_ratio=ratio,
        epsilon=epsilon,
        igd_plus=igd_plus,
        reference_point=tuple(point.tolist()),
        gap=matching.gap,
    )
    return result, _fault(matching, signs)


def _corner(reference_point: Any, matching: Matching, signs: Array) -> Array:
    """The reference point as an offset."""
    if reference_point is None:
        return default_corner(matching.true) if len(matching.true) else np.full(len(signs), math.nan)
    try:
        point = np.array(reference_point, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        point = np.empty(0)
    if point.shape != signs.shape or not np.isfinite(point).all():
        raise InputError(f"reference_point must be {len(signs)} finite numbers, not {reference_point!r}")
    corner = point * signs - matching.origin
    if len(matching.true) and not (matching.true < corner).all(axis=1).any():
        raise InputError(f"reference_point {point.tolist()} must be worse in every objective than a point of the front")
    return corner


def _fault(matching: Matching, signs: Array) -> str | None:
    if not (count := int(matching.impossible.sum())):
        return None
    first = (matching.origin + matching.reported[matching.impossible][0]) * signs
    example = ", ".join(f"{total:.15g}" for total in first)
    return (
        f"{count} of the reported costs cannot be right, such as ({example}): no tree that the reference allows "
        "is that good. Check the graph, the constraints, rounding, and the order and sign of the objectives"
    )


def _warn(reference: Reference, faults: list[str]) -> None:
    front = reference.front
    if not front.exact:
        what = "a plain array, and not proved to be the front" if reference.is_array else "not an exact front"
        message = f"the reference is {what}, so the score says nothing about the points that it lacks"
        if math.isfinite(front.gap):
            message = (
                f"the reference is not an exact front, but within {gap_text(front.gap)} of it: the score's gap is "
                "proved against the exact front, and its other figures concern the reference alone"
            )
        warnings.warn(message, InexactWarning, stacklevel=3)
    for fault in faults:
        warnings.warn(fault, stacklevel=3)
