"""Seeded datasets, updates, restrictions and layouts, full of the values that break programs."""

import json
import string
from itertools import count, pairwise
from random import Random

from rinf_contracts import limits
from rinf_contracts.catalogue import ValueType, load_catalogue
from rinf_contracts.network import Kind
from tests.harness.builders.etcs_layouts import Plan

HALF_ESCAPED = [escaped + plain for escaped in '"\\\t\n\r' for plain in string.printable[:-6]]
"""With more escapes, the JSON would be longer but would compress."""
_GROW_IN_CAPITALS = "ΐΰᾷᾶῒῗῢῤῧῷὒὔὖŉǰևẖẗẘẙẚ"
_ALPHABETS = (
    string.ascii_letters + string.digits,
    string.printable[:-2],
    HALF_ESCAPED,
    _GROW_IN_CAPITALS,
    "".join(map(chr, range(0x4E00, 0x5E00))) + "𝕏😀ﷺ",
    "a\u0301\u202e\u2028\u0085\u00a0\ufeff\x7f%_<>&{}'/.:@~İß ",
)
_SHORT_TEXTS = (
    "",
    " ",
    "null",
    "0",
    "..",
    "{0}",
    "%s",
    "%00",
    "\\u0000",
    "=1+1",
    "]]>",
    "'; --",
    "\u0301",
    "²",
    "٣",
)
_UNREADABLE_TEXTS = ("a\0b", "\ud800", "\x01", "\uffff")
TINY = "0." + "0" * 200 + "1"
_NUMBERS = (
    *("0", "-0", "-1", "1", "0.001", "90", "-180", "2147483648", "9" * 15, "-" + "9" * 15, "9" * 400),
    *(
        TINY,
        "0." + "0" * 322 + "5",
        "1." + "3" * 400,
        "NaN",
        "Infinity",
        "1e999",
        "1,5",
        1e308,
        5e-324,
        2**64,
    ),
)
_DAYS = ("0001-01-01", "0001-01-02", "9999-12-30", "9999-12-31", "1582-10-10", "2020-02-29", "2030-01-01")
_GEOMETRIES = (
    *("POINT (0 0)", "POINT (NaN NaN)", "POINT EMPTY", f"POINT ({TINY} {TINY})", "LINESTRING (14 50)"),
    *("LINESTRING (14 50, 14 50)", "LINESTRING (-180 -90, 180 90)", f"LINESTRING (0 0, {TINY} 0)"),
    *(f"LINESTRING ({'9' * 15} 0, 0 -{'9' * 15})", "POLYGON ((0 0, 0 0, 0 0, 0 0))", "MULTIPOINT (0 0, 0 0)"),
    "MULTILINESTRING ((0 90, 1 90), (0 0, 0 0))",
)
_PLACES = ((0, 0), (90, 180), (-90, -180), (50, 14), (50, 14), (TINY, TINY))
_COMPOSITES = ("+999999(-999999)", "0(0),0(0)", "99 9999 9999", "0 0 0", "0+0", "90 99999", "0+Y+N")


def varied(random, alphabet, size):
    """A text of nearly `size` bytes, which PostgreSQL cannot compress, and has no padding."""
    inner = "".join(random.choices(alphabet, k=size)).encode()[: size - 2].decode(errors="ignore")
    return f"X{inner}X"


class OddNetwork:
    """A line from `first` to `last`, whose IDs are plain, through two points whose IDs are not.

    While `oversize` is set, identifiers and texts may be over their limits.
    """

    def __init__(self, seed, first, last):
        self.random, self.oversize = Random(seed), False
        alphabet = _ALPHABETS[(2 + seed) % len(_ALPHABETS)]
        self.line, *inner = (varied(self.random, alphabet, limits.IDENTITY_BYTES) for _ in range(3))
        self.points = [first, f"{first}B", *inner, last]
        iri = f"https://example.org/{first}/" + self.random.choice(
            ("a%00b", "%20", "%FF%0A", "x#", "..", "²")
        )
        self.linear_elements = [*inner, first, iri]
        """All IDs but the IRI are those of points too, and recur in every other kind."""
        self.sections = [
            {"line": line, "start": start, "end": end}
            for line, (start, end) in zip(("1", "1", self.line, "1"), pairwise(self.points), strict=True)
        ]

    def plain_dataset(self):
        points = [
            {"id": id, "position": {"latitude": 50, "longitude": 14 + n / 10}}
            for n, id in enumerate(self.points)
        ]
        sections = [{**name, "length_km": 8, "tracks": [{"id": "1"}]} for name in self.sections]
        return _encode({"country": "XT", "operational_points": points, "sections": sections})

    def dataset(self):
        return _encode(
            {
                "country": self._pick("XT", self._id()),
                "operational_points": [{"id": id, **self._point()} for id in self.points],
                "sections": [{**name, **self._section()} for name in self.sections],
                **self._topology(),
            }
        )

    def unreadable_dataset(self):
        point = {
            "id": self.points[0],
            self._pick("name", "valid_from", "text"): self._pick(*_UNREADABLE_TEXTS),
        }
        return _encode({"operational_points": [point]})

    def update(self):
        point, section = {"point": self._pick(*self.points)}, {"section": self._pick(*self.sections)}
        first, last = sorted(self.random.choices(_DAYS, k=2))
        location = f"{self._id()} @ {self._pick(0, TINY, '9' * 15)}"
        change = self._pick(
            {"op": "add", **point, "parameter": "1.2.0.0.0.6", "value": location},
            {"op": "set", **point, "parameter": "1.2.0.0.0.1", "value": self._text()},
            {
                "op": "set",
                **point,
                "parameter": "1.2.0.0.0.5",
                "value": "{} {}".format(*self._pick(*_PLACES)),
            },
            {"op": "set", **section, "track": "*", "parameter": "1.1.1.1.2.5", "value": self._number()},
            {"op": "set", **section, "track": "*", "parameter": "ILL_SpecificInfo", "value": self._text()},
            {"op": "set_validity", **self._pick(point, section), "valid_from": first, "valid_until": last},
            {"op": "add", **point, "track": (id := self._id()[:200]), "content": {"id": id, **self._dates()}},
            {"op": "withdraw", **section, "track": "*"},
        )
        if change["op"] != "set_validity":
            change |= self._pick({}, {}, {"effective_from": first}, {"effective_until": last})
        return _encode(
            {"changes": [change], "comment": self._pick(self._label(), self._label(), "a\0b", None)}
        )

    def restriction(self):
        first, last = sorted(self.random.choices(_DAYS, k=2))
        return {
            "line": "1",
            "from_point": self.points[0],
            **self._pick({"to_km": self._pick(0, 5e-324, 1, 100_000)}, {"to_point": self.points[1]}),
            "speed_kmh": self._pick(0, 600),
            "note": self._label().replace("\x7f", ""),
            **self._pick({}, {"valid_from": first}, {"valid_from": first, "valid_until": last}),
        }

    def layout(self):
        plan = Plan(id=self._label()).track(self._label(), self._pick(5e-324, 1, 1_000_000)).signal(0)
        return _encode(plan.data | {"name": self._pick(self._label(), self._text(), *_UNREADABLE_TEXTS[:2])})

    def _topology(self):
        ids, numbers = self.linear_elements, count()

        def each(more):
            own = [*ids[:-1], f"{ids[-1]}{next(numbers)}"]  # No two elements may share an IRI.
            return [{"id": id, "name": self._text(), **more(), **self._dates(0.2)} for id in own]

        def placed():
            term = self._pick('"a\\u0000\\ud800"@en', '"', "<>", self._text())
            return {
                **self._pick({}, {"geometry": self._pick(*_GEOMETRIES)}),
                "references": self._references(),
                "entries": [{"tag": "Property", "id": self._pick(ids[-1], "urn:_"), "value": term}],
            }

        ends = {"at_origin_of_a": False, "at_origin_of_b": True, "navigability": "Both"}
        return {
            "linear_elements": [
                {"id": id, "length_m": self._pick(TINY, 1, 4000), "geometry": self._pick(*_GEOMETRIES)}
                for id in ids
            ],
            "net_relations": [{"id": a, "element_a": a, "element_b": b, **ends} for a, b in pairwise(ids)],
            "positioning_systems": each(lambda: {"line": self._id()}),
            "kilometre_posts": each(lambda: placed() | {"system": ids[0], "km": self._number()}),
            "special_areas": each(lambda: placed() | {"types": ["RadioHole", self._text()]}),
            **{
                key: each(placed)
                for key in ("switches", "signals", "bridges", "radio_block_centres", "other_elements")
            },
        }

    def _references(self):
        ids = self.linear_elements
        place = {"element": self._pick(*ids), "offset_m": self._pick(0, 5e-324, None)}
        way = {"elements": ids[: self._pick(0, 1, 4)], "geometry": self._pick(None, None, *_GEOMETRIES)}
        choices = (
            {"type": "point", **place, "geometry": self._pick(None, self._pick(*_GEOMETRIES))},
            {"type": "point", "line_coordinates": [{"post": ids[0], "offset_m": self._pick(-1e9, 5e-324)}]},
            {"type": "linear", **way},
            {"type": "area", "includes": self._pick([], [way, way])},
        )
        return self.random.sample(choices, self._pick(0, 1, 1, 2))

    def _point(self):
        latitude, longitude = self._pick(*_PLACES, (self._number(), self._number()))
        platform = self._part(Kind.PLATFORM)
        return {
            "name": self._text(),
            "type": self._pick("10", self._text()),
            "taf_tap_code": self._id(),
            "position": {"latitude": latitude, "longitude": longitude},
            "railway_locations": [{"line": line, "km": self._number()} for line in (self._id(), "1")],
            "tracks": [self._part(Kind.POINT_TRACK) | {"manager": self._id(), "platforms": [platform]}],
            "sidings": [self._part(Kind.SIDING)],
            "entries": [{"tag": "Remark", "id": self._id(), "set": self._id(), "text": self._text()}],
            **self._dates(0.1),
        }

    def _section(self):
        portals = {
            end: dict(
                zip(("latitude", "longitude", "km"), (*self._pick(*_PLACES), self._number()), strict=True)
            )
            for end in ("start", "end")
        }
        track = self._part(Kind.SECTION_TRACK, dated=0.1) | {
            "geometry": self._pick(*_GEOMETRIES),
            "tunnels": [self._part(Kind.SECTION_TUNNEL) | portals],
            "signals": [{"name": self._id(), "geometry": self._pick(*_GEOMETRIES), **self._dates()}],
        }
        track["parameters"]["1.1.1.1.2.5"] = self._number()
        return {"manager": self._id(), "length_km": self._number(), "tracks": [track], **self._dates(0.1)}

    def _part(self, kind, dated=0.5):
        own = [
            each
            for each in load_catalogue().parameters
            if each.element is kind and not each.is_field and each.xml_ids
        ]
        chosen = self.random.sample(own, min(len(own), 12))
        parameters = {
            each.number: {"value": self._value(each), "set": self._pick(None, self._id())} for each in chosen
        }
        return {
            "id": self._id(),
            "parameters": parameters,
            "references": self._references(),
            **self._dates(dated),
        }

    def _value(self, parameter):
        if parameter.type in (ValueType.INTEGER, ValueType.DECIMAL):
            return self._number()
        return self._pick(self._text(), self._number(), self._pick(*_COMPOSITES), self._pick(*_GEOMETRIES))

    def _dates(self, chance=0.5):
        days = (*_DAYS, "0000-00-00", "10000-01-01")
        return {
            end: self._pick(*days) for end in ("valid_from", "valid_until") if self.random.random() < chance
        }

    def _number(self):
        return self._pick(*_NUMBERS)

    def _label(self):
        return varied(self.random, self._pick(*_ALPHABETS[3:]), 200)

    def _id(self):
        return self._sized(6000 if self.oversize else limits.IDENTITY_BYTES)

    def _text(self):
        longest = limits.TEXT_BYTES * (2 if self.oversize else 1)
        return self._sized(longest if self.random.random() < 0.1 else 3000)

    def _sized(self, size):
        if self.random.random() < 0.3:
            return self._pick(*_SHORT_TEXTS)
        return varied(self.random, self._pick(*_ALPHABETS), self._pick(10, size))

    def _pick(self, *choices):
        return self.random.choice(choices)


def _encode(content):
    return json.dumps(content).encode()
