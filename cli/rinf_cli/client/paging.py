"""A list of the register, read page by page."""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import Generic, TypeVar

from rinf_cli.client.errors import Json

Item = TypeVar("Item")


class Listing(Generic[Item]):
    """Iterates over the items of all pages, and asks for each further page only when it is reached.

    `total` counts all matches, whatever the limit. `first_page` has the list's other fields, such as `facets`.
    """

    def __init__(self, first_page: Json, get: Callable[[str], Json], limit: int | None) -> None:
        self.first_page = first_page
        self.total: int = first_page["total"]
        self._get = get
        self._limit = limit

    def __iter__(self) -> Iterator[Item]:
        return islice(self._items(), self._limit)

    def __bool__(self) -> bool:
        return bool(self.first_page["items"])

    def _items(self) -> Iterator[Item]:
        page = self.first_page
        yield from page["items"]
        while page.get("next"):
            page = self._get(page["next"])
            yield from page["items"]
