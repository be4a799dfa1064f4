"""Merges a balise list into a layout, by NID_C and NID_BG."""

from collections import defaultdict
from dataclasses import dataclass, field

from pydantic import ValidationError

from rinf_contracts.etcs import BaliseGroup, Layout
from rinf_etcs.balise_list.entries import Entry, entry_of, one_for_each_group, rows_of
from rinf_etcs.balise_list.placement import Placing, Unplaced
from rinf_etcs.layout_file import Unusable, require_within_limit
from rinf_spreadsheets import SheetFault


@dataclass
class Merged:
    layout: Layout
    added: list[str] = field(default_factory=list)
    changed: list[str] = field(default_factory=list)
    unchanged: list[str] = field(default_factory=list)


def merge_balise_list(layout: Layout, content: bytes) -> Merged:
    """All rows or none: raises `Unusable`. Groups that are not listed stay, since a list may be partial."""
    require_within_limit(content)
    merge, faults, entries = _Merge(layout), [], []
    try:
        for row in rows_of(content):
            try:
                entries.append((row, entry_of(row)))
            except SheetFault as fault:
                faults.append(str(fault))
    except SheetFault as fault:
        faults.append(str(fault))
    for row, entry in one_for_each_group(entries):
        try:
            merge.take(entry)
        except Unplaced as fault:
            faults.append(str(row.fault(str(fault))))
        except ValidationError as error:
            column = error.errors()[0]["loc"][0]
            faults.append(str(row.fault(f"The {column} is too long, or holds a control character.")))
    if faults or not merge.listed:
        raise Unusable(*faults or ["The list has a header but no balise groups. Add a row for each."])
    return merge.result


class _Merge:
    def __init__(self, layout: Layout) -> None:
        self._groups = list(layout.balise_groups)
        self.result = Merged(layout.model_copy(update={"balise_groups": self._groups}))
        self._placing = Placing(layout)
        self._nid_c = layout.line.nid_c
        self._ids = {group.id for group in self._groups}
        self._unlisted: dict[int, list[int]] = defaultdict(list)
        self.listed: dict[tuple[int | None, int], int] = {}
        for index, group in enumerate(self._groups):
            self._unlisted[group.nid_bg].append(index)

    def take(self, entry: Entry) -> None:
        index = self._match(entry)
        if index is None and (earlier := self.listed.get((entry.nid_c, entry.nid_bg))) is not None:
            # A later sheet may repeat a group. At another place it is a second group, which the check reports.
            group = self._groups[earlier]
            if self._placing.place(entry, group) == (group.track, group.at_m):
                self._groups[earlier] = self._group(entry, group)
                return
        present = None if index is None else self._groups[index]
        group = self._group(entry, present)
        if index is None:
            index = len(self._groups)
            self._groups.append(group)
            self.result.added.append(group.id)
        else:
            self._unlisted[entry.nid_bg].remove(index)
            self._groups[index] = group
            (self.result.unchanged if group == present else self.result.changed).append(group.id)
        self.listed.setdefault((entry.nid_c, entry.nid_bg), index)

    def _match(self, entry: Entry) -> int | None:
        """A row without a NID_C means the line's, or else the one group that has its NID_BG."""
        indexes = self._unlisted[entry.nid_bg]
        for index in indexes:
            if self._area(self._groups[index].nid_c) == self._area(entry.nid_c):
                return index
        if len(indexes) == 1 and None in (entry.nid_c, self._area(self._groups[indexes[0]].nid_c)):
            return indexes[0]
        return None

    def _area(self, nid_c: int | None) -> int | None:
        return self._nid_c if nid_c is None else nid_c

    def _group(self, entry: Entry, present: BaliseGroup | None) -> BaliseGroup:
        track, at_m = self._placing.place(entry, present)
        facts = present.model_dump(exclude_unset=True) if present else {"id": self._new_id(entry.nid_bg)}
        facts |= {"track": track, "at_m": at_m, "nid_bg": entry.nid_bg, **dict(entry.facts)}
        if entry.nid_c not in (None, self._nid_c):
            facts["nid_c"] = entry.nid_c
        return BaliseGroup.model_validate(facts)

    def _new_id(self, nid_bg: int) -> str:
        name = f"BG{nid_bg}"
        if name in self._ids:
            name = f"{name}-{len(self._groups) + 1}"
        self._ids.add(name)
        return name
