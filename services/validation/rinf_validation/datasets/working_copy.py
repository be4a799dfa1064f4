"""The elements near an update, before and after it is applied."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

from rinf_contracts.network import TOPOLOGY_KINDS, ElementKey, Kind, Part, describe, same_content
from rinf_contracts.records import decode_parts, decompress
from rinf_contracts.topology.readings import is_iri, short_id
from rinf_validation.datasets.id_matching import best_matches, format_list, loose_id, loose_short_id
from rinf_validation.rules.context import finding_identity
from rinf_validation.rules.topology.links import Link, link_to
from rinf_validation.rules.update import AmbiguousTargetError, UnknownTargetError, UpdateError


def load_parts(stored: bytes | None) -> list[Part]:
    return decode_parts(decompress(stored)) if stored else []


def point_ids(key: ElementKey) -> tuple[str, ...]:
    """Return a point's own ID, or the IDs of a section's ends. Other elements have none."""
    if key.kind is Kind.SECTION:
        return key.identity[1:]
    return key.identity if key.kind is Kind.OPERATIONAL_POINT else ()


class WorkingCopy:
    """An editable view of stored elements. One with no parts does not exist; parts are never changed in place."""

    def __init__(self, stored: Mapping[ElementKey, bytes]) -> None:
        self.stored = stored
        self._before: dict[ElementKey, list[Part]] = {}
        self._after: dict[ElementKey, list[Part]] = {}
        self._at_point: dict[str, dict[ElementKey, None]] = defaultdict(dict)
        self._by_link: dict[Link, dict[ElementKey, None]] = defaultdict(dict)
        self._by_short_id: dict[tuple[Kind, str], dict[ElementKey, None]] = defaultdict(dict)
        self.lines: dict[tuple[tuple[str, ...], str | None], int | None] = {}
        """Where in the update each element was changed, and each parameter of it."""
        self.withdrawn_points: set[ElementKey] = set()
        for key in stored:
            self._index(key)

    def before(self, key: ElementKey) -> list[Part]:
        if key not in self._before:
            self._before[key] = load_parts(self.stored.get(key))
        return self._before[key]

    def __getitem__(self, key: ElementKey) -> list[Part]:
        return self._after[key] if key in self._after else self.before(key)

    def put(
        self, key: ElementKey, parts: list[Part], *, line: int | None = None, parameter: str | None = None
    ) -> None:
        self._after[key] = parts
        self._index(key)
        identity = finding_identity(key)
        self.lines[identity, None] = self.lines[identity, parameter] = line

    @contextmanager
    def all_or_none(self) -> Iterator[None]:
        """Undo the edits of a block that raises `UpdateError`."""
        after, withdrawn = dict(self._after), set(self.withdrawn_points)
        try:
            yield
        except UpdateError:
            self._after, self.withdrawn_points = after, withdrawn
            raise

    def edited(self) -> dict[ElementKey, list[Part]]:
        """Return the elements that have been put so far. Each edit puts another list."""
        return dict(self._after)

    def changed(self) -> list[ElementKey]:
        return [key for key, parts in self._after.items() if not same_content(self.before(key), parts)]

    def keys(self) -> Iterator[ElementKey]:
        return (key for key in {**self.stored, **self._after} if self._exists(key))

    def at_point(self, id: str, kind: Kind) -> list[ElementKey]:
        """Return the points with this ID, or the sections that end there, before or after the update."""
        return [key for key in self._at_point.get(loose_id(id), ()) if key.kind is kind]

    def named(self, link: Link) -> list[ElementKey]:
        """Return the element of the track-level network that a link names, before or after the update."""
        return list(self._by_link.get(link, ()))

    def full_id(self, kind: Kind, id: str) -> str:
        """Return the IRI that a short ID stands for, or else the ID itself. Raises `UpdateError` if it has several."""
        if is_iri(id.strip()) or any(map(self._exists, self.named(Link(kind, id.strip())))):
            return id
        found = [key for key in self._near(kind, [id]) if short_id(key.identity[0].strip()) == id.strip()]
        return self.find(kind, [id]).identity[0] if found else id

    def find(self, kind: Kind, identity: Sequence[str]) -> ElementKey:
        candidates = self._near(kind, identity)
        found = best_matches(identity, candidates, lambda key: key.identity)
        if kind in TOPOLOGY_KINDS and not found:
            found = best_matches(identity, candidates, lambda key: [short_id(key.identity[0].strip())])
        if len(found) > 1:
            choices = format_list(repr(" ".join(key.identity)) for key in found)
            raise AmbiguousTargetError(
                f"Write the {describe(kind, identity)} exactly. The choices are: {choices}."
            )
        if not found:
            near = format_list(describe(*key) for key in candidates)
            advice = f"At that point it has: {near}." if candidates else "Correct the ID, or add it first."
            raise UnknownTargetError(f"The dataset has no {describe(kind, identity)}. {advice}")
        return found[0]

    def existing(self, key: ElementKey) -> ElementKey:
        """Return the element's stored key, which may differ in padding, or else `key` itself."""
        unpadded = [id.strip() for id in key.identity]
        same = [other for other in self._near(*key) if [id.strip() for id in other.identity] == unpadded]
        return same[0] if len(same) == 1 else key

    def _near(self, kind: Kind, identity: Sequence[str]) -> list[ElementKey]:
        if kind in TOPOLOGY_KINDS:
            id = identity[0].strip()
            alike = () if is_iri(id) else self._by_short_id.get((kind, loose_id(id)), ())
            return list(filter(self._exists, dict.fromkeys([*self.named(Link(kind, id)), *alike])))
        ends = point_ids(ElementKey(kind, tuple(identity)))
        keys = dict.fromkeys(key for id in ends for key in self.at_point(id, kind))
        return list(filter(self._exists, keys))

    def _exists(self, key: ElementKey) -> bool:
        return bool(self._after[key]) if key in self._after else key in self.stored

    def _index(self, key: ElementKey) -> None:
        for id in point_ids(key):
            self._at_point[loose_id(id)][key] = None
        if link := link_to(key):
            self._by_link[link][key] = self._by_short_id[key.kind, loose_short_id(link.id)][key] = None
