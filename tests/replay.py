"""A checker of scenarios that knows only the rules of the model, and none of the code."""

from collections import Counter

from oracles import canonical
from support import reverse


def content(order):
    return Counter(map(abs, order))


def _is_inversion(before, after):
    changed = [i for i, (x, y) in enumerate(zip(before, after, strict=True)) if x != y]
    span = slice(changed[0], changed[-1] + 1) if changed else slice(0)
    return bool(changed) and after[span] == reverse(before[span])


def _is_deletion(before, after):
    size = len(before) - len(after)
    kept = next((i for i, marker in enumerate(after) if marker != before[i]), len(after))
    return size > 0 and before[kept + size :] == after[kept:]


def check_scenario(a, b, steps, distance, circular=True):
    """Assert that the steps lead from a to b by the rules, and that there are ``distance``."""
    assert len(steps) == distance
    order, inserted, deleted = list(a), Counter(), Counter()
    for step in steps:
        after, size = list(step.genome), len(step.markers)
        longer = after if step.kind == "insertion" else order
        assert circular or step.start + size <= len(longer)
        assert list(step.markers) == (longer + longer)[step.start : step.start + size]
        before, now = order, after
        if overhang := max(step.start + size - len(longer), 0):
            # Turn the circle so that the segment lies in one piece.
            before = order[overhang:] + order[:overhang]
            now = after[overhang:] + after[:overhang] if step.kind == "inversion" else after
        if step.kind == "inversion":
            assert _is_inversion(before, now)
            assert (after + after)[step.start : step.start + size] == reverse(step.markers)
        elif step.kind == "deletion":
            assert _is_deletion(before, now)
            deleted += content(before) - content(now)
        else:
            assert step.kind == "insertion"
            assert _is_deletion(now, before)
            inserted += content(now) - content(before)
        assert abs(len(after) - len(order)) == (0 if step.kind == "inversion" else size)
        order = after
    # Only the surplus of each order comes and goes, so no common marker is ever deleted.
    assert deleted == content(a) - content(b)
    assert inserted == content(b) - content(a)
    assert canonical(order, circular) == canonical(b, circular)
