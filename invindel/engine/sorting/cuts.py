"""Places to cut order A, and what an inversion between two of them does to the formula."""

from typing import NamedTuple

from invindel.engine.relational import Cycle


class Cut(NamedTuple):
    """A place before ``a[position]``, on an edge of A and outside its label.

    ``passed`` counts the labels that the walk meets before the cut. ``left`` and ``right`` are
    the tags of the nearest labels along the cycle, and empty in a clean cycle.
    """

    position: int
    cycle: Cycle
    rightwards: bool
    passed: int
    left: str
    right: str


def cuts_by_edge(cycle: Cycle) -> list[list[Cut]]:
    """For each edge of A in the walk, its one cut, or the cuts on both sides of its label."""
    tags = [edge.side for edge in cycle.labelled] or [""]
    found, passed = [], 0

    def cut(position: int, rightwards: bool) -> Cut:
        index = passed % len(tags)
        behind, ahead = tags[index - 1], tags[index]
        if rightwards:
            return Cut(position, cycle, True, index, behind, ahead)
        return Cut(position, cycle, False, index, ahead, behind)

    for side, start, stop, rightwards in cycle.edges:
        if side == "A":
            found.append([cut(start if rightwards else stop, rightwards)])
        if start < stop:
            passed += 1
            if side == "A":
                found[-1].append(cut(stop if rightwards else start, rightwards))
    return found


def dcj_indel_change(first: Cut, second: Cut) -> int:
    """By how much the inversion between two cuts changes the DCJ-indel distance.

    It joins left to left and right to right. With labels on all four loose ends, a cycle gained
    or lost is offset by an indel, and only the borders between runs count.
    """
    same_cycle = first.cycle is second.cycle
    if first.left and second.left and not (same_cycle and first.passed == second.passed):
        made = (first.left != second.left) + (first.right != second.right)
        broken = (first.left != first.right) + (second.left != second.right)
        return (made - broken) // 2
    if not same_cycle:
        return 1
    return 0 if first.rightwards == second.rightwards else -1
