"""Caches the map's data by dataset and version, so that an update reloads only its own dataset."""

import asyncio
from collections import OrderedDict
from collections.abc import Callable, Coroutine, Hashable
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar
from uuid import UUID

from rinf_chassis.admission import run_to_end
from rinf_chassis.db.database import Database
from rinf_query.api.maps.tiles.clipping import cut_tile
from rinf_query.api.maps.tiles.dataset_geometry import (
    DatasetGeometry,
    read_dataset_geometry,
    read_foreign_ends,
)
from rinf_query.api.maps.tiles.legend import Colouring
from rinf_query.api.maps.tiles.map_index import MapIndex, MapShapes, build_shapes
from rinf_query.api.maps.tiles.models import MapQuery
from rinf_query.api.maps.tiles.theme_values import Shades, read_shades
from rinf_query.api.maps.tiles.themes import THEMES, Theme, find_theme
from rinf_query.api.maps.tiles.tracks.cutting import cut_track_layers
from rinf_query.api.maps.tiles.tracks.reading import TRACK_ZOOM, read_tile
from rinf_query.api.maps.tiles.tracks.shades import TrackShades, read_track_shades
from rinf_query.tables.moments import Moment
from rinf_query.tables.search.sql_builder import search_transaction

Result = TypeVar("Result")


class _LruCache(Generic[Result]):
    """An LRU cache in which concurrent requests for one key share a task."""

    def __init__(self, max_size: int) -> None:
        self._max_size = max_size
        self._tasks: OrderedDict[Hashable, asyncio.Task[Result]] = OrderedDict()

    async def get(self, key: Hashable, make: Callable[[], Coroutine[Any, Any, Result]]) -> Result:
        task = self._tasks.pop(key, None)
        if task is None or (task.done() and (task.cancelled() or task.exception())):
            task = asyncio.create_task(make())
        self._tasks[key] = task
        if len(self._tasks) > self._max_size:
            self._tasks.popitem(last=False)
        return task.result() if task.done() else await run_to_end(task)


class MapVersion(NamedTuple):
    dataset: str
    version: int
    submission: UUID


@dataclass(frozen=True)
class MapView:
    moment: Moment
    theme: Theme | None
    shown: tuple[MapVersion, ...]
    published: tuple[MapVersion, ...]
    """All datasets, shown or not: a section may end at a point of one that is not shown."""
    rechecks: Hashable = None
    """For the theme of findings: what changes with them, as they may do without a new version."""

    @property
    def time(self) -> Hashable:
        # A read of the present may be newer than the versions in its cache key, so past views do not reuse it.
        return self.moment.on, self.moment.known_at is None

    @property
    def colour(self) -> Hashable:
        return self.theme and (self.theme.title, self.theme.parameters, self.rechecks)

    @property
    def key(self) -> Hashable:
        return self.time, self.shown, self.published, self.colour


class MapCache:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._geometries = _LruCache[DatasetGeometry](160)
        self._shapes = _LruCache[MapShapes](160)
        self._shades = _LruCache[Shades](400)
        self._track_shades = _LruCache[TrackShades](100)
        self._with_tracks = _LruCache[list[str]](20)
        self._drawings = _LruCache[MapIndex](4)
        self._colourings = _LruCache[tuple[MapIndex, Colouring]](10)
        self._tiles = _LruCache[bytes](1500)
        # A browser asks for many tiles at once, and other readers need threads and connections too.
        self._cutting, self._reading = asyncio.Semaphore(2), asyncio.Semaphore(2)

    async def view(self, query: MapQuery) -> MapView:
        theme = find_theme(query.colour.strip()) if query.colour else None
        moment = await query.moment(self._database, *query.dataset)
        await moment.wait_for_neighbours(self._database, query.dataset)
        rows = await self._database.pool.fetch(
            f"SELECT name, version, submission FROM {moment.datasets} ORDER BY name"
        )
        published = tuple(MapVersion(*row) for row in rows)
        shown = tuple(each for each in published if not query.dataset or each.dataset in query.dataset)
        rechecks = None
        if theme is THEMES["data_quality"]:
            rechecks = moment.known_at or await self._database.pool.fetchval(
                "SELECT sum(rechecks) FROM datasets"
            )
        return MapView(moment, theme, shown, published, rechecks)

    async def tile(self, view: MapView, z: int, x: int, y: int) -> bytes:
        async def cut() -> bytes:
            drawing, colouring = await self.colouring_of(view)
            async with self._cutting:
                tile = await asyncio.to_thread(cut_tile, drawing, colouring, z, x, y)
            if z < TRACK_ZOOM or not (datasets := await self.datasets_with_tracks(view)):
                return tile
            async with self._reading, search_transaction(self._database) as connection:
                nearby = await read_tile(connection, view.moment, datasets, z, x, y)
            async with self._cutting:
                return tile + await asyncio.to_thread(cut_track_layers, nearby, colouring, z, x, y)

        return await self._tiles.get((view.key, z, x, y), cut)

    async def datasets_with_tracks(self, view: MapView) -> list[str]:
        """Return the datasets shown that have something to draw at track level."""

        async def find() -> list[str]:
            return [each.dataset for each in view.shown if (await self.geometry(view, each)).has_courses]

        return await self._with_tracks.get((view.time, view.shown), find)

    async def colouring_of(self, view: MapView) -> tuple[MapIndex, Colouring]:
        async def colour() -> tuple[MapIndex, Colouring]:
            drawing = await self._drawings.get(
                (view.time, view.shown, view.published), lambda: self._draw(view)
            )
            theme = view.theme
            shades = (
                {each.dataset: await self._shades_of(view, each, theme) for each in view.shown}
                if theme
                else {}
            )
            with_tracks = await self.datasets_with_tracks(view)
            track_shades = {
                each.dataset: await self._track_shades_of(view, each, theme)
                for each in view.shown
                if theme and each.dataset in with_tracks
            }
            return drawing, await asyncio.to_thread(Colouring, drawing, theme, shades, track_shades)

        return await self._colourings.get(view.key, colour)

    async def geometry(self, view: MapView, version: MapVersion) -> DatasetGeometry:
        async def read() -> DatasetGeometry:
            async with self._reading, search_transaction(self._database) as connection:
                return await read_dataset_geometry(connection, view.moment, version.dataset)

        return await self._geometries.get((view.time, version), read)

    async def _shades_of(self, view: MapView, version: MapVersion, theme: Theme) -> Shades:
        async def read() -> Shades:
            async with self._reading, search_transaction(self._database) as connection:
                return await read_shades(connection, view.moment, version.dataset, theme)

        return await self._shades.get((view.time, version, view.colour), read)

    async def _track_shades_of(self, view: MapView, version: MapVersion, theme: Theme) -> TrackShades:
        async def read() -> TrackShades:
            holders = await self._shades_of(view, version, theme)
            async with self._reading, search_transaction(self._database) as connection:
                return await read_track_shades(connection, view.moment, version.dataset, theme, holders)

        return await self._track_shades.get((view.time, version, view.colour), read)

    async def _draw(self, view: MapView) -> MapIndex:
        return await asyncio.to_thread(MapIndex, [await self._shapes_of(view, each) for each in view.shown])

    async def _shapes_of(self, view: MapView, version: MapVersion) -> MapShapes:
        geometry = await self.geometry(view, version)
        async with self._database.pool.acquire() as connection:
            ends = await read_foreign_ends(connection, view.moment, geometry)
        key = (view.time, version, tuple(ends.values()))
        return await self._shapes.get(key, lambda: asyncio.to_thread(build_shapes, geometry, ends))
