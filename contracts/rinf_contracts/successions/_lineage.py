"""Follows an element through the successions of its dataset."""

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from math import inf
from typing import NamedTuple

from rinf_contracts.connectivity import connected_parts
from rinf_contracts.successions._model import Identity, Succession

_TOLERANCE_M = 0.05
_MAX_PIECES_PER_ELEMENT = 50


class Piece(NamedTuple):
    """A point, or a section between two distances from its start."""

    identity: Identity
    from_m: float = 0
    to_m: float = inf
    reversed: bool = False
    """Whether it runs against the piece that was followed."""


class Lineage:
    """The successions of a dataset, oldest first.

    They are followed both ways, since a revert, a full file or an earlier day brings a predecessor back.
    """

    def __init__(self, successions: Iterable[Succession] = ()) -> None:
        self.successions = tuple(successions)
        self._steps: dict[Identity, list[Succession]] = defaultdict(list)
        self._crossings: dict[Identity, list[Succession]] = defaultdict(list)
        self._spellings: dict[Identity, list[Identity]] = defaultdict(list)
        for step in (way for each in _in_force(self.successions) for way in (each, each.undone())):
            is_same_kind = len(step.predecessor) == len(step.successor)
            (self._steps if is_same_kind else self._crossings)[step.predecessor].append(step)
        roles = {
            it: it == each.successor for each in self.successions for it in (each.predecessor, each.successor)
        }
        self._newest = {identity for identity, is_successor in roles.items() if is_successor}
        for identity in roles:
            self._spellings[tuple(map(str.strip, identity))].append(identity)

    def __bool__(self) -> bool:
        return bool(self.successions)

    def __iter__(self) -> Iterator[Identity]:
        """Yield every element that has a predecessor or a successor of its own kind."""
        return iter(self._steps)

    @cached_property
    def line_names(self) -> dict[str, list[str]]:
        """All the names of each line that has been renamed, by each of them, without padding."""
        steps = (each for each in self.successions if len(each.predecessor) == len(each.successor) > 1)
        pairs = {(each.predecessor[0].strip(), each.successor[0].strip()) for each in steps}
        return {name: names for names in connected_parts(pairs) if len(names) > 1 for name in names}

    def spelt(self, identity: Sequence[str]) -> Identity:
        """Return an identity with the padding that it was submitted with."""
        given = tuple(identity)
        known = self._spellings.get(tuple(map(str.strip, given)), [given])
        return given if given in known else known[0]

    def follow(self, piece: Piece, exists: Callable[[Identity], bool]) -> list[Piece]:
        """Return where a piece lies on the elements that exist. That is the piece itself, if its own does."""
        if exists(piece.identity):
            return [piece]
        return [each for each in self._reach(piece, exists) if exists(each.identity)]

    def relatives(self, identity: Identity) -> set[Identity]:
        """Return the other names of a point, or the sections that share some track with a section."""
        if identity not in self._steps:
            return set()
        return {each.identity for each in self._reach(Piece(identity))}

    def lost(self, piece: Piece, exists: Callable[[Identity], bool]) -> list[Piece]:
        """Return the pieces on successors that do not exist, although nothing has succeeded them."""
        reached = () if exists(piece.identity) else self._reach(piece, exists)
        return [each for each in reached if each.identity in self._newest and not exists(each.identity)]

    def points_in(self, section: Identity) -> set[Identity]:
        """Return the points at which a section was split, or from whose sections it was joined."""
        return {step.successor for step in self._crossings.get(section, ()) if len(step.successor) == 1}

    def places_of(self, point: Identity) -> list[Piece]:
        """Return where such a point lies on that section."""
        steps = self._crossings.get(point, ())
        return [Piece(step.successor, step.to_m, step.to_m) for step in steps if len(point) == 1]

    def covered_by(self, identities: Iterable[Identity]) -> tuple[set[Identity], set[Identity]]:
        """Return the relatives that lie wholly on these elements, and those that lie on them in part."""
        pieces: dict[Identity, list[Piece]] = defaultdict(list)
        for identity in filter(self._steps.__contains__, identities):
            for piece in self._reach(Piece(identity)):
                pieces[piece.identity].append(piece)
        whole = {identity for identity, its in pieces.items() if _fill(its, self._length(identity))}
        return whole, pieces.keys() - whole

    def _length(self, identity: Identity) -> float:
        return max(step.from_m + step.length_m for step in self._steps[identity])

    def _reach(self, start: Piece, ends_at: Callable[[Identity], bool] | None = None) -> Iterator[Piece]:
        if start.identity not in self._steps:
            return
        # A section may have been shortened since the piece was placed on it.
        length = self._length(start.identity)
        waiting = deque([start._replace(from_m=min(start.from_m, length), to_m=min(start.to_m, length))])
        seen: dict[Identity, list[Piece]] = defaultdict(list, {start.identity: [Piece(start.identity)]})
        while waiting:
            piece = waiting.popleft()
            for moved in filter(None, (_move(piece, step) for step in self._steps[piece.identity])):
                known = seen[moved.identity]
                if len(known) < _MAX_PIECES_PER_ELEMENT and not any(_holds(each, moved) for each in known):
                    known.append(moved)
                    yield moved
                    if not (ends_at and ends_at(moved.identity)):
                        waiting.append(moved)


def _in_force(successions: Iterable[Succession]) -> Iterable[Succession]:
    """Return the last step between each two elements. A name that was given up and is then reused starts afresh."""
    latest: dict[frozenset[Identity], Succession] = {}
    pairs: dict[Identity, set[frozenset[Identity]]] = defaultdict(set)
    for each in successions:
        pair, earlier = frozenset((each.predecessor, each.successor)), pairs[each.successor]
        if len(earlier) == 1 and latest[old := next(iter(earlier))].predecessor == each.successor:
            del latest[old]
            for identity in old:
                pairs[identity].discard(old)
        latest[pair] = each
        for identity in pair:
            pairs[identity].add(pair)
    return latest.values()


def _move(piece: Piece, step: Succession) -> Piece | None:
    low, high = max(piece.from_m - step.from_m, 0), min(piece.to_m - step.from_m, step.length_m)
    is_spot = min(piece.to_m - piece.from_m, step.length_m) <= 2 * _TOLERANCE_M
    if high - low < (-_TOLERANCE_M if is_spot else _TOLERANCE_M):
        return None
    if step.reversed:
        low, high = step.length_m - high, step.length_m - low
    ends = sorted(round(max(step.to_m + each, 0), 3) for each in (low, high))
    return Piece(step.successor, ends[0], ends[1], piece.reversed != step.reversed)


def _holds(outer: Piece, inner: Piece) -> bool:
    return outer.from_m - _TOLERANCE_M <= inner.from_m and inner.to_m <= outer.to_m + _TOLERANCE_M


def _fill(pieces: Iterable[Piece], length: float) -> bool:
    reached = 0.0
    for piece in sorted(pieces):
        if piece.from_m <= reached + _TOLERANCE_M:
            reached = max(reached, piece.to_m)
    return reached >= length - _TOLERANCE_M
