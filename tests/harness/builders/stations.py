"""Builds the JSON of a station XT0S between XT0W and XT0E from a few words about its linear elements."""

import re

_NAVIGABILITY = {"-": "Both", ">": "AB", "<": "BA", "x": "None"}
_RELATION = re.compile(r"(\w+)\.([01])([-><x])(\w+)\.([01])")


def along(*elements, start=None, end=None):
    reference = {"type": "linear", "elements": list(elements)}
    for name, offset, element in (("start", start, elements[0]), ("end", end, elements[-1])):
        if offset is not None:
            reference[name] = {"element": element, "offset_m": offset}
    return {"references": [reference]}


def at(element, offset, **more):
    return {"references": [{"type": "point", "element": element, "offset_m": offset, **more}]}


def station(relations, tracks, sidings=None, lines=None, courses=None, **more):
    """`a.1-b.0` joins the end of `a` to the origin of `b`. With `>` or `<` it is one way, and with `x` closed.

    `tracks` and `sidings` give the elements of each, and `lines` those towards each neighbour: by default `w` and `e`.
    """
    found = [_RELATION.fullmatch(text).groups() for text in relations.split()]
    ids = dict.fromkeys(id for a, _, _, b, _ in found for id in (a, b))
    ids |= dict.fromkeys(" ".join([*tracks.values(), *(sidings or {}).values()]).split())
    lines = (
        {point: id for point, id in (("XT0W", "w"), ("XT0E", "e")) if id in ids} if lines is None else lines
    )
    outside = " ".join(lines.values()).split()
    point = {
        "id": "XT0S",
        "name": "Middle",
        "position": {"longitude": 14, "latitude": 50},
        "tracks": [{"id": id, **along(*own.split())} for id, own in tracks.items()],
        "sidings": [{"id": id, **along(*own.split())} for id, own in (sidings or {}).items()],
    }
    return {
        "country": "XT",
        "operational_points": [point, *({"id": id, "name": f"Town {id[-1]}"} for id in lines)],
        "sections": [
            {
                "line": "1",
                "start": "XT0S",
                "end": id,
                "length_km": 4,
                "tracks": [{"id": str(n), **along(each)} for n, each in enumerate(own.split(), 1)],
            }
            for id, own in lines.items()
        ],
        "linear_elements": [
            {"id": id, "length_m": 4000 if id in outside else 300}
            | ({"geometry": f"LINESTRING({courses[id]})"} if id in (courses or {}) else {})
            for id in ids
        ],
        "net_relations": [
            {
                "id": f"r{n}",
                "element_a": a,
                "at_origin_of_a": at_a == "0",
                "element_b": b,
                "at_origin_of_b": at_b == "0",
                "navigability": _NAVIGABILITY[sign],
            }
            for n, (a, at_a, sign, b, at_b) in enumerate(found)
        ],
        **more,
    }


def passing_loop(**more):
    """Tracks 1 and 2 between two switches. The element of track 2 is drawn from the east."""
    relations = "w.1-a.0 w.1-b.1 a.0xb.1 a.1-e.0 b.0-e.0 a.1xb.0"
    return station(relations, {"1": "a", "2": "b"}, **more)


def ladders(count):
    """Parallel tracks between two ladders of switches: three linear elements for each."""
    relations = ["w.1-t0.0 t0.1-e.0 w.1-l1.0 r1.1-e.0"]
    for n in range(1, count):
        relations.append(f"l{n}.1-t{n}.0 t{n}.1-r{n}.0")
        if n + 1 < count:
            relations.append(f"l{n}.1-l{n + 1}.0 r{n + 1}.1-r{n}.0")
    return station(" ".join(relations), {str(n + 1): f"t{n}" for n in range(count)})
