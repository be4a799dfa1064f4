"""Track-level networks in few words, as JSON. An element's end is `e>`, and its origin `<e`."""

import json

from tests.harness.in_memory.routing import Railway

WIRED = {"ECS_SystemType": "10", "ECS_VoltFreq": "DC30"}
UNWIRED = {"ECS_SystemType": "40"}
BY_NUMBER = {"ECS_SystemType": "1.1.1.2.2.1.1", "ECS_VoltFreq": "1.1.1.2.2.1.2"}
ELECTRIC = {"energy_supply_systems": ["DC 3kV"], "own_power": False}


def on(*elements, start=None, end=None):
    reference = {"type": "linear", "elements": list(elements)}
    if start is not None:
        reference["start"] = {"element": elements[0], "offset_m": start}
    if end is not None:
        reference["end"] = {"element": elements[-1], "offset_m": end}
    return [reference]


def at(element, offset, **rest):
    return [{"type": "point", "element": element, "offset_m": offset, **rest}]


def track(id, references=(), supply=WIRED, **rest):
    parameters = {BY_NUMBER[name]: value for name, value in (supply or {}).items()} | rest.pop(
        "parameters", {}
    )
    return {"id": id, "references": list(references), "parameters": parameters, **rest}


class TrackPlan:
    def __init__(self, **lengths):
        self.points, self.sections, self.relations, self.others = {}, {}, {}, {}
        self.elements = {}
        self.lay(**lengths)

    def lay(self, **lengths):
        self.elements |= {id: {"id": id, "length_m": length} for id, length in lengths.items()}
        return self

    def join(self, *pairs, navigability="Both", **rest):
        """Each pair is like 'a> <b'."""
        for pair in pairs:
            relation = {"id": pair.replace(" ", "-").replace("<", "0").replace(">", "1")}
            for side, end in zip("ab", pair.split(), strict=True):
                relation |= {f"element_{side}": end.strip("<>"), f"at_origin_of_{side}": end[0] == "<"}
            self.relations[pair] = relation | {"navigability": navigability, **rest}
        return self

    def point(self, id, *tracks, type="station", **rest):
        tracks = [each | {"manager": "0099"} for each in tracks]
        self.points[id] = {"id": id, "name": id, "type": type, "tracks": tracks, **rest}
        return self

    def section(self, ends, *tracks, km=4, line="1", **rest):
        start, end = ends
        tracks = [{"direction": "30", **each} for each in tracks]
        named = {"line": line, "start": start, "end": end, "manager": "0099", "nature": "10"}
        self.sections[ends] = named | {"length_km": km, "tracks": tracks, **rest}
        for id in {start, end} - self.points.keys():
            self.point(id)
        return self

    def file(self):
        lists = {
            "operational_points": self.points,
            "sections": self.sections,
            "linear_elements": self.elements,
            "net_relations": self.relations,
        }
        return json.dumps(
            {"country": "XT", **{k: list(v.values()) for k, v in lists.items()}, **self.others}
        ).encode()

    def railway(self):
        return Railway(XT=self.file())


def passing_loop(main=WIRED, loop=WIRED):
    """A - B - C. B has a main track and a loop that is 20 m longer."""
    return (
        TrackPlan(a=400, ab=3600, main=600, loop=620, bc=3600, c=400)
        .join("a> <ab", "ab> <main", "ab> <loop", "main> <bc", "loop> <bc", "bc> <c")
        .join("<main <loop", "main> loop>", navigability="None")
        .point("A", track("1", on("a")))
        .point("B", track("1", on("main"), main), track("2", on("loop"), loop))
        .point("C", track("1", on("c")))
        .section("AB", track("1", on("ab")))
        .section("BC", track("1", on("bc")))
    )


def fork():
    """A line from station A parts at junction J, for B and for C."""
    return (
        TrackPlan(a=400, aj=4000, jb=4000, jc=4000)
        .join("a> <aj", "aj> <jb", "aj> <jc")
        .join("<jb <jc", navigability="None")
        .point("A", track("1", on("a")))
        .point("J", type="junction")
        .section("AJ", track("1", on("aj")))
        .section("JB", track("1", on("jb")))
        .section("JC", track("1", on("jc")), line="2")
    )


def stretches(route):
    """In running order, as (element, from, to)."""
    parts = [route.path.points[0]]
    for leg, point in zip(route.path.legs, route.path.points[1:], strict=True):
        parts += [leg, point]
    return [(each["element"], each["from_m"], each["to_m"]) for part in parts for each in part["stretches"]]


def elements(route):
    return " ".join(dict.fromkeys(element for element, _, _ in stretches(route)))


def passed(route):
    return route.from_.id + "".join(leg.to.id for leg in route.legs)
