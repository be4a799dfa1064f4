"""Fills a page of the feed, and advances the cursor."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import msgspec
from fastapi import Request

from rinf_chassis.admission import Workload, admit, run_in_thread
from rinf_chassis.db.database import Database
from rinf_contracts.json_format import Subsets
from rinf_query.api.datasets.feed.cursor import FeedCursor, VersionProgress
from rinf_query.api.datasets.feed.elements import FeedElement, encode_items, fetch_elements, fetch_subsets
from rinf_query.api.datasets.feed.models import VersionBegins, VersionEnds
from rinf_query.api.datasets.feed.restrictions import pending_restrictions
from rinf_query.api.datasets.feed.versions import FeedVersion, pending_versions

PAGE_BYTES = 2 * 1024 * 1024
"""A page ends with the item that takes it past this."""
_MAX_VERSIONS = 200
_BATCH_SIZE = 200
_PAGES = Workload("pages of the feed")
_SECONDS_PER_VERSION = 0.002
_SECONDS_PER_COPY = 0.2
"""The cost of a full page."""


@dataclass
class PageBuffer:
    cursor: FeedCursor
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
        return msgspec.json.encode({"items": items, "cursor": self.cursor.encode(), "more": self.more})


async def read_page(
    request: Request, database: Database, datasets: list[str] | None, cursor: FeedCursor, limit: int
) -> PageBuffer | None:
    """Return the next page, or None if there is nothing new, which needs no slot."""
    versions = await pending_versions(database, datasets, cursor, _MAX_VERSIONS + 1)
    page = PageBuffer(cursor, limit)
    is_inside = bool(versions and cursor.progress and cursor.progress.dataset == versions[0].dataset)
    if not is_inside:
        await _add_restrictions(database, datasets, page)
    if not versions:
        return page if page.items else None
    is_copy = cursor.progress or versions[0].dataset not in cursor.held
    async with admit(request, _PAGES, _SECONDS_PER_COPY if is_copy else len(versions) * _SECONDS_PER_VERSION):
        for number, version in enumerate(versions):
            if page.is_full or number == _MAX_VERSIONS or not await _add_version(database, page, version):
                page.more = True
                break
            if is_inside and number == 0:
                await _add_restrictions(database, datasets, page)
    return page


async def _add_restrictions(database: Database, datasets: list[str] | None, page: PageBuffer) -> None:
    """They come before the next version begins, so that a closure waits for no more than one."""
    items, page.more = await pending_restrictions(database, datasets, page.cursor)
    for item in items:
        if page.is_full:
            page.more = True
            break
        page.cursor.progress = None
        page.add(item.send(page.cursor))


async def _add_version(database: Database, page: PageBuffer, version: FeedVersion) -> bool:
    """Add as much of the version as fits, and return whether all of it did."""
    cursor, name = page.cursor, version.dataset
    subsets = await fetch_subsets(database, name, version.version)
    if cursor.progress is None or cursor.progress[:2] != (name, version.held):
        # Tracks are written relative to the subsets, so other subsets may change the text of any element.
        whole = name not in cursor.held or subsets != await fetch_subsets(database, name, version.version - 1)
        cursor.progress = VersionProgress(name, version.held, whole)
        page.add(VersionBegins(**vars(version), whole=whole).model_dump_json().encode())
    while not page.is_full:
        elements = await fetch_elements(
            database, version, cursor.progress, _BATCH_SIZE, topology=cursor.topology
        )
        if elements:
            last = await run_in_thread(_add_elements, page, version, elements, Subsets(subsets))
            cursor.progress = cursor.progress._replace(kind=last.kind, identity=last.identity)
        if len(elements) < _BATCH_SIZE and not page.is_full:
            cursor.finish(name, version.held)
            end = VersionEnds(dataset=name, version=version.version, cursor=cursor.encode())
            page.add(end.model_dump_json().encode())
            return True
    return False


def _add_elements(
    page: PageBuffer, version: FeedVersion, elements: Sequence[FeedElement], subsets: Subsets
) -> FeedElement:
    """Add elements until the page is full, and return the last one added."""
    for element, item in zip(elements, encode_items(version, elements, subsets), strict=True):
        page.add(item)
        if page.is_full:
            return element
    return elements[-1]
