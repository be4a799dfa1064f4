"""Fills a page of the feed, and moves the cursor along."""

import asyncio
from collections.abc import Sequence
from dataclasses import dataclass, field

import msgspec

from rinf_chassis.db.database import Database
from rinf_contracts.json_format import Subsets
from rinf_query.api.datasets.feed.cursor import Cursor, Progress
from rinf_query.api.datasets.feed.elements import Stored, next_elements, subsets_in, written
from rinf_query.api.datasets.feed.models import VersionBegins, VersionEnds
from rinf_query.api.datasets.feed.versions import Version, versions_due

PAGE_BYTES = 2 * 1024 * 1024
"""A page ends with the item that takes it past this."""
_VERSIONS_A_PAGE = 200
_ELEMENTS_A_READ = 200


@dataclass
class Page:
    cursor: Cursor
    limit: int
    items: list[bytes] = field(default_factory=list)
    size: int = 0
    more: bool = False

    @property
    def is_full(self) -> bool:
        return len(self.items) >= self.limit or self.size >= PAGE_BYTES

    def add(self, item: bytes) -> None:
        self.items.append(item)
        self.size += len(item)

    def as_json(self) -> bytes:
        items = list(map(msgspec.Raw, self.items))
        return msgspec.json.encode({"items": items, "cursor": self.cursor.written(), "more": self.more})


async def read_page(database: Database, datasets: list[str] | None, cursor: Cursor, limit: int) -> Page:
    page = Page(cursor, limit)
    for number, version in enumerate(await versions_due(database, datasets, cursor, _VERSIONS_A_PAGE + 1)):
        if page.is_full or number == _VERSIONS_A_PAGE or not await _add_version(database, page, version):
            page.more = True
            break
    return page


async def _add_version(database: Database, page: Page, version: Version) -> bool:
    """Whether its end has fitted."""
    cursor, name = page.cursor, version.dataset
    subsets = await subsets_in(database, name, version.version)
    if cursor.progress is None or cursor.progress[:2] != (name, version.held):
        # Tracks are written relative to the subsets, so other subsets may change the text of any element.
        whole = name not in cursor.held or subsets != await subsets_in(database, name, version.version - 1)
        cursor.progress = Progress(name, version.held, whole)
        page.add(VersionBegins(**vars(version), whole=whole).model_dump_json().encode())
    while not page.is_full:
        elements = await next_elements(database, version, cursor.progress, _ELEMENTS_A_READ)
        if elements:
            last = await asyncio.to_thread(_add_elements, page, version, elements, Subsets(subsets))
            cursor.progress = cursor.progress._replace(kind=last.kind, identity=last.identity)
        if len(elements) < _ELEMENTS_A_READ and not page.is_full:
            cursor.finish(name, version.held)
            end = VersionEnds(dataset=name, version=version.version, cursor=cursor.written())
            page.add(end.model_dump_json().encode())
            return True
    return False


def _add_elements(page: Page, version: Version, elements: Sequence[Stored], subsets: Subsets) -> Stored:
    """The last that has fitted."""
    for element, item in zip(elements, written(version, elements, subsets), strict=True):
        page.add(item)
        if page.is_full:
            return element
    return elements[-1]
