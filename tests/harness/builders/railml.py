"""railML 3 files, written the way a test would say them. Each object is on a line of its own.

`two_stations` is this line, with its kilometres in brackets:

  Aston [10.0]                                                  Brill [14.0]
  |--- a1 ---+--- a3 ---|--------- x ---------|--- b3 ---+--- b1 ---|
  |--- a2 ---/        [10.6]                [13.6]        \\--- b2 ---|   (a siding, drawn towards the switch)
"""

from xml.sax.saxutils import quoteattr

_LISTS = {
    "netElement": "topology netElements",
    "netRelation": "topology netRelations",
    "network": "topology networks",
    "gradientCurve": "geometry gradientCurves",
    "horizontalCurve": "geometry horizontalCurves",
}
_COMMON = ("linearPositioningSystem", "geometricPositioningSystem", "electrificationSystem", "speedProfile")
_INTERLOCKING = ("signalIL", "route", "radioBlockCentre")


def tag(name_, /, *inside, **attributes):
    stated = "".join(f" {k.rstrip('_')}={quoteattr(str(v))}" for k, v in attributes.items() if v is not None)
    return f"<{name_}{stated}>{''.join(inside)}</{name_}>"


def name(text):
    return tag("name", name=text, language="en")


def ref(name_, id):
    return tag(name_, ref=id)


def measure(km, name_="linearCoordinate"):
    return tag(name_, positioningSystemRef="km", measure=round(km * 1000, 3))


def element(id, length=None, km=None, *inside):
    ends = [tag("intrinsicCoordinate", measure(each), intrinsicCoord=at) for at, each in enumerate(km or ())]
    system = tag("associatedPositioningSystem", *ends) if ends else ""
    return tag("netElement", system, *inside, id=id, length=length)


def collection(id, *parts, km=None, ordered=False):
    kind = "elementCollectionOrdered" if ordered else "elementCollectionUnordered"
    return element(id, None, km, tag(kind, *(ref("elementPart", part) for part in parts)))


def relation(a, on_a, b, on_b, navigability="Both"):
    ends = ref("elementA", a), ref("elementB", b)
    return tag(
        "netRelation", *ends, id=f"{a}-{b}", positionOnA=on_a, positionOnB=on_b, navigability=navigability
    )


def on(id, begin=None, end=None, *inside, keeps="true", **attributes):
    return tag(
        "associatedNetElement",
        *inside,
        netElementRef=id,
        keepsOrientation=keeps,
        posBegin=begin,
        posEnd=end,
        **attributes,
    )


def along(*pieces, direction="both", kind="linearLocation"):
    return tag(
        kind, *(piece if "<" in piece else on(piece) for piece in pieces), applicationDirection=direction
    )


def at(id, pos=None, direction="both", *inside, **attributes):
    return tag(
        "spotLocation", *inside, netElementRef=id, pos=pos, applicationDirection=direction, **attributes
    )


def point(id, *inside, rinf=True, type="station"):
    designator = tag("designator", register="RINF", entry=f"XR{id.upper()}") if rinf else ""
    operations = tag("opOperations", tag("opOperation", operationalType=type))
    return tag("operationalPoint", name(id.title()), designator, operations, *inside, id=id)


def track(id, *pieces, type="mainTrack", called=None, inside="", **attributes):
    return tag(
        "track", name(called) if called else "", along(*pieces), inside, id=id, type=type, **attributes
    )


def speed(id, kmh, *pieces, direction="both", inside="", **attributes):
    return tag("speedSection", along(*pieces, direction=direction), inside, id=id, maxSpeed=kmh, **attributes)


def railml(*objects, version="3.2"):
    lists = {}
    for each in (tag("linearPositioningSystem", id="km", units="m"), *objects):
        kind = each[1:].split(maxsplit=1)[0]
        part = "common" if kind in _COMMON else "interlocking" if kind in _INTERLOCKING else "infrastructure"
        usual = f"{'functionalInfrastructure ' * (part == 'infrastructure')}{kind}s"
        lists.setdefault(part, {}).setdefault(_LISTS.get(kind, usual), []).append(each)
    lines = ['<?xml version="1.0" encoding="UTF-8"?>']
    lines.append(f'<railML xmlns="https://www.railml.org/schemas/{version}" version="{version}">')
    for part, own in lists.items():
        lines.append(f"<{part}>")
        for path, members in own.items():
            lines += [
                *(f"<{step}>" for step in path.split()),
                *members,
                *(f"</{step}>" for step in path.split()[::-1]),
            ]
        lines.append(f"</{part}>")
    return "\n".join([*lines, "</railML>\n"]).encode()


def two_stations(*more, a="aston", b="brill", without=()):
    objects = [
        element("a1", 400, (10.0, 10.4)),
        element("a2", 400, (10.0, 10.4)),
        element("a3", 200, (10.4, 10.6)),
        element("x", 3000, (10.6, 13.6)),
        element("b3", 100, (13.6, 13.7)),
        element("b1", 300, (13.7, 14.0)),
        element("b2", 250),
        collection("A", "a1", "a2", "a3"),
        collection("X", "x", km=(10.6, 13.6), ordered=True),
        relation("a1", 1, "a3", 0),
        relation("a2", 1, "a3", 0),
        relation("a1", 1, "a2", 1, "None"),
        relation("a3", 1, "x", 0),
        relation("x", 1, "b3", 0),
        relation("b3", 1, "b1", 0),
        relation("b3", 1, "b2", 1),
        relation("A", 1, "X", 0),
        point(a, at("A", None, "both", measure(10.2))),
        point(b, at("b1", 200), along("b3", "b1", "b2", kind="areaLocation")),
        tag("line", tag("designator", register="RINF", entry="7"), along("A", "X", "b3", "b1"), id="line"),
        track("main", "a1", "a3", "x", "b3", "b1", called="1"),
        track("loop", "a2", type="secondaryTrack", called="2"),
        track("spur", "b2", type="sidingTrack", called="9"),
    ]
    return railml(*(each for each in objects if not any(f' id="{id}"' in each for id in without)), *more)
