"""Datasets that are hard to write as RDF."""

from random import Random

from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.network import LAYOUTS, Entry, Kind, Part
from tests.harness.in_memory.rdf import read
from tests.harness.networks import dataset, parameter, point, section, track

RULES = '<OPRules><OPRulesParameter ID="RUL_LocalRulesOrRestrictions" IsApplicable="Y" Value="N"/></OPRules>'
ODD = dataset(
    point("XTA", 'It\'s "odd" \\', inside=RULES, valid=("2020-01-01", "2026-12-31")),
    point("XTA", inside=RULES + RULES, valid=("1.1.2027",)),
    point("XTA ", inside='<Remark a="1">Relaid<In/></Remark><OPRules/>', valid=("soon",)),
    point("..", at=("+50,5", "east"), km="-0"),
    section(
        "XTA ",
        "XZ1",
        track("1 a/b", parameter("IPP_MaxSpeed", "060"), parameter("XYZ_Local", 1), speed=60),
        track("1 a/b", parameter("ipp_maxspeed ", "fast"), parameter("IPP_TempRange", 77)),
        track("", parameter("IPP_LoadCap", "90 040"), parameter("IPP_MaxSpeed", 5, applicable="NYA")),
        track(
            "3",
            parameter("ECS_SystemType", 10, set=" a "),
            parameter("ECS_SystemType", 10, set="b"),
            parameter("ECS_MaxTrainCurrent", 300, set="null"),
            parameter("ECS_VoltFreq", "AC10", set="b", applicable="yes"),
        ),
        length="12,50",
    ),
)
BEYOND_XML = {
    "country": "XT",
    "subsets": [{"id": "main", "parameters": {"IPP_MaxSpeed": 120, "ECS_SystemType": "10"}}],
    "operational_points": [
        {"id": "XTA", "tracks": [{"id": "1"}, {"id": "2"}], "connections": [{"from": "1", "to": "2"}]}
    ],
    "sections": [
        {
            "line": "1",
            "start": "XTA",
            "end": "XTB",
            "tracks": [
                {
                    "id": "1",
                    "subsets": ["main"],
                    "parameters": {"1.1.1.0.1.1": "LINESTRING (14 50, 14.1 50.1)"},
                    "signals": [{"name": "S1", "parameters": {"SIG_RelDistDP": 50}}],
                }
            ],
        }
    ],
}
TEXTS = [
    "10",
    "010",
    " 20 ",
    "Y",
    "n",
    "1,5",
    "-0",
    "90 40",
    "2 8 90",
    "600+900",
    "30 35",
    "",
    "a'\"\\\n",
    "N+1",
]
TEXTS += ["length 5 + Y + N + km 1,5", "POINT(1 2)", "http://x.example/a b", "1e3", "..", "1 2 3", "true"]
TEXTS += [
    "1000 + 00 + R",
    "DC30+20+2",
    "01327116 + 0031840000000001",
    "+1.5(012.345)",
    "12,5 + bridge",
    "en",
    "12.3 + N",
]


def with_any_texts(seed):
    """A header, a point and a section whose every part has any of the parameters, with codes and with any texts."""
    random, catalogue = Random(seed), load_catalogue()

    def filled(kind):
        part = Part(kind, parts=[filled(held) for held in LAYOUTS[kind].holds])
        for known in catalogue.parameters:
            name, listed = random.choice([*known.xml_ids, known.number]), catalogue.codes(known)
            texts = [each.code for each in listed.codes] if listed and listed.codes and seed % 2 else TEXTS
            for _ in range(random.randrange(4) if known.element is kind else 0):
                id, tag = (None, known.xml_ids[0]) if known.is_field else (name, None)
                applies, group = (
                    random.choice(["Y"] * 6 + ["N", "NYA", "?"]),
                    random.choice([None, None, "a", "b"]),
                )
                part.entries.append(
                    Entry(
                        id,
                        applies,
                        random.choice(texts) + "→" * (known.property in ("opStart", "opEnd")),
                        set=group,
                        tag=tag,
                    )
                )
        return part

    return [read(dataset())[0], filled(Kind.OPERATIONAL_POINT), filled(Kind.SECTION)]
