"""A line from A over B to C on three linear elements, with a spur at B, as a dataset in JSON.

A ---- e1 ---- B ---- e2 ---- C        e1 is 4,000 m long, and bends north half way.
                \\--- e3                e2 is drawn from C to B. e3 has no geometry.
"""

import json


def spot(element, offset):
    return {"type": "point", "element": element, "offset_m": offset}


def way(*elements, start, end):
    places = {
        "start": {"element": elements[0], "offset_m": start},
        "end": {"element": elements[-1], "offset_m": end},
    }
    return {"type": "linear", "elements": list(elements), **places}


def branching_line(name, *, prefix=""):
    """The points are `name` with A, B and C, and the lines `name` with 1 and 2. `prefix` starts every other ID."""
    a, b, c = (name + letter for letter in "ABC")
    e1, e2, e3 = (f"{prefix}e{number}" for number in (1, 2, 3))

    def point(id, longitude, line, **rest):
        position = {"latitude": 49.6, "longitude": longitude}
        locations = [{"line": name + line, "km": 0}]
        return {
            "id": id,
            "name": f"Point {id[-1]}",
            "position": position,
            "railway_locations": locations,
            **rest,
        }

    def section(line, start, end, **track):
        return {
            "line": name + line,
            "start": start,
            "end": end,
            "length_km": 4,
            "tracks": [{"id": "1", **track}],
        }

    def relation(id, other, at_origin):
        ends = {"element_a": e1, "at_origin_of_a": False, "element_b": other, "at_origin_of_b": at_origin}
        return {"id": prefix + id, **ends, "navigability": "Both"}

    siding = {"id": "9", "references": [way(e3, start=0, end=600)], "parameters": {"1.1.1.1.2.5": 25}}
    signal = {"name": "N1", "references": [spot(e1, 1000)]}
    return {
        "country": "LU",
        "operational_points": [
            point(a, 6, "1"),
            point(b, 6.05, "1", manager="0082", sidings=[siding]),
            point(c, 6.1, "2"),
        ],
        "sections": [
            section("1", a, b, references=[way(e1, start=0, end=4000)], signals=[signal]),
            section("2", b, c, references=[way(e2, start=4000, end=0)]),
        ],
        "linear_elements": [
            {
                "id": e1,
                "name": "Westgleis Süd",
                "length_m": 4000,
                "geometry": "LINESTRING(6 49.6, 6.025 49.61, 6.05 49.6)",
            },
            {"id": e2, "length_m": 4000, "geometry": "LINESTRING(6.1 49.6, 6.05 49.6)"},
            {"id": e3, "length_m": 600},
        ],
        "net_relations": [relation("r1", e2, False), relation("r2", e3, True)],
        "positioning_systems": [{"id": f"{prefix}l1", "line": f"{name}1"}],
        "kilometre_posts": [
            {"id": f"{prefix}k0", "system": f"{prefix}l1", "km": 0, "geometry": "POINT(6 49.6)"}
        ],
        "switches": [
            {"id": f"{prefix}s1", "name": "Weiche 1", "references": [spot(e2, 4000)]},
            {"id": f"{prefix}s2", "references": [spot(e3, 300)]},
        ],
        "level_crossings": [{"id": f"{prefix}x1", "references": [spot(e2, 1000)]}],
        "bridges": [{"id": f"{prefix}b1", "references": [way(e1, e2, start=3000, end=3000)]}],
        "signals": [{"id": f"{prefix}g1", "name": "Sh2", "references": [spot(e2, 2000)]}],
        "radio_block_centres": [{"id": f"{prefix}c1", "geometry": "POLYGON((5 49, 7 49, 7 50, 5 50, 5 49))"}],
        "special_areas": [
            {"id": f"{prefix}a1", "types": ["RadioHole"], "references": [way(e2, start=0, end=2000)]}
        ],
    }


def as_file(content):
    return json.dumps(content).encode()
