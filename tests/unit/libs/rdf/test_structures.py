import pytest

from rinf_contracts.catalogue.model import CONCEPTS
from rinf_contracts.network import Entry, same_content
from rinf_rdf import Context, RdfGraph, elements_of, triples_of
from tests.harness.builders.one_track import in_3_0, in_3_1, read_section, read_track, words

LOOKS, SIDES = (f"{CONCEPTS}lineside-distance-indication-{name}" for name in ("appearance", "positioning"))
ALONG = "era:hasLrsCoordinate [ era:kmPost [ era:kilometer 12 ] ; era:offsetFromKilometricPost 345.0 ]"


def marks(appearances, side=None):
    said = [f"era:linesideDistanceIndicationAppearance <{LOOKS}/{each}>" for each in appearances]
    said += [f"era:linesideDistanceIndicationPositioning <{SIDES}/{side}>"] if side else []
    return f"era:linesideDistanceIndication [ era:linesideDistanceIndicationFrequency 1000 ; {' ; '.join(said)} ]"


@pytest.mark.parametrize(
    ("said", "meaning"),
    [
        (marks(["00"], "01"), "every 1000 m, Kilometer post, on the right"),
        (marks(["00", "01"], "02"), "every 1000 m, Kilometer post, appearance 01, on both sides"),
        (marks(["00"]), "every 1000 m, on the left"),
        (f"{marks(['00'])} ; era:gaugingProfile <{CONCEPTS}gaugings/10>", "every 1000 m, Kilometer post"),
    ],
)
def test_distance_marks_are_read_by_the_list_of_the_files_version(said, meaning):
    track = read_track(in_3_1(said))
    assert words(track, "1.1.1.0.0.3") == [meaning]
    assert [entry for entry in track.entries if entry.tag == "Triple"] == []


@pytest.mark.parametrize("concept", ["orientations/01", "track-running-directions/20"])
def test_a_signal_has_its_direction_and_the_kilometre_of_its_reference(concept):
    signal = f'a era:Signal ; era:signalId "S" ; era:signalOrientation <{CONCEPTS}{concept}>'
    (read,) = read_track(in_3_1(f"era:hasPart [ {signal} ; era:netReference [ {ALONG} ] ]")).parts
    assert words(read, "SIG_LocDir") == ["km 12.345, for the opposite direction"]


@pytest.mark.parametrize(
    "link",
    [
        ":track era:hasPart :rbc",
        ":rbc era:isPartOf :track",
        ":rbc era:netReference [ era:includes ( :other :stretch ) ]",
    ],
)
def test_a_track_has_the_radio_block_centre_that_covers_it(link):
    centre = ':rbc a era:RadioBlockCenter ; era:rbcID "0132 7116" ; era:rbcPhone "0049 1835 1001 2345" .'
    track = read_track(f"{in_3_1('era:netReference :stretch')} {centre} {link} .")
    assert words(track, "CPE_IDRBC") == ["RBC 01327116, phone 0049183510012345"]


def test_the_limits_of_a_detection_system_are_read_from_their_nodes():
    field = " ; ".join(
        f"era:maximumMagneticFieldDirection{axis} {limit}"
        for axis, limit in zip("XYZ", (93, 85, 98), strict=True)
    )
    impedance = f"""era:minVehicleImpedanceVoltages <{CONCEPTS}energy-supply-systems/DC30> ;
        era:minVehicleInputCapacitance 20.5 ; era:minVehicleInputImpedance 2.0"""
    system = f"era:tdsMaximumMagneticField [ {field} ] ; era:minVehicleImpedance [ {impedance} ]"
    track = read_track(in_3_1(f"era:trainDetectionSystem [ {system} ]"))
    assert words(track, "CCD_ACMagFieldMax") == ["X 93, Y 85, Z 98 dBµA/m"]
    assert words(track, "CCD_TCVehicleImpedance") == [
        "under DC 3kV: input capacitance 20.5 nF, input impedance 2 mH"
    ]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("1.1.1.0.0.3", "0500+Kilometer post+left"),
        ("1.1.1.0.0.3", "200 + 01,02"),
        ("1.1.1.0.0.3", "at each mast"),
        ("CPE_IDRBC", "81/12 +49 1835 100123"),
        ("CCD_ACMagFieldMax", "x=93, y=85, z=98"),
        ("CCD_TCVehicleImpedance", "DC 3kV; 20,5; 2"),
        ("CTD_TCLimitation", "y 3"),
    ],
)
def test_a_structured_value_comes_back_from_an_export_as_submitted(name, text):
    section = read_section(in_3_0("era:maximumPermittedSpeed 100"))
    section.parts[0].entries.append(Entry(name, "Y", text))
    lines = list(triples_of(section, Context("XT")))
    with_notes, without = RdfGraph(), RdfGraph()
    with_notes.add_all(lines)
    without.add_all(line for line in lines if "asSubmitted" not in line)
    assert same_content([next(elements_of(with_notes))], [section])
    assert words(next(elements_of(without)).parts[0], name) == words(section.parts[0], name)


def test_a_limitation_of_detection_is_read_from_its_concept_in_3_0():
    said = f"era:frenchTrainDetectionSystemLimitation <{CONCEPTS}train-detection/rinf/Y_2>"
    track = read_track(in_3_0(f"era:trainDetectionSystem [ {said} ]"))
    assert words(track, "CTD_TCLimitation") == ["yes (2: directional interlocking)"]


@pytest.mark.parametrize(("second", "complies"), [("true", ["yes"]), ("false", ["no"]), (None, [])])
def test_a_tracks_hot_axle_box_detectors_comply_only_if_each_says_so(second, complies):
    first = 'era:hotAxleBoxDetectorTSICompliant true ; era:hotAxleBoxDetectorIdentification "H1"'
    other = f"era:hotAxleBoxDetectorTSICompliant {second}" if second else "a era:HABD"
    track = read_track(in_3_1(f"era:tracksideHabd [ {first} ], [ {other} ]"))
    assert (words(track, "IHS_TSIHABD"), words(track, "IHS_HABDID")) == (complies, ["H1"])
