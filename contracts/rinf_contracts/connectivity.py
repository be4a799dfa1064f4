"""Connected components of the graph of operational points."""

from collections import defaultdict
from collections.abc import Iterable


def connected_parts(links: Iterable[tuple[str, str]]) -> list[list[str]]:
    """Return the points of each connected component, the largest component first."""
    neighbours: dict[str, list[str]] = defaultdict(list)
    for start, end in links:
        neighbours[start].append(end)
        neighbours[end].append(start)
    parts = []
    seen: set[str] = set()
    for first in neighbours:
        if first in seen:
            continue
        seen.add(first)
        part = [first]
        for point in part:
            for neighbour in neighbours[point]:
                if neighbour not in seen:
                    seen.add(neighbour)
                    part.append(neighbour)
        parts.append(sorted(part))
    return sorted(parts, key=lambda part: (-len(part), part[0]))
