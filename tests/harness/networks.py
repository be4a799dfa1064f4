"""Small networks as RINF XML, written the way a test would say them."""

import io
import zipfile
from itertools import pairwise
from xml.sax.saxutils import quoteattr

from lxml import etree


def _validity(valid):
    names = ("ValidityDateStart", "ValidityDateEnd")
    return "".join(f' {name}="{day}"' for name, day in zip(names, valid, strict=False) if day)


def parameter(id, value=None, *, applicable="Y", set=None, tag="SOLTrackParameter"):
    given = {"ID": id, "IsApplicable": applicable, "Value": value, "Set": set}
    return f"<{tag}" + "".join(f" {k}={quoteattr(str(v))}" for k, v in given.items() if v is not None) + "/>"


def point(id, name=None, *, at=(50.0, 14.0), km=0, line="1", valid=(), inside=""):
    return f"""<OperationalPoint{_validity(valid)}>
<OPName Value={quoteattr(name or f"Station {id}")}/><UniqueOPID Value={quoteattr(id)}/>
<OPTafTapCode IsApplicable="N"/><OPType Value="10"/>
<OPGeographicLocation Latitude="{at[0]}" Longitude="{at[1]}"/>
<OPRailwayLocation Kilometer="{km}" NationalIdentNum={quoteattr(line)}/>{inside}
</OperationalPoint>"""


def track(id="1", *parameters, speed=100, direction="30", valid=()):
    speeds = [] if speed is None else [parameter("IPP_MaxSpeed", speed)]
    return (
        f"<SOLTrack{_validity(valid)}><SOLTrackIdentification Value={quoteattr(id)}/>"
        f'<SOLTrackDirection Value="{direction}"/>{"".join([*speeds, *parameters])}</SOLTrack>'
    )


def section(start, end, *tracks, line="1", length=10, nature="10", valid=()):
    return f"""<SectionOfLine{_validity(valid)}>
<SOLIMCode Value="0099"/><SOLLineIdentification Value={quoteattr(line)}/>
<SOLOPStart Value={quoteattr(start)}/><SOLOPEnd Value={quoteattr(end)}/>
<SOLLength Value="{length}"/><SOLNature Value="{nature}"/>
{"".join(tracks or [track()])}
</SectionOfLine>"""


def dataset(*elements, country="XT"):
    body = "\n".join(elements)
    return f'<RINFData>\n<MemberStateCode Code="{country}" Version="1.0"/>\n{body}\n</RINFData>\n'.encode()


def railway_line(*ids, line="1", speed=100):
    """The points, 10 km apart, and the sections between them."""
    points = [
        point(id, at=(round(50 + n * 0.085, 3), 14.0), km=n * 10, line=line) for n, id in enumerate(ids)
    ]
    return points + [section(a, b, track(speed=speed), line=line) for a, b in pairwise(ids)]


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def unzipped(path):
    with zipfile.ZipFile(path) as archive:
        return archive.read(archive.namelist()[0])


def xml_content(xml):
    """A fingerprint of every element, attribute and text in any order, read by lxml and none of our code."""

    def content(element):
        text = element.text if element.text and not element.text.isspace() else None
        children = sorted(map(content, element)) if len(element) else ()
        return hash((element.tag, frozenset(element.items()), text, *children))

    return content(etree.fromstring(xml, etree.XMLParser(remove_comments=True, remove_pis=True)))
