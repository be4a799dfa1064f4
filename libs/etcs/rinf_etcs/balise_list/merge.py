"""Merges a balise list into a layout, by NID_C and NID_BG."""

from collections import defaultdict
from dataclasses import dataclass, field

from pydantic import ValidationError

from rinf_contracts.etcs import BaliseGroup, Layout
from rinf_etcs.balise_list.entries import BaliseRow, one_row_per_group, parse_row, read_data_rows
from rinf_etcs.balise_list.placement import PlacementError, RowLocator
from rinf_etcs.layout_file import UnusableFileError, require_within_limit
from rinf_spreadsheets import SheetError


@dataclass
class MergeResult:
    layout: Layout
    added: list[str] = field(default_factory=list)
    changed: list[str] = field(default_factory=list)
    unchanged: list[str] = field(default_factory=list)


def merge_balise_list(layout: Layout, content: bytes) -> MergeResult:
    """Merge all rows, or raise `UnusableFileError`. Unlisted groups stay, since a list may be partial."""
    require_within_limit(content)
    merge, errors, entries = _Merger(layout), [], []
    try:
        for row in read_data_rows(content):
            try:
                entries.append((row, parse_row(row)))
            except SheetError as error:
                errors.append(str(error))
    except SheetError as error:
        errors.append(str(error))
    for row, entry in one_row_per_group(entries):
        try:
            merge.add(entry)
        except PlacementError as error:
            errors.append(str(row.error(str(error))))
        except ValidationError as error:
            column = error.errors()[0]["loc"][0]
            errors.append(str(row.error(f"The {column} is too long, or holds a control character.")))
    if errors or not merge.listed:
        raise UnusableFileError(
            *errors or ["The list has a header but no balise groups. Add a row for each."]
        )
    return merge.result


class _Merger:
    def __init__(self, layout: Layout) -> None:
        self._groups = list(layout.balise_groups)
        self.result = MergeResult(layout.model_copy(update={"balise_groups": self._groups}))
        self._locator = RowLocator(layout)
        self._nid_c = layout.line.nid_c
        self._ids = {group.id for group in self._groups}
        self._unlisted: dict[int, list[int]] = defaultdict(list)
        self.listed: dict[tuple[int | None, int], int] = {}
        for index, group in enumerate(self._groups):
            self._unlisted[group.nid_bg].append(index)

    def add(self, entry: BaliseRow) -> None:
        index = self._match(entry)
        if index is None and (earlier := self.listed.get((entry.nid_c, entry.nid_bg))) is not None:
            # A later sheet may repeat a group. At another place it is a second group, which the check reports.
            group = self._groups[earlier]
            if self._locator.place(entry, group) == (group.track, group.at_m):
                self._groups[earlier] = self._build_group(entry, group)
                return
        present = None if index is None else self._groups[index]
        group = self._build_group(entry, present)
        if index is None:
            index = len(self._groups)
            self._groups.append(group)
            self.result.added.append(group.id)
        else:
            self._unlisted[entry.nid_bg].remove(index)
            self._groups[index] = group
            (self.result.unchanged if group == present else self.result.changed).append(group.id)
        self.listed.setdefault((entry.nid_c, entry.nid_bg), index)

    def _match(self, entry: BaliseRow) -> int | None:
        """Return the index of the row's group. No NID_C means the line's, or else the only group with that NID_BG."""
        indexes = self._unlisted[entry.nid_bg]
        for index in indexes:
            if self._effective_nid_c(self._groups[index].nid_c) == self._effective_nid_c(entry.nid_c):
                return index
        if len(indexes) == 1 and None in (entry.nid_c, self._effective_nid_c(self._groups[indexes[0]].nid_c)):
            return indexes[0]
        return None

    def _effective_nid_c(self, nid_c: int | None) -> int | None:
        return self._nid_c if nid_c is None else nid_c

    def _build_group(self, entry: BaliseRow, present: BaliseGroup | None) -> BaliseGroup:
        track, at_m = self._locator.place(entry, present)
        fields = present.model_dump(exclude_unset=True) if present else {"id": self._new_id(entry.nid_bg)}
        fields |= {"track": track, "at_m": at_m, "nid_bg": entry.nid_bg, **dict(entry.fields)}
        if entry.nid_c not in (None, self._nid_c):
            fields["nid_c"] = entry.nid_c
        return BaliseGroup.model_validate(fields)

    def _new_id(self, nid_bg: int) -> str:
        name = f"BG{nid_bg}"
        if name in self._ids:
            name = f"{name}-{len(self._groups) + 1}"
        self._ids.add(name)
        return name
