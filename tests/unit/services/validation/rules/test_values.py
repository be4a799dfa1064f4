import io

import pytest

from rinf_cli.sample import demo_datasets
from rinf_contracts.catalogue import load_catalogue
from rinf_validation.formats.datasets.reader import read_dataset
from rinf_validation.rules.context import PartContext
from rinf_validation.rules.findings import Findings
from rinf_validation.rules.values.parts import check_values

CLEAN = """<RINFData><MemberStateCode Code="BE"/>
<OperationalPoint ValidityDateStart="2024-01-01"><OPName Value="Liège"/><UniqueOPID Value="BEA"/>
<OPTafTapCode IsApplicable="N"/><OPType Value="10"/><OPGeographicLocation Latitude="50,6" Longitude="+5.5"/>
<OPRailwayLocation Kilometer="0" NationalIdentNum="1"/></OperationalPoint>
<SectionOfLine><SOLIMCode Value="0088"/><SOLLineIdentification Value="1"/><SOLOPStart Value="BEA"/>
<SOLOPEnd Value="BEB"/><SOLLength Value="12,5"/><SOLNature Value="10"/>
<SOLTrack><SOLTrackIdentification Value="1"/><SOLTrackDirection Value="30"/>
</SOLTrack></SectionOfLine></RINFData>"""


def groups_of(xml):
    findings = Findings()
    for located in read_dataset(io.BytesIO(xml)):
        for place in PartContext(load_catalogue(), located, located.element).walk():
            check_values(place, findings)
    return findings.groups()


def stated(name, value="", applies="Y", group=""):
    return f'<SOLTrackParameter ID="{name}" IsApplicable="{applies}" Value="{value}" Set="{group}"/>'


def on_track(entries):
    return groups_of(CLEAN.replace("</SOLTrack>", entries + "</SOLTrack>").encode())


def test_the_sample_network_is_clean():
    assert [group.message for _, xml in demo_datasets() for group in groups_of(xml)] == []


def test_the_conventions_of_real_files_are_no_faults():
    entries = stated("IPP_MaxSpeed", "060") + stated("IPP_MaxAltitude", "+290") + stated("CRS_Installed", "7")
    entries += stated("ECS_VoltFreq", "DC30", group="a") + stated("ECS_VoltFreq", "AC10", group="b")
    assert on_track(entries + stated("ITP_Ballast", applies="NYA")) == []


@pytest.mark.parametrize(
    ("entries", "rule", "hint"),
    [
        (stated("IPP_MaxSpeed", "80 km/h"), "value-format", "Did you mean 80?"),
        (stated("IPP_MaxSpeed", "12,5"), "value-format", "a whole number"),
        (stated("IPP_MaxSpeed", "900"), "value-out-of-range", "0 to 500 km/h"),
        (stated("ECS_VoltFreq", "DC 3kV"), "value-not-in-code-list", "DC30"),
        (stated("IPP_MaxSped", "80"), "parameter-unknown", "IPP_MaxSpeed"),
        (stated("IPL_Height", "10"), "parameter-unknown", "<OPTrackPlatform>"),
        (stated("ipp_maxspeed", "80"), "parameter-misspelt", "IPP_MaxSpeed"),
        (stated("COP_Tilting", "Y"), "parameter-retired", "1.1.1.3.12.1"),
        (stated("IPP_MaxSpeed", "80", "yes"), "applicability-invalid", "Did you mean Y?"),
        (stated("IPP_MaxSpeed"), "value-missing", "Maximum permitted speed"),
        (stated("IPP_MaxSpeed", "80", "NYA"), "value-not-applicable", "not used"),
        (stated("IPP_MaxSpeed", "80") * 2, "value-repeated", "Remove"),
        (stated("ECS_VoltFreq", "DC30") + stated("ECS_VoltFreq", "AC10"), "value-not-single", "Set"),
        (stated("ERS_ContactForce", "70,80"), "value-may-be-list", "70.80"),
        ("<Remark/>", "element-unexpected", "<Remark>"),
    ],
)
def test_a_faulty_parameter_gets_one_finding_that_says_what_to_do(entries, rule, hint):
    [group] = on_track(entries)
    assert (group.rule, group.count, group.occurrences[0].line) == (rule, 1, 8)
    assert hint in f"{group.message} {group.occurrences[0].detail}"


@pytest.mark.parametrize(
    ("right", "wrong", "rule", "hint"),
    [
        ("Liège", "LiÃ¨ge", "text-garbled", "Liège"),
        ('OPID Value="BEA"', 'OPID Value="BEA "', "identifier-padded", "spaces"),
        ('OPID Value="BEA"', 'OPID Value="123"', "point-id-format", "country code"),
        ("0088", "88", "manager-code-format", "0088"),
        ("2024-01-01", "soon", "validity-unreadable", "YYYY-MM-DD"),
        ("2024-01-01", "01/02/2024", "validity-ambiguous", "2024-02-01 or 2024-01-02"),
        ('<SOLNature Value="10"/>', "", "field-missing", "<SOLNature>"),
        ('<MemberStateCode Code="BE"/>', "", "member-state-invalid", "MemberStateCode"),
        ("50,6", "506", "value-format", "Latitude 506"),
    ],
)
def test_a_faulty_field_gets_one_finding_that_says_what_to_do(right, wrong, rule, hint):
    [group] = groups_of(CLEAN.replace(right, wrong).encode())
    assert (group.rule, group.count) == (rule, 1)
    assert hint in f"{group.message} {group.occurrences[0].detail}"
