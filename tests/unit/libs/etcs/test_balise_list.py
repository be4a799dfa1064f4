import io

import pytest
import xlsxwriter

from rinf_etcs.balise_list import merge_balise_list
from rinf_etcs.layout_file import UnusableFileError
from tests.harness.builders.etcs_layouts import Plan

CZECH = """Seznam balízových skupin

NID_BG;Název stanice, resp. mezistaničního úseku;Číslo koleje;km poloha BG;Způsob upevnění balíz;Návěstidlo;Poznámka
7;ŽST Žďár;1;10,400;šrouby;L1;nová
8;Ostrov – Žďár;1;12,700;šrouby;;
Celkem;;;;;;
"""
ENGLISH = (
    "NID_BG,Station,Track,km,Fastening,Signal\n7,Zdar,1,10.4,šrouby,L1\n8,Žďár-Ostrov,1,km 12+700,šrouby,-\n"
)
EXPECTED = [(7, "S1", 400, "šrouby", "L1"), (8, "L1", 1200, "šrouby", None)]


def line():
    """L1 runs over km 11 to 12, 12.5 to 13.5, and 13.3 to 14.3."""
    plan = Plan(nid_c=513).add("stations", id="Z", name="Žďár").add("sections", id="ZO", name="Žďár - Ostrov")
    plan.track("S1", 1000, "station", station="Z", number="1", start_km=10)
    return (
        plan.track("L1", 3000, after="S1", section="ZO", number="1", start_km=11)
        .jump(1000, 12.5)
        .jump(2000, 13.3)
    )


def groups(content, plan=None):
    layout = merge_balise_list((plan or line()).build(), content).layout
    return [(each.nid_bg, each.track, each.at_m, each.fastening, each.near) for each in layout.balise_groups]


def listed(*rows):
    return "\n".join(["NID_BG;station;track;km;NID_C;at_m", *rows]).encode()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1250"])
def test_a_czech_list_with_a_title_and_decimal_commas_is_placed_across_a_jump(encoding):
    assert groups(CZECH.encode(encoding)) == EXPECTED


def test_an_english_list_gives_the_same_groups():
    assert groups(ENGLISH.encode()) == EXPECTED


def test_a_workbook_may_repeat_the_groups_of_an_earlier_sheet():
    rows = [
        ["NID_BG", "Stanice", "Kolej", "Poloha [km]", "Upevnění", "Výhybka"],
        [7, "Žďár", 1, 10.4, "šrouby", "L1"],
    ]
    with xlsxwriter.Workbook(content := io.BytesIO(), {"in_memory": True}) as book:
        for sheet_rows in (rows, [*rows, [8, "ZO", 1, 12.7, "šrouby"]]):
            sheet = book.add_worksheet()
            for number, row in enumerate(sheet_rows, start=2):
                sheet.write_row(number, 1, row)
    assert groups(content.getvalue()) == EXPECTED


def test_a_listed_group_moves_and_keeps_its_other_facts_and_the_rest_stay():
    before = line().group(100, balises=2).group(200.3).group(300).build()
    merged = merge_balise_list(before, listed("1;;1;11,150", "2;;1;11,200", "9;;1;11,000"))
    assert (merged.changed, merged.unchanged, merged.added) == (
        ["balise_groups-1"],
        ["balise_groups-2"],
        ["BG9"],
    )
    assert [(each.at_m, each.balises) for each in merged.layout.balise_groups] == [
        (150, 2),
        (200.3, 1),
        (300, 1),
        (1000, 1),
    ]
    assert before.balise_groups[0].at_m == 100


def test_one_identity_at_two_places_gives_two_groups_for_the_check_to_report():
    assert [each[:3] for each in groups(listed("5;;1;10,1", "5;;1;10,2"))] == [(5, "S1", 100), (5, "S1", 200)]


def test_a_group_of_another_nid_c_is_another_group():
    assert [each[2] for each in groups(listed("1;;1;11,5;514"), line().group(100))] == [100, 500]


def test_a_repeated_kilometre_is_settled_by_metres_or_by_the_present_place():
    assert groups(listed("1;;1;13,4;;2100"))[0][2] == 2100
    assert groups(listed("1;;1;13,4"), line().group(1900))[0][2] == 1900


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("1;ZO;1;12,2", "Line 2: Track '1' has no place at km 12.200. It covers km 11.000 to 12.000"),
        ("1;ZO;1;13,4", "stands for 1900 m of track 'L1' and 2100 m of track 'L1'"),
        ("1;ZO;1;11,5;;900", "no place at km 11.500 and 900 m"),
        ("1;Brno;1;10,5", "no station or section 'Brno'. It has: Žďár, Žďár - Ostrov"),
        ("1;Žďár;4;10,5", "'Žďár' has no track '4'. It has: 1"),
        ("1;Žďár;1;", "The group has no km"),
        (";Žďár;1;10,5", "The group has no NID_BG"),
        ("about 5;Žďár;1;10,5", "a whole number from 0 to 16382"),
        ("513-5;Žďár;1;10,5;514", "another NID_C than 514"),
        ("1;Žďár;1;11,251", "no place at km 11.251"),
        ("1;Žďár;1;about 10", "is no number"),
        ("", "no balise groups"),
    ],
)
def test_a_row_that_cannot_be_placed_is_refused_with_its_cause(row, message):
    with pytest.raises(UnusableFileError) as caught:
        groups(listed(row))
    assert message in str(caught.value)


@pytest.mark.parametrize(
    "header",
    [
        "NID BG;Název ŽST / mezistaničního úseku;Č. dopravní koleje;Km poloha balízové skupiny;"
        "Typ upevnění;Hl. návěstidlo",
        "Identifikační číslo BG;Dopravna;Kolej č.;Staničení [km];Uchycení balíz;Označení hl. návěstidla, příp. výhybky",
        "Balise group ID;Station / inter-station section;Track No.;Location (km);"
        "Type of fixing;Related signal or points",
        "nid_bg;station_or_section;track_number;km_position;mounting_method;signal_or_switch",
        "BG;Location;Track;Position;Attachment;Designation",
        "NID_BG;Umístění;;;Způsob;Návěstidlo\n;stanice;kolej;km;upevnění;",
        "NID_BG;Stanice;Kolej;Poloha;Upevnění;Návěstidlo\n;;;[km];;\n1;2;3;4;5;6",
    ],
)
def test_headings_are_told_by_their_words_on_one_row_or_two(header):
    assert groups(f"{header}\n7;Žďár;1;10,400;šrouby;L1\nCelkem;;1;;;".encode()) == EXPECTED[:1]


def test_other_columns_are_passed_over_even_if_they_resemble_one():
    header = "Označení BG;NID_BG;Typ koleje;Kolej;Poloha;km poloha návěstidla;km poloha;Balise;Typ BG"
    assert groups(f"{header}\nZ-1;7;hlavní;1;vlevo;10,6;10,4;A;pevná".encode()) == [
        (7, "S1", 400, None, None)
    ]


@pytest.mark.parametrize(
    ("header", "message"),
    [("NID_BG;track;km;fastning", "Did you mean 'fastening'"), ("NID_BG;track;km;km poloha", "both mean km")],
)
def test_a_heading_that_leaves_a_column_in_doubt_is_refused(header, message):
    with pytest.raises(UnusableFileError, match=message):
        groups(f"{header}\n7;1;10,4;10,5".encode())


@pytest.mark.parametrize(
    "row",
    [
        "BG 8;t.ú. Žďár - Ostrov;1. TK;12,700",
        "513-8;mezistaniční úsek Ostrov/Žďár;1. traťová kolej;12,700",
        "513/00008;Section Žďár to Ostrov;Track No 1;12,700",
        "8;ZO;č. 1;12,700",
    ],
)
def test_identities_places_and_tracks_are_read_as_designers_write_them(row):
    assert groups(listed(row)) == [(8, "L1", 1200, None, None)]


def test_a_group_just_outside_a_station_may_be_listed_under_it():
    assert groups(listed("8;Žďár;1;11,250"))[0][1:3] == ("L1", 250)


def test_a_nid_bg_out_of_range_is_left_to_the_check():
    assert groups(listed("16383;Žďár;1;10,5"))[0][0] == 16383


def test_a_row_for_each_balise_gives_one_group_at_the_first():
    content = b"NID_BG;N_PIG;track;km\n7;1;1;10,403\n7;0;1;10,400\n8;0;1;10,500"
    merged = merge_balise_list(line().build(), content).layout.balise_groups
    assert [(each.nid_bg, each.at_m, each.balises) for each in merged] == [(7, 400, 2), (8, 500, 1)]


@pytest.mark.parametrize("encoding", ["cp1250", "iso8859-2", "cp852"])
def test_a_foreign_letter_in_a_note_does_not_hide_the_code_page(encoding):
    assert groups(CZECH.replace("–", "-").replace("nová", "Łukasz, 5°").encode(encoding)) == EXPECTED
