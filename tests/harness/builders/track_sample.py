"""A small track-level network with no finding, as JSON that a test may spoil.

XTA              XTB: main        XTC
a ===== ab =====<         >===== bc ===== c ----- stub (a siding)
                     loop
"""

import json

METRES_PER_DEGREE = 72_068
LATITUDE = 49.6
SPANS = {
    "a": (0, 200),
    "ab": (200, 4000),
    "main": (4000, 4600),
    "loop": (4000, 4600),
    "bc": (4600, 8400),
    "c": (8400, 8600),
    "stub": (8600, 8900),
}
"""Where each linear element starts and ends, in metres east of the first."""
AB = {"line": "1", "start": "XTA", "end": "XTB"}
BC = {"line": "1", "start": "XTB", "end": "XTC"}


def longitude(metres):
    return round(6 + metres / METRES_PER_DEGREE, 6)


def element(id, west, east):
    course = f"LINESTRING({longitude(west)} {LATITUDE}, {longitude(east)} {LATITUDE})"
    return {"id": id, "length_m": east - west, "geometry": course}


def relation(a, b, navigability="Both", *, origins=(False, True), id=None):
    """From the end of `a` to the origin of `b`, unless `origins` says otherwise."""
    sides = {"element_a": a, "at_origin_of_a": origins[0], "element_b": b, "at_origin_of_b": origins[1]}
    return {"id": id or f"{a}-{b}", **sides, "navigability": navigability}


def along(*ids):
    return [{"type": "linear", "elements": list(ids)}]


def at(id, offset, **rest):
    return [{"type": "point", "element": id, "offset_m": offset, **rest}]


def _track(id, *ids):
    return {"id": id, "manager": "0099", "references": along(*ids)}


def _point(id, metres, **parts):
    return {
        "id": id,
        "name": id.title(),
        "type": "station",
        "taf_tap_code": f"XT{metres:05}",
        "position": {"latitude": LATITUDE, "longitude": longitude(metres)},
        "railway_locations": [{"line": "1", "km": metres / 1000}],
        **parts,
    }


def _section(name, id):
    track = {"id": "1", "direction": "30", "parameters": {"1.1.1.1.2.5": 100}, "references": along(id)}
    return {**name, "manager": "0099", "length_km": 4.2, "nature": "10", "tracks": [track]}


class TrackSample:
    def __init__(self, seed=None):
        joined = (
            ("a", "ab"),
            ("ab", "main"),
            ("ab", "loop"),
            ("main", "bc"),
            ("loop", "bc"),
            ("bc", "c"),
            ("c", "stub"),
        )
        self.lists = {
            "operational_points": [
                _point("XTA", 100, tracks=[_track("1", "a")]),
                _point("XTB", 4300, tracks=[_track("1", "main"), _track("2", "loop")]),
                _point("XTC", 8500, tracks=[_track("1", "c")], sidings=[_track("9", "stub")]),
            ],
            "sections": [_section(AB, "ab"), _section(BC, "bc")],
            "linear_elements": [element(id, *span) for id, span in SPANS.items()],
            "net_relations": [
                *(relation(*pair) for pair in joined),
                relation("main", "loop", "None", origins=(True, True), id="west"),
                relation("main", "loop", "None", origins=(False, False), id="east"),
            ],
            "positioning_systems": [{"id": "line", "line": "1"}],
            "kilometre_posts": [{"id": "km2", "system": "line", "km": 2, "references": at("ab", 1800)}],
            "switches": [{"id": "w1", "name": "1", "manager": "0099", "references": at("main", 0)}],
            "level_crossings": [
                {
                    "id": "road",
                    "references": at("ab", 3000, line_coordinates=[{"post": "km2", "offset_m": 1200}]),
                }
            ],
            "signals": [{"id": "s9", "name": "S9", "references": at("stub", 20, direction="reverse")}],
            "special_areas": [
                {"id": "quiet", "types": ["RadioHole"], "references": along("ab", "loop", "bc")}
            ],
        }

    def __getitem__(self, id):
        """An element by its ID, or a section by its two ends."""
        everything = (each for items in self.lists.values() for each in items)
        return next(
            each for each in everything if id in (each.get("id"), (each.get("start"), each.get("end")))
        )

    def add(self, key, item):
        self.lists.setdefault(key, []).append(item)
        return item

    def change(self, id, /, **fields):
        """A field given as None is removed."""
        item = self[id]
        for key, value in fields.items():
            item[key] = value
            if value is None:
                del item[key]
        return item

    def remove(self, *ids):
        gone = [self[id] for id in ids]
        self.lists = {key: [each for each in items if each not in gone] for key, items in self.lists.items()}

    def unlay(self):
        """Take the sections' tracks off the linear elements."""
        for section in self.lists["sections"]:
            del section["tracks"][0]["references"]

    def file(self):
        return self.written(None)[0]

    def written(self, node):
        """The file with each element on a line of its own, and the node's line."""
        lines, line = ['{"country": "XT"'], None
        for key, items in self.lists.items():
            lines.append(f', "{key}": [')
            for number, item in enumerate(items):
                lines.append(("," if number else "") + json.dumps(item))
                line = len(lines) if item is node else line
            lines.append("]")
        return "\n".join([*lines, "}"]).encode(), line

    def with_iris(self, base):
        """Make each ID of the track-level network an IRI."""
        naming = {"element", "elements", "element_a", "element_b", "post", "system"}

        def renamed(key, value):
            if isinstance(value, dict):
                return {name: renamed(name, each) for name, each in value.items()}
            if isinstance(value, list):
                return [renamed(key, each) for each in value]
            return base + value if key in naming else value

        self.lists = renamed("", self.lists)
        for key in self.lists.keys() - {"operational_points", "sections"}:
            for item in self.lists[key]:
                item["id"] = base + item["id"]
        return self
