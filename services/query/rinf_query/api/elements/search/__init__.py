"""Finds points, sections, tracks, platforms, sidings and tunnels.

Other features call `places.resolve_point(database, text, moment)`, which gives a `Place` with `id` and `name`,
and `exporting.search_table(database, collection, parameters)`, which gives a `SearchTable` with `table`,
`versions` (by dataset), `total` and `on`. Both are coroutines, and raise `Problem`.
"""
