"""Valid files of each format, between them using most of what the readers know."""

import io
import json
from datetime import date, datetime

import xlsxwriter

from rinf_contracts.catalogue import load_catalogue
from tests.fuzz.mutations import zipped
from tests.harness.builders.etcs_layouts import Plan
from tests.harness.builders.vocabulary_3_1 import BASE, FILE, PREFIXES, SPEED, sparql
from tests.harness.networks import dataset, parameter, point, railway_line, section, track

NETWORK = dataset(*railway_line("XTA", "XTB", "XTC"))

_SECTION = {"line": "1", "start": "XTA", "end": "XTB"}
_ON_TRACK = {"section": _SECTION, "track": "1"}
_TRACK = {
    "id": "2",
    "direction": "30",
    "valid_from": "2024-01-01",
    "geometry": "LINESTRING (14.0 50.0, 14.0 50.085)",
    "parameters": {"1.1.1.1.2.5": 120, "IHS_LevelCrossing": False, "ITP_NomGauge": "1435"},
    "not_applicable": ["IDE_EIDemonstration"],
    "signals": [{"name": "S1", "geometry": "POINT (14.0 50.01)"}],
}
_POINT = {
    "id": "XTD",
    "name": "Dale",
    "type": "station",
    "taf_tap_code": {"applicability": "N"},
    "position": {"latitude": 50.3, "longitude": 14.0},
    "railway_locations": [{"line": "1", "km": 30}],
    "tracks": [{"id": "1", "manager": "0099", "platforms": [{"id": "A", "manager": "0099"}]}],
}
_CHANGES = [
    {"op": "set", **_ON_TRACK, "parameter": "IPP_MaxSpeed", "value": 80, "old_value": 100},
    {
        "op": "set",
        "stretch": {**_SECTION, "end": "XTC"},
        "track": "*",
        "parameter": "1.1.1.1.2.5",
        "value": [90],
    },
    {"op": "add", **_ON_TRACK, "parameter": "ILL_Gauging", "value": "GA", "effective_from": "2030-01-01"},
    {"op": "set", **_ON_TRACK, "parameter": "ILL_GradProfile", "value": "+1.5(0.000),-2.0(1.500)"},
    {"op": "add", **_ON_TRACK, "parameter": "ECS_VoltFreq", "value": "DC 3kV", "set": "A"},
    {"op": "remove", **_ON_TRACK, "parameter": "maximumPermittedSpeed", "effective_until": "2031-01-01"},
    {"op": "not_applicable", **_ON_TRACK, "parameter": "IDE_EIDemonstration"},
    {"op": "set", "point": "XTA", "parameter": "OPName", "value": "Aldby"},
    {"op": "set_validity", **_ON_TRACK, "valid_from": "2020-01-01", "valid_until": None},
    {"op": "add", "section": _SECTION, "track": "2", "content": _TRACK},
    {"op": "add", "point": "XTD", "content": _POINT},
    {"op": "withdraw", "section": _SECTION},
]
_SHEET = [
    ["op", "point", "line", "start", "end", "track", "parameter", "value", "effective from", "base_version"],
    ["set", "", "1", "XTA", "XTB", "1", "IPP_MaxSpeed", "80", "31/01/2030", "1"],
    ["", "XTA", "", "", "", "", "OPName", "Přerov", "", ""],
    ["add", "", "1", "XTB", "XTC", "*", "ILL_Gauging", "GA", "1 Feb 30", ""],
    ["set", "", "1", "XTB", "XTC", "1", "IDE_EIDemonstration", "N/A", "", ""],
]
_PORTAL_SECTIONS = [
    [
        "National line ID",
        "Start Unique OP ID",
        "End Unique OP ID",
        "Track URI",
        "Length",
        "Load capability speed",
    ],
    ["1.0", "XTA", "XTB", "track:1_XTA_1_XTB", "10,5 km", "no data"],
    ["1E+00", "XTB", "XTC", "track:1_XTB_1_XTC", "9 km", ""],
]
_PORTAL_POINTS = [
    ["Unique OP ID", "Geographical location of Operational Point", "OPType", "Validity end date"],
    ["XTA", "50,1, 14,2", "small station", "3100-12-31"],
    ["XTB", "POINT(14 50)", "station", "66447"],
]
_BALISES = [
    [
        "NID_BG",
        "Název stanice",
        "Číslo koleje",
        "km poloha",
        "NID_C",
        "N_PIG",
        "at_m",
        "Signal",
        "duplicated",
    ],
    ["7", "ŽST Žďár", "1", "10,400", "513", "0", "400", "L1", "ano"],
    ["513-8", "Ostrov - Žďár", "kolej 1", "km 12+700", "", "", "", "-", "no"],
]
_CHARACTERISTICS = {
    "1.1": ["Unit 1"],
    "1.4": ["Freight wagons"],
    "1.5": ["Self-propelled passenger trainset"],
    "3.1.2.3": ["Not on line 7"],
    "4.1.2.1": ["160 km/h"],
    "4.1.3": ["1435/1668"],
    "4.2.1": ["G1; Gl2 (lower parts)"],
    "4.3.3": ["severe, except snow"],
    "4.4.1": ["Cat. B"],
    "4.5.1.1": ["C2", "D4"],
    "4.5.3.2": ["22.500 kg"],
    "4.6.4": ["0160.00", "0150.00"],
    "4.6.5": ["1:40"],
    "4.7.2.1.1": ["80 km/h on 21 ‰ over 46 km"],
    "4.7.4.2.1": ["true"],
    "4.8.1": ["70,5 m"],
    "4.9.2": ["on board, and trackside"],
    "4.10.1": ["AC 15kV-16.7Hz", "750 V third rail"],
    "4.10.5": ["4800 mm", "6500 mm"],
    "4.10.6": ["1950 type 1"],
    "4.12.3.1": ["550 to 760 mm"],
    "4.13.1.1": ["Level 2, set 2"],
    "4.13.1.5": ["PZB 90, LZB"],
    "4.13.1.11": ["2.1"],
}


def _json(document):
    return json.dumps(document, indent=1).encode()


def _csv(rows, separator):
    return "\r\n".join(separator.join(row) for row in rows).encode()


def _workbook(rows):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"default_date_format": "dd/mm/yyyy"}) as book:
        book.set_properties({"created": datetime.fromisoformat("2026-01-01")})
        sheet = book.add_worksheet()
        sheet.merge_range("A1:B2", "Title")
        sheet.write_row(0, 2, [date(2030, 1, 31), True, 1.5])
        for number, row in enumerate(rows, 2):
            sheet.write_row(number, 0, [int(cell) if cell.isdigit() else cell for cell in row])
    return file.getvalue()


def json_updates():
    terms = {"comment": "Works", "effective_from": "2030-01-01", "effective_until": "2030-06-30"}
    return [_json({"changes": [each]}) for each in _CHANGES] + [_json({"changes": _CHANGES[:4], **terms})]


def xml_updates():
    slower = section("XTA", "XTB", track("1", parameter("ILL_Gauging", "10"), speed=80, valid=["2030-01-01"]))
    return [
        dataset(point("XTA", "Aldby"), slower),
        slower.replace(">", ' Action="merge">', 1).encode(),
        b'<?xml version="1.0" encoding="windows-1250"?>\n<r:OperationalPoint xmlns:r="urn:r" Action="merge">'
        b'<r:UniqueOPID Value="XTA"/><r:OPName Value="New"/></r:OperationalPoint>',
    ]


_IRI = f"{BASE}/tracks/XT/1:XTA:XTB:1"
_OLD, _NEW = f"<{_IRI}> {SPEED} 100", f'<{_IRI}> era:maximumPermittedSpeed "80"^^xsd:double'


def rdf_updates():
    return [
        sparql(_OLD, f"GRAPH <x:g> {{ {_NEW} }} # Slower\n"),
        zipped({"remove.nt": f"{_OLD} .", "add.ttl": f"{PREFIXES}{_NEW} .", "readme.txt": "Slower."}),
        FILE,
        _json({"@context": {"era": "http://data.europa.eu/949/"}, "@id": _IRI, "era:maximumAltitude": 300}),
        b'<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:era="http://data.europa.eu/949/">\n'
        b'<rdf:Description rdf:about="%s">\n<era:maximumAltitude>300</era:maximumAltitude>\n'
        b"</rdf:Description></rdf:RDF>" % _IRI.encode(),
    ]


def patches():
    prefixes = 'PA "era" "http://data.europa.eu/949/" .\nPA xsd: <http://www.w3.org/2001/XMLSchema#> .\n'
    return [
        f"H id <uuid:1> .\n{prefixes}TX .\nD {_OLD} .\nA {_NEW} .\nTC .\nTX .\nD {_NEW} .\nTA .\n".encode(),
        f'# Higher\nA <{_IRI}> <http://data.europa.eu/949/maximumAltitude> "300" <x:g> .\n'.encode(),
        f'{prefixes}A <{_IRI}> era:etcsLevel <_:b> .\nA <_:b> era:etcsBaseline "3"@en .'.encode(),
    ]


def portal_sheets():
    return [_csv(_PORTAL_SECTIONS, ";"), _csv(_PORTAL_POINTS, ";")]


def sheets():
    return [_csv(_SHEET, ","), b"sep=;\r\nTitle\r\n" + _csv(_SHEET, ";"), _csv(_SHEET, "\t")]


def workbooks():
    return [_workbook(_SHEET)]


def datasets():
    sections = [{**_SECTION, "length_km": 10, "manager": "0099", "nature": "10", "tracks": [_TRACK]}]
    points = [{**_POINT, "id": each} for each in ("XTA", "XTB")]
    return [NETWORK, FILE, _json({"country": "XT", "operational_points": points, "sections": sections})]


def eratv_exports():
    def export(numbers):
        rows = (
            f"<Name>About</Name><Code>{number}</Code><Configurations><C><Name>1435mm / AC 15kV</Name>"
            + "".join(f"<Value>{value}</Value><Unit/>" for value in _CHARACTERISTICS[number])
            + "</C></Configurations>\n"
            for number in numbers
        )
        return f'<?xml version="1.0"?>\n<VehicleType><C>\n{"".join(rows)}</C></VehicleType>'.encode()

    return [export(_CHARACTERISTICS), export(list(_CHARACTERISTICS)[1::2])]


def small_layout():
    plan = Plan(nid_c=513).add("stations", id="Z", name="Žďár").add("sections", id="ZO", name="Žďár - Ostrov")
    plan.track("S1", 1000, "station", station="Z", number="1", start_km=10)
    return plan.track("L1", 3000, after="S1", section="ZO", number="1", start_km=11).jump(1000, 12.5).build()


def balise_lists():
    return [
        _csv(_BALISES, ";"),
        b"Seznam\n" + _csv(_BALISES, "\t"),
        _csv(_BALISES, ";").decode().encode("cp1250"),
    ]


def conditions():
    tails = (
        "= 160",
        ">=1,5",
        " in (GA, 'GB')",
        " not in [10]",
        " is missing",
        "!=Y",
        "=D4 120",
        "=+1.5(0.0)",
    )
    parameters = load_catalogue().parameters
    return [f"{each.number}{tail}".encode() for each in parameters for tail in tails]
