"""The graph of forms, joined where they overlap little enough, and an exact search for its largest clique."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from assembly.engine.cliques.clique import Clique, Index, compare
from assembly.engine.compute.bit_vectors import WORDS, Words, broadcast, lowest_bit, store, zero_words
from assembly.engine.compute.compiling import helper, kernel
from assembly.engine.problem import Forms, Ints, Problem
from assembly.engine.running.control import Control

# A kernel cannot be interrupted, so one call builds this many rows of the graph, or reads this many words of it.
ROWS_IN_A_CALL, WORK_IN_A_CALL = 2048, 30_000_000
# Colouring costs the square of the candidates, so above this many the bound is their number.
MOST_COLOURED = 2048
# Places in `Branches.counters`.
DEPTH, BEST, TRAIL = range(3)


class Branches(NamedTuple):
    """A depth-first search that can be put down and taken up again."""

    counters: NDArray[np.int64]
    chosen: Ints
    best: Ints
    candidates: Words
    # Vertices that have left the candidates, in order, and how many had left when each level began.
    trail: Ints
    marks: Ints
    uncoloured: Words
    free: Words


class ExactSearch:
    """Branch and bound, with vertices of high degree first and a greedy colouring as the bound."""

    def __init__(self, problem: Problem, forms: Forms, control: Control) -> None:
        # A form whose items are little used has many neighbours.
        uses = np.bincount(forms.ravel(), minlength=problem.items)
        self.forms = forms[np.argsort(uses[forms].sum(axis=1), kind="stable")]
        vertices = Clique(Problem(problem.length, problem.max_overlap, problem.rows), self.forms)
        index, count = vertices.index(), len(forms)
        words = -(-count // (64 * WORDS)) * WORDS
        self._graph = zero_words(count, words)
        for first in range(0, count, ROWS_IN_A_CALL):
            if control.interrupted():
                break
            _join(index, self._graph, first, min(count, first + ROWS_IN_A_CALL))
        everyone = np.packbits(np.arange(words * 64) < count, bitorder="little").view("<u8").astype(np.uint64)
        chosen, best, trail, marks = np.zeros((4, count + 1), dtype=np.int32)
        self._branches = Branches(np.zeros(3, np.int64), chosen, best, everyone, trail, marks, *zero_words(2, words))
        self.is_complete = False
        # Of the latest call.
        self.work = 10**6 + count**2 // 8
        self._is_whole = not control.interrupted()

    def turn(self) -> None:
        self.is_complete = _branch(self._graph, self._branches) and self._is_whole
        self.work = WORK_IN_A_CALL

    @property
    def has_descended(self) -> bool:
        return bool(self._branches.counters[BEST])

    @property
    def size(self) -> int:
        return int(self._branches.counters[[DEPTH, BEST]].max())

    def best(self) -> Forms:
        branches = self._branches
        is_first_descent = branches.counters[DEPTH] > branches.counters[BEST]
        return self.forms[(branches.chosen if is_first_descent else branches.best)[: self.size]]


@kernel
def _join(index: Index, graph: Words, first: int, end: int) -> None:
    for word in range(0, graph.shape[1], WORDS):
        for form in range(first, end):
            clashing = compare(index.holders, index.forms[form], word, index.limit)[0]
            store(graph, form * graph.shape[1] + word, clashing ^ broadcast(1))


@kernel
def _branch(graph: Words, branches: Branches) -> bool:
    """True once every branch has been searched."""
    counters, work = branches.counters, 0
    while work < WORK_IN_A_CALL:
        depth = counters[DEPTH]
        vertex, count = _first_and_count(branches.candidates)
        work += 3 * graph.shape[1] + 20
        if count == 0 and depth > counters[BEST]:
            counters[BEST] = depth
            for level in range(depth):
                branches.best[level] = branches.chosen[level]
        if depth < counters[BEST] < depth + count and count <= MOST_COLOURED:
            work += count * graph.shape[1]
            count = _colours(graph, branches, counters[BEST] - depth + 1)
        if depth + count > counters[BEST]:
            work += _descend(graph, branches, vertex)
        elif depth == 0:
            return True
        else:
            _backtrack(branches)
    return False


@helper
def _first_and_count(vertices: Words) -> tuple[int, int]:
    first, count = -1, 0
    for word in range(len(vertices)):
        bits = vertices[word]
        if bits and first < 0:
            first = word * 64 + lowest_bit(bits)
        # LLVM turns this loop into one instruction.
        while bits:
            bits &= bits - np.uint64(1)
            count += 1
    return first, count


@helper
def _colours(graph: Words, branches: Branches, enough: int) -> int:
    """No clique is larger than the number of colours. Counting stops at `enough`."""
    uncoloured, free = branches.uncoloured, branches.free
    for word in range(len(free)):
        uncoloured[word] = branches.candidates[word]
    for colours in range(enough):
        left = np.uint64(0)
        for word in range(len(free)):
            free[word] = uncoloured[word]
            left |= free[word]
        if not left:
            return colours
        for word in range(len(free)):
            while free[word]:
                bit = lowest_bit(free[word])
                uncoloured[word] ^= np.uint64(1) << np.uint64(bit)
                free[word] ^= np.uint64(1) << np.uint64(bit)
                later, neighbours = free[word:], graph[word * 64 + bit, word:]
                for step in range(len(later)):
                    later[step] &= ~neighbours[step]
    return enough


@helper
def _descend(graph: Words, branches: Branches, vertex: int) -> int:
    """Choose the vertex. It leaves the candidates before the mark, so it stays out once this branch is searched."""
    counters, candidates = branches.counters, branches.candidates
    candidates[vertex >> 6] ^= np.uint64(1) << np.uint64(vertex & 63)
    branches.trail[counters[TRAIL]] = vertex
    mark = length = counters[TRAIL] + 1
    for word in range(len(candidates)):
        lost = candidates[word] & ~graph[vertex, word]
        candidates[word] ^= lost
        while lost:
            branches.trail[length] = word * 64 + lowest_bit(lost)
            length += 1
            lost &= lost - np.uint64(1)
    branches.chosen[counters[DEPTH]], branches.marks[counters[DEPTH]] = vertex, mark
    counters[DEPTH] += 1
    counters[TRAIL] = length
    return 4 * (length - mark)


@helper
def _backtrack(branches: Branches) -> None:
    counters = branches.counters
    counters[DEPTH] -= 1
    mark = branches.marks[counters[DEPTH]]
    for vertex in branches.trail[mark : counters[TRAIL]]:
        branches.candidates[vertex >> 6] |= np.uint64(1) << np.uint64(vertex & 63)
    counters[TRAIL] = mark
