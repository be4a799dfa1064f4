"""Keeps what the map is made of, by dataset and version, so that an update reads only its own dataset again."""

import asyncio
from collections import OrderedDict
from collections.abc import Callable, Coroutine, Hashable
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar
from uuid import UUID

from rinf_chassis.db.database import Database
from rinf_query.api.maps.tiles.clipping import cut_tile
from rinf_query.api.maps.tiles.dataset_geometry import Sheet, read_foreign_ends, read_sheet
from rinf_query.api.maps.tiles.drawing import Drawing, Plot, plot
from rinf_query.api.maps.tiles.legend import Colouring
from rinf_query.api.maps.tiles.models import MapQuery
from rinf_query.api.maps.tiles.theme_values import Shades, read_shades
from rinf_query.api.maps.tiles.themes import Theme, theme_named
from rinf_query.tables.moments import Moment
from rinf_query.tables.search.statement import snapshot

Made = TypeVar("Made")


class _Shelf(Generic[Made]):
    """Keeps the most recently used. Those who ask for the same thing at once share the work."""

    def __init__(self, room: int) -> None:
        self._room = room
        self._kept: OrderedDict[Hashable, asyncio.Task[Made]] = OrderedDict()

    async def get(self, key: Hashable, make: Callable[[], Coroutine[Any, Any, Made]]) -> Made:
        task = self._kept.pop(key, None)
        if task is None or (task.done() and (task.cancelled() or task.exception())):
            task = asyncio.create_task(make())
        self._kept[key] = task
        if len(self._kept) > self._room:
            self._kept.popitem(last=False)
        return await asyncio.shield(task)


class Edition(NamedTuple):
    dataset: str
    version: int
    submission: UUID


@dataclass(frozen=True)
class View:
    moment: Moment
    theme: Theme | None
    shown: tuple[Edition, ...]
    published: tuple[Edition, ...]
    """Those not shown count too: a section may end at one of their points."""

    @property
    def time(self) -> Hashable:
        # A read of the present may overtake the versions that it is filed under, so the past does not reuse it.
        return self.moment.on, self.moment.known_at is None

    @property
    def colour(self) -> Hashable:
        return self.theme and (self.theme.title, self.theme.parameters)

    @property
    def key(self) -> Hashable:
        return self.time, self.shown, self.published, self.colour


class Atlas:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._sheets = _Shelf[Sheet](160)
        self._plots = _Shelf[Plot](160)
        self._shades = _Shelf[Shades](400)
        self._drawings = _Shelf[Drawing](4)
        self._colourings = _Shelf[tuple[Drawing, Colouring]](10)
        self._tiles = _Shelf[bytes](1500)
        # A browser asks for many tiles at once, and other readers need threads and connections too.
        self._cutting, self._reading = asyncio.Semaphore(2), asyncio.Semaphore(2)

    async def view(self, query: MapQuery) -> View:
        theme = theme_named(query.colour.strip()) if query.colour else None
        moment = await query.moment(self._database, *query.dataset)
        rows = await self._database.pool.fetch(
            f"SELECT name, version, submission FROM {moment.datasets} ORDER BY name"
        )
        published = tuple(Edition(*row) for row in rows)
        shown = tuple(each for each in published if not query.dataset or each.dataset in query.dataset)
        return View(moment, theme, shown, published)

    async def tile(self, view: View, z: int, x: int, y: int) -> bytes:
        async def cut() -> bytes:
            drawing, colouring = await self.coloured(view)
            async with self._cutting:
                return await asyncio.to_thread(cut_tile, drawing, colouring, z, x, y)

        return await self._tiles.get((view.key, z, x, y), cut)

    async def coloured(self, view: View) -> tuple[Drawing, Colouring]:
        async def colour() -> tuple[Drawing, Colouring]:
            drawing = await self._drawings.get(
                (view.time, view.shown, view.published), lambda: self._draw(view)
            )
            theme = view.theme
            shades = (
                {each.dataset: await self._shaded(view, each, theme) for each in view.shown} if theme else {}
            )
            return drawing, await asyncio.to_thread(Colouring, drawing, theme, shades)

        return await self._colourings.get(view.key, colour)

    async def sheet(self, view: View, edition: Edition) -> Sheet:
        async def read() -> Sheet:
            async with self._reading, snapshot(self._database) as connection:
                return await read_sheet(connection, view.moment, edition.dataset)

        return await self._sheets.get((view.time, edition), read)

    async def _shaded(self, view: View, edition: Edition, theme: Theme) -> Shades:
        async def read() -> Shades:
            async with self._reading, snapshot(self._database) as connection:
                return await read_shades(connection, view.moment, edition.dataset, theme)

        return await self._shades.get((view.time, edition, view.colour), read)

    async def _draw(self, view: View) -> Drawing:
        return await asyncio.to_thread(Drawing, [await self._plotted(view, each) for each in view.shown])

    async def _plotted(self, view: View, edition: Edition) -> Plot:
        sheet = await self.sheet(view, edition)
        async with self._database.pool.acquire() as connection:
            ends = await read_foreign_ends(connection, view.moment, sheet)
        key = (view.time, edition, tuple(ends.values()))
        return await self._plots.get(key, lambda: asyncio.to_thread(plot, sheet, ends))
