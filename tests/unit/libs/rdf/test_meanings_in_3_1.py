import pytest

from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.network import Entry, Kind, same_content
from rinf_rdf import Context, RdfGraph, elements_of
from rinf_rdf.to_3_1 import DatasetWriter
from rinf_rdf.writer import lines_of
from tests.harness.builders.one_track import in_3_0, read_section, words

CATALOGUE = load_catalogue()
RENUMBERED = ("CPE_SystemCompatibility", "CRG_RadioCompData", "CPO_LegacyTrainProtection", "CRS_Installed")


def exported_and_read(section):
    graph = RdfGraph()
    graph.add_all(lines_of(DatasetWriter(Context("XT")).nodes([section])))
    return next(each for each in list(elements_of(graph)) if each.kind is Kind.SECTION)


@pytest.fixture
def section():
    return read_section(in_3_0("era:maximumPermittedSpeed 100"))


@pytest.mark.parametrize("name", RENUMBERED)
def test_every_code_of_a_renumbered_list_comes_back_from_an_export_in_3_1(section, name):
    (parameter,) = CATALOGUE.find(name, Kind.SECTION_TRACK)
    section.parts[0].entries += [Entry(name, "Y", code.code) for code in CATALOGUE.codes(parameter).codes]
    assert same_content([exported_and_read(section)], [section])


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("CPE_SystemCompatibility", "280 or it-24"),
        ("1.1.1.0.0.3", "1000 + 00"),
        ("1.1.1.0.0.3", "0500+Kilometer post+left"),
        ("1.1.1.0.0.3", "200 + R"),
        ("1.1.1.0.0.3", "at each mast"),
        ("CPE_IDRBC", "81/12 + 0049183510012345"),
        ("CPE_NVBRAKEMOD", "Q_NVGUIPERM = 0"),
        ("CCD_ACMagFieldMax", "x=93, y=85, z=98"),
        ("CCD_TCVehicleImpedance", "DC 3kV; 20,5; 2"),
        ("CTD_TCLimitation", "y 3"),
    ],
)
def test_a_structured_value_comes_back_from_an_export_in_3_1(section, name, text):
    section.parts[0].entries.append(Entry(name, "Y", text))
    assert same_content([exported_and_read(section)], [section])


def test_a_signal_keeps_its_kilometre_and_direction_in_3_1(section):
    signal = read_section(in_3_0('era:hasPart [ a era:Signal ; era:signalId "S" ]')).parts[0].parts[0]
    signal.entries.append(Entry("SIG_LocDir", "Y", "12.345 + O"))
    section.parts[0].parts.append(signal)
    (read,) = exported_and_read(section).parts[0].parts
    assert words(read, "SIG_LocDir") == ["km 12.345, for the opposite direction"]
