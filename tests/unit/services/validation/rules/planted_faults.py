"""One fault for each rule. A planting spoils the site, and gives back the node where the finding belongs."""

from lxml import etree

from tests.harness.builders.sample_network import JsonSite, XmlSite, changed, copied
from tests.harness.networks import parameter, point, section

PLANTINGS = {}
MAY_BRING = {
    # A section that cannot be placed leaves a hole in its line.
    "identity-missing": {"line-gap", "point-unconnected"},
    "identity-too-long": {"line-gap", "point-unconnected"},
    "section-end-unknown": {"line-gap", "point-unconnected"},
    # The value is faulty on its own too, and the planted rule names the cause.
    "identity-padding-twin": {"identifier-padded"},
}
"""The only faults that may give findings of other rules too."""
DOCUMENTS = {"brakes.pdf": ["en", "no"]}
"""What the register stores for the site."""


def plants(rule, site=XmlSite):
    def register(plant):
        assert rule not in PLANTINGS
        PLANTINGS[rule] = (site, plant)

    return register


def _states(id, value):
    return f"SOLTrackParameter[@ID='{id}'][@Value='{value}']"


SPEED = "SOLTrackParameter[@ID='IPP_MaxSpeed']"
REGULAR_TRACK = "SectionOfLine[SOLNature/@Value='10']/SOLTrack"
LONG_SECTION = "SectionOfLine[SOLLength/@Value > 5]"
POSITION = "OPGeographicLocation"

_ONE_STEP = {
    "value-format": lambda site: site.value("IPP_MaxSpeed", "fast"),
    "value-out-of-range": lambda site: site.value("IPP_MaxSpeed", 900),
    "value-not-in-code-list": lambda site: site.value("IPP_TempRange", 77),
    "value-may-be-list": lambda site: site.value("ERS_ContactForce", "70,110"),
    "value-missing": lambda site: site.change(SPEED, Value=None),
    "value-not-applicable": lambda site: site.change(SPEED, IsApplicable="NYA"),
    "value-repeated": lambda site: copied(site.pick(SPEED)),
    "value-not-single": lambda site: copied(site.parameter("IPP_MaxAltitude"), Value="+2000"),
    "text-garbled": lambda site: site.change("OPName", Value="LiÃ¨ge"),
    "applicability-invalid": lambda site: site.change(SPEED, IsApplicable="yes"),
    "parameter-unknown": lambda site: site.add(REGULAR_TRACK, parameter("XYZ_Local", 1)),
    "parameter-misspelt": lambda site: site.change(SPEED, ID="IPP_Maxspeed"),
    "parameter-retired": lambda site: site.add(REGULAR_TRACK, parameter("ILL_InteropGauge", 10)),
    "identifier-padded": lambda site: site.change("SOLTrackIdentification[@Value='1']", Value="1 "),
    "manager-code-format": lambda site: site.change("SOLIMCode", Value=99),
    "element-unexpected": lambda site: site.add("OperationalPoint", '<Remark Value="Relaid"/>'),
    "triple-unplaced": lambda site: site.add(
        "OperationalPoint", '<Triple ID="urn:x:a" Value="&lt;urn:x:b>"/>'
    ),
    "field-missing": lambda site: site.remove("OPType"),
    "member-state-invalid": lambda site: site.change("MemberStateCode", Code="Xanadu").getparent(),
    "validity-unreadable": lambda site: site.change("SOLTrack", ValidityDateStart="soon"),
    "validity-ambiguous": lambda site: site.change("SOLTrack", ValidityDateStart="01/02/2024"),
    "validity-reversed": lambda site: site.change("OPTrackPlatform", ValidityDateEnd="2019-01-01"),
    "validity-outside-holder": lambda site: site.change("SOLTrack", ValidityDateStart="2010-01-01"),
    "part-id-duplicate": lambda site: copied(site.pick("SOLTrack")),
    "part-id-missing": lambda site: site.remove("OPTrackIdentification"),
    "section-without-track": lambda site: site.remove("SectionOfLine[count(SOLTrack)=1]/SOLTrack"),
    "identity-duplicate": lambda site: copied(site.pick("SectionOfLine")),
    "identity-missing": lambda site: site.remove("SOLLineIdentification"),
    "identity-too-long": lambda site: site.change("SOLLineIdentification", Value="7" * 601).getparent(),
    "section-end-unknown": lambda site: site.change("SOLOPEnd", Value="XA99999").getparent(),
    "condition-excludes-value": lambda site: site.add(
        f"SOLTrack[{_states('CPE_Level', 10)}]", parameter("CPE_Baseline", 20)
    ),
    "condition-requires-value": lambda site: changed(
        site.parameter("ECS_VoltFreq"), IsApplicable="N", Value=None
    ),
    "condition-requires-parameter": lambda site: site.remove("SOLTrackParameter[@ID='ECS_VoltFreq'][@Value]"),
    "link-has-values": lambda site: site.add(
        "SectionOfLine[SOLNature/@Value='20']/SOLTrack", parameter("IPP_MaxSpeed", 40)
    ),
    "minimum-above-maximum": lambda site: site.value("ECS_MinWireHeight", "6.40"),
    "set-without-head": lambda site: changed(site.parameter("ECS_MaxTrainCurrent"), Set="other"),
    "position-zero": lambda site: site.change(POSITION, Latitude=0, Longitude=0),
    "position-out-of-range": lambda site: site.change(POSITION, Latitude=495997),
    "position-outlying": lambda site: site.change(POSITION, Longitude=-3),
    "section-length-not-positive": lambda site: site.change("SOLLength", Value=0),
    "section-too-short": lambda site: site.change(f"{LONG_SECTION}/SOLLength", Value=0.5),
    "section-too-long": lambda site: site.change(f"{LONG_SECTION}/SOLLength", Value=400),
    "document-missing": lambda site: site.change(
        "SOLTrackParameter[@ID='IPP_StructureCheckDocRef']", IsApplicable="Y", Value="absent.pdf"
    ),
    "document-lacks-languages": lambda site: site.change(
        "SOLTrackParameter[@ID='IPP_StructureCheckDocRef']", IsApplicable="Y", Value="Brakes.pdf"
    ),
    "point-unconnected": lambda site: site.add("RINFData", point("XA99999", at=(49.6, 17.5))),
}
for _rule, _plant in _ONE_STEP.items():
    plants(_rule)(_plant)


@plants("point-id-format")
def _(site):
    field = site.pick("UniqueOPID")
    for mention in site.root.xpath("SectionOfLine/*[@Value=$id]", id=field.get("Value")):
        changed(mention, Value="12345")
    return changed(field, Value="12345")


@plants("identity-padding-twin")
def _(site):
    twin = copied(site.pick("OperationalPoint"))
    changed(twin.find("UniqueOPID"), Value=twin.find("UniqueOPID").get("Value") + " ")
    return twin


def _tunnel(site, *, metres, start_km, end_km):
    values = {"ITU_Length": metres}
    if metres >= 1000:
        values |= {"ITU_FireCatReq": 20, "ITU_EmergencyPlan": "Y"}
    parameters = "".join(parameter(id, value, tag="SOLTunnelParameter") for id, value in values.items())
    return site.add(
        f"{REGULAR_TRACK}[{SPEED}/@Value < 200]",
        f"""<SOLTunnel><SOLTunnelIMCode Value="9901"/><SOLTunnelIdentification Value="T"/>
        <SOLTunnelStart Latitude="49.6" Longitude="17.5" Kilometer="{start_km}"/>
        <SOLTunnelEnd Latitude="49.6" Longitude="17.51" Kilometer="{end_km}"/>
        {parameters}</SOLTunnel>""",
    ).find("SOLTunnelParameter")


@plants("tunnel-length-mismatch")
def _(site):
    return _tunnel(site, metres=100, start_km=1, end_km=1.8)


@plants("tunnel-longer-than-section")
def _(site):
    return _tunnel(site, metres=90_000, start_km=0, end_km=0)


def _portal(site, name):
    return _tunnel(site, metres=800, start_km=1, end_km=1.8).getparent().find(name)


@plants("tunnel-position-swapped")
def _(site):
    return changed(_portal(site, "SOLTunnelStart"), Latitude="17.5", Longitude="+49.6")


@plants("tunnel-position-outlying")
def _(site):
    return changed(_portal(site, "SOLTunnelEnd"), Longitude="49.6")


@plants("position-swapped")
def _(site):
    position = site.pick(POSITION)
    return changed(position, Latitude=position.get("Longitude"), Longitude=position.get("Latitude"))


@plants("position-misplaced")
def _(site):
    position = site.point_between_sections().find(POSITION)
    return changed(position, Latitude=f"{float(position.get('Latitude')) + 1:.4f}")


@plants("section-length-in-metres")
def _(site):
    length = site.pick(f"{LONG_SECTION}/SOLLength")
    return changed(length, Value=round(float(length.get("Value")) * 1000))


@plants("kilometre-mismatch")
def _(site):
    return changed(site.point_between_sections().find("OPRailwayLocation"), Kilometer=900).getparent()


@plants("section-loop")
def _(site):
    id = site.pick("UniqueOPID").get("Value")
    return site.add("RINFData", section(id, id, line="loop"))


@plants("line-gap")
def _(site):
    """A short piece, somewhere else, under the name of a longer line."""
    line = site.pick("SOLLineIdentification[@Value = preceding::SOLLineIdentification/@Value]").get("Value")
    for id, km, latitude in (("XA99998", 0, 49.6), ("XA99999", 10, 49.685)):
        site.add("RINFData", point(id, at=(latitude, 17.5), km=km, line=line))
    return site.add("RINFData", section("XA99998", "XA99999", line=line))


@plants("file-unreadable")
def _(site):
    site.root.tag = "Timetable"
    return site.root


@plants("file-over-limit")
def _(site):
    node = site.add("OperationalPoint", "<Remark/>")
    for _level in range(40):
        node = etree.SubElement(node, "Remark")
    return node


@plants("subset-unknown", JsonSite)
def _(site):
    site.section["tracks"][0]["subsets"] = ["main line"]
    return site.section


@plants("subset-id-unusable", JsonSite)
def _(site):
    site.subsets += [{"id": "main line"}, {"id": "main line"}]
    return site.subsets[-1]


@plants("connection-incomplete", JsonSite)
def _(site):
    site.point["connections"] = [{"id": "west"}]
    return site.point


@plants("connection-track-unknown", JsonSite)
def _(site):
    return site.connect({"to": "99"})


@plants("connection-section-not-adjoining", JsonSite)
def _(site):
    far = next(each for each in site.sections if site.point["id"] not in (each["start"], each["end"]))
    return site.connect({"to": {"line": far["line"], "start": far["start"], "end": far["end"], "track": "1"}})


@plants("connection-section-unknown", JsonSite)
def _(site):
    return site.connect({"to": {"line": "none", "start": site.point["id"], "end": "XA99999", "track": "1"}})
