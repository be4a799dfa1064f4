"""Each of the 45 rows: what the track says, how the vehicle differs from FULL, and the outcome."""

import pytest

from rinf_compatibility import check_inputs_of, track_profile, verdict_of
from rinf_compatibility.rows import ROWS
from rinf_contracts.network import Kind
from rinf_contracts.vehicles import Train
from tests.harness.builders.compatibility import FULL, part, row, section, station

YES, BUT, NO, OPEN, MOOT = "compatible", "restricted", "incompatible", "unknown", "not_applicable"
DC = "ECS_SystemType=10; ECS_VoltFreq=DC 3kV; "
AC = "ECS_SystemType=10; ECS_VoltFreq=AC10; "
TWO = "ECS_SystemType@a=10; ECS_VoltFreq@a=DC 3kV; ECS_SystemType@b=10; ECS_VoltFreq@b=DC 1.5kV; "
BARE = "ECS_SystemType=Not electrified; "
ETCS = "CPE_Level=2; CPO_LegacyTrainProtection=n/a; "
GSMR = "CRG_Version=Baseline 1; CRS_Installed=n/a; "


def tunnel(said):
    return section(part("", part(said, kind=Kind.SECTION_TUNNEL)))


def siding(said):
    return station(part(said, kind=Kind.SIDING))


def platform(said):
    return station(part("", part(said, kind=Kind.PLATFORM), kind=Kind.POINT_TRACK))


def break_of_gauge(said):
    return [section("ITP_NomGauge=1435"), station(said=said, n=1), section("ITP_NomGauge=1668", 1)]


VARIABLE = {"track_gauges": [1435, 1668], "gauge_changeover_facilities": ["Talgo"]}
CASES = {
    1: [("IPP_LoadCap=D4 160", YES), ("IPP_LoadCap=C4 160", NO), ("IPP_LoadCap=C4 160; IPP_LoadCap=D2 80", BUT),
        ("IPP_LoadCap=D2 80; IPP_MaxSpeed=80", YES), ("IPP_LoadCap=D2 160", NO, {"line_category": "C4"}),
        ("IPP_LoadCap=D2 160", NO, {"mass_t": 140}), ("IPP_LoadCap=D4 160", OPEN, {"mass_t": None}),
        ("IPP_LoadCap=D4 000", OPEN), ("IPP_LoadCap=RA5 100", OPEN),
        ("IPP_LoadCap=D4 160; IPP_StructureCheckLoc=3", OPEN),
        ("IPP_LoadCap=A 60; RCC_vehicleTypesCompatibleTrafficLoad=99-001-0001-0-001", YES)],
    2: [("ILL_Gauging=GC", YES), ("ILL_Gauging=GA", NO), ("ILL_Gauging=G2", OPEN), ("ILL_InteropGauge=GC", YES),
        ("ILL_MultiNatGauge=GB1; ILL_InteropGauge=GA", YES), ("ILL_Gauging=GC; ILL_Gauging=GI2", OPEN),
        ("ILL_Gauging=GC; ILL_Gauging=GI2", YES, {"gauges": ["G1", "GI2"]}), ("ILL_Gauging=GB2", OPEN),
        ("ILL_Gauging=GC; ILL_GaugeCheckLoc=12.5", OPEN)],
    3: [("ILL_ProfileNumSwapBodies=C 45", YES), ("ILL_ProfileNumSwapBodies=C 32", NO),
        ("ILL_ProfileNumSwapBodies=C 400", OPEN), ("", MOOT, {"load_units": []})],
    4: [(siding("ILL_MinRadVertCurve=250+300"), YES), (siding("ILL_MinRadVertCurve=300+250"), BUT),
        (siding(""), OPEN)],
    5: [("CTD_DetectionSystem=track circuit", YES), ("CTD_DetectionSystem=10; CTD_DetectionSystem=20", NO),
        ("CTD_DetectionSystem=loop", MOOT), ("CTD_DetectionSystem=10; CTD_TCCheck=20", OPEN)],
    6: [("IHS_FlangeLubeForbidden=N", YES), ("IHS_FlangeLubeForbidden=Y", BUT),
        ("IHS_FlangeLubeForbidden=Y", NO, {"flange_lubrication": "always_on"})],
    7: [("CTD_DetectionSystem=10", OPEN), ("CTD_DetectionSystem=loop", MOOT)],
    8: [("IHS_HABDExist=N", MOOT, {"axle_bearing_monitoring": "non_tsi"}), ("IHS_HABDExist=Y; IHS_TSIHABD=Y", YES),
        ("IHS_HABDExist=Y; IHS_TSIHABD=N", OPEN)],
    9: [("ITP_CantDeficiency=150; ITP_RailInclination=1/40", YES),
        ("ITP_CantDeficiency=165; ITP_RailInclination=1/40", BUT),
        ("ITP_CantDeficiency=100; ITP_RailInclination=1/20", BUT)],
    10: [("ITP_NomGauge=1435", YES), ("ITP_NomGauge=1668", NO), ("ITP_NomGauge=1668; ITP_NomGauge=1435", YES),
         ("ITP_NomGauge=1520; ITP_NomGauge=1524", NO, VARIABLE), ("ITP_NomGauge=NYA", OPEN),
         ("ITP_NomGauge=n/a", OPEN), ("ITP_NomGauge=unknown", OPEN),
         ("ITP_NomGauge=other", OPEN, {"track_gauges": ["other"]})],
    11: [("ISC_MinWheelDiaFixObtuseCrossings=330", YES), ("ISC_MinWheelDiaFixObtuseCrossings=900", NO)],
    12: [(break_of_gauge("OPTypeGaugeChangeover=TALGO"), YES, VARIABLE),
         (break_of_gauge("OPTypeGaugeChangeover=CAF"), NO, VARIABLE), (break_of_gauge(""), OPEN, VARIABLE),
         (station(said="OPTypeGaugeChangeover=CAF"), MOOT, VARIABLE)],
    13: [("ILL_MinRadHorzCurve=150", YES), ("ILL_MinRadHorzCurve=149", NO), ("ILL_MinRadHorzCurve=0", OPEN),
         (siding("ILL_MinRadHorzCurve=90"), BUT)],
    14: [("CBP_MaxBrakeDist=1000; ILR_MaxDeceleration=2.5", YES),
         ("CBP_MaxBrakeDist=700; ILR_MaxDeceleration=2.5", BUT), ("ILR_MaxDeceleration=1.2", NO)],
    15: [("ILL_GradProfile=+3.0(+1.0),-21.0(+2.0)", YES), ("ILL_GradProfile=+3.0(+1.0),-25.0(+2.0)", BUT)],
    16: [("ILL_GradProfile=+30.0(+1.0)", YES), ("ILL_GradProfile=-35.0(+1.0)", BUT),
         (siding("ILL_Gradient=2.5"), YES)],
    17: [("ILR_MagneticBrakes=allowed", YES), ("ILR_MagneticBrakes=40", BUT),
         ("ILR_MagneticBrakes=not allowed", BUT), ("ILR_MagneticBrakes=50", NO, {"magnetic_brake": "always_on"}),
         ("", MOOT, {"magnetic_brake": "not_fitted"})],
    18: [("ILR_EddyCurrentBrakes=10", YES), ("ILR_EddyCurrentBrakes=50", BUT),
         ("ILR_EddyCurrentBrakes=50", NO, {"eddy_current_brake": "always_on"})],
    19: [("IPP_TempRange=10", YES), ("IPP_TempRange=20", BUT),
         ("IPP_TempRange=20", YES, {"temperature_ranges": ["Tx"]})],
    20: [("IPP_SevereClimateCon=N", YES), ("IPP_SevereClimateCon=Y", BUT),
         ("IPP_SevereClimateCon=Y", YES, {"severe_climate": True})],
    21: [(DC, YES), (TWO, YES), (BARE, NO), (BARE, YES, {"own_power": True}), ("ECS_SystemType=NYA", OPEN),
         ("ECS_SystemType=10; ECS_VoltFreq=NYA", OPEN), ("ECS_SystemType=10; ECS_VoltFreq=AC20", NO),
         (BARE + "ECS_VoltFreq=NYA", NO), (BARE, MOOT, {"hauled": True}), (AC + "ECS_Umax2=30000", NO),
         (DC + "ECS_Umax2=3900", YES, {"umax2_v": None}),
         (BARE, MOOT, {"own_power": True, "energy_supply_systems": None}),
         ("ECS_SystemType@a=10; ECS_VoltFreq@a=AC20; ECS_SystemType@b=20; ECS_VoltFreq@b=DC30", NO,
          {"contact_line_systems": [10]})],
    22: [(DC + "ECS_RegenerativeBraking=Y", YES), (DC + "ECS_RegenerativeBraking=N", BUT),
         (BARE, MOOT, {"own_power": True}),
         (DC + "ECS_RegenerativeBraking=50", NO, {"regenerative_brake": "always_on"})],
    23: [(DC + "ERS_PowerLimitOnBoard=N", YES), (DC + "ERS_PowerLimitOnBoard=Y", NO),
         (DC + "ERS_PowerLimitOnBoard=Y", BUT, {"own_power": True})],
    24: [(DC + "ECS_MaxStandstillCurrent=200", YES), (DC + "ECS_MaxStandstillCurrent=150", NO), (AC, MOOT),
         (TWO + "ECS_MaxStandstillCurrent@a=200; ECS_MaxStandstillCurrent@b=100", YES),
         (siding("ECS_MaxStandstillCurrent=100"), BUT)],
    25: [(DC + "ECS_MinWireHeight=5; ECS_MaxWireHeight=6.5", YES), (DC + "ECS_MinWireHeight=4.6", NO),
         (DC + "ECS_MinWireHeight=5; ECS_MaxWireHeight=6.8", NO)],
    26: [(DC + "EPA_TSIHeads=10", YES), (DC + "EPA_TSIHeads=20; EPA_OtherHeads=70", NO),
         (DC + "EPA_OtherHeads=70", YES, {"by_supply": {"DC 3kV": {"pantograph_heads": ["1450 mm"]}}}),
         (AC + "EPA_OtherHeads=70", NO, {"by_supply": {"DC 3kV": {"pantograph_heads": ["1450 mm"]}}})],
    27: [(DC + "EPA_StripMaterial=20", YES), (DC + "EPA_StripMaterial=copper", NO),
         (DC + "EPA_StripMaterial=50 35", OPEN, {"contact_strip_materials": ["carbon with additive material"]}),
         (DC + "EPA_StripMaterial=50 35", NO, {"contact_strip_materials": [50], "contact_strip_metal_percent": 40})],
    28: [(DC + "ERS_ContactForce=120N", YES), (DC + "ERS_ContactForce=70", BUT),
         (DC + "ERS_ContactForce=100,120", OPEN), (DC + "ERS_ContactForce=80-120", YES),
         (DC + "ERS_ContactForce=100-120", BUT)],
    29: [(DC + "EPA_NumRaisedSpeed=2 008 160", YES), (DC + "EPA_NumRaisedSpeed=2 008 090", BUT),
         (DC + "EPA_NumRaisedSpeed=2 200 160", BUT), (DC + "EPA_NumRaisedSpeed=1 000 160", BUT),
         (DC + "EPA_NumRaisedSpeed=2 008 000", OPEN)],
    30: [(DC + "ERS_AutoDropRequired=N", YES), (DC + "ERS_AutoDropRequired=Y", NO)],
    31: [(AC + "EOS_DistSignToPhaseEnd=20", YES), (AC + "EOS_DistSignToPhaseEnd=10", NO), (AC, MOOT),
         (section(AC + "EOS_Phase=Y", country="FR"), OPEN)],
    32: [(tunnel("ITU_FireCatReq=A"), YES), (tunnel("ITU_FireCatReq=B"), NO),
         (tunnel("ITU_FireCatReq=A"), YES, {"fire_category": "B"}), (tunnel("ITU_Length=5000"), OPEN),
         (tunnel("ITU_FireCatReq=B"), MOOT, {"hauled": True, "carries_passengers": False, "fire_category": "none"}),
         (tunnel("ITU_FireCatReq=B"), NO, {"hauled": True, "carries_passengers": True, "fire_category": "none"}),
         (tunnel("ITU_FireCatReq=A"), BUT, {"carries_passengers": False, "fire_category": "none"}),
         (tunnel("ITU_Length=90"), MOOT), ("", MOOT)],
    33: [(platform("IPL_Length=20"), YES), (platform("IPL_Length=19"), BUT),
         (siding("IPP_Length=10"), BUT, {"carries_passengers": False, "platform_heights": []})],
    34: [(platform("IPL_Height=550"), YES), (platform("IPL_Height=760"), BUT), (platform(""), OPEN)],
    35: [(ETCS + "CPE_SystemCompatibility=30", YES), (ETCS + "CPE_SystemCompatibility=40", NO),
         (ETCS + "CPE_SystemCompatibility=ESC-EU-0", YES), (ETCS + "CPE_SystemCompatibility=Not Defined", OPEN),
         (ETCS, NO, {"etcs_levels": []}), (ETCS, NO, {"etcs_levels": [1]}),
         ("CPE_Level=2; CPO_LegacyTrainProtection=LS", MOOT, {"etcs_levels": []}),
         ("CPE_Level=2", OPEN, {"etcs_levels": []})],
    36: [(ETCS + "CPE_IntegrityConfirmation=N", YES), (ETCS + "CPE_IntegrityConfirmation=Y", NO)],
    37: [(ETCS + "CPE_MVersion=2.0", YES), (ETCS + "CPE_MVersion=2.1", NO), ("CPE_Level=n/a", MOOT)],
    38: [(ETCS + "CPE_SafeConsistLength=02", YES), (ETCS + "CPE_SafeConsistLength=04", NO)],
    39: [(GSMR + "CRG_RadioCompVoice=30", YES), (GSMR + "CRG_RadioCompVoice=40", NO), (GSMR, NO, {"gsmr": False}),
         ("CRG_Version=none", MOOT)],
    40: [(ETCS + "CRG_RadioCompData=30", YES), (ETCS + "CRG_RadioCompData=40", NO), ("CPE_Level=1", MOOT)],
    41: [(GSMR + "CRG_RoamingAgreement=10", YES), (GSMR + "CRG_RoamingAgreement=30", BUT),
         (GSMR, YES, {"voice_sim_networks": ["GSM-R CZ"]})],
    42: [(ETCS + "CRG_RoamingAgreement=10", YES), (ETCS + "CRG_RoamingAgreement=30", BUT)],
    43: [(GSMR + "CRG_Needof555=N", YES), (GSMR + "CRG_Needof555=Y", BUT)],
    44: [("CPO_LegacyTrainProtection=LS", YES), ("CPE_Level=n/a; CPO_LegacyTrainProtection=SHP", NO),
         ("CPO_LegacyTrainProtection=SHP", OPEN),
         ("CPE_Level=2; CPE_SystemCompatibility=30; CPE_IntegrityConfirmation=N; CPE_MVersion=20; "
          "CPE_SafeConsistLength=00; CPO_LegacyTrainProtection=SHP", MOOT)],
    45: [("CRS_Installed=SRO", YES), ("CRG_Version=none; CRS_Installed=BOSCH", NO),
         ("CRG_Version=50; CRG_RadioCompVoice=20; CRS_Installed=BOSCH", MOOT)],
}  # fmt: skip
FLAT = [
    (number, place, outcome, FULL | dict(*more))
    for number, cases in CASES.items()
    for place, outcome, *more in cases
]


def route(place):
    return [section(place)] if isinstance(place, str) else place if isinstance(place, list) else [place]


def test_every_row_has_cases():
    assert list(CASES) == [each.number for each in ROWS] == list(range(1, 46))


@pytest.mark.parametrize(
    ("number", "place", "outcome", "vehicle"), FLAT, ids=[f"{case[0]}-{case[2]}" for case in FLAT]
)
def test_a_row_gives_the_outcome_of_its_rule(number, place, outcome, vehicle):
    assert row(number, vehicle, *route(place)).outcome == outcome


def test_the_router_is_barred_by_each_conflict_on_a_track_from_the_fields_of_that_row():
    conflicts = [
        (place, vehicle) for _, place, outcome, vehicle in FLAT if outcome == NO and isinstance(place, str)
    ]
    verdicts = {
        verdict_of(Train.model_validate(vehicle), track_profile(check_inputs_of(part(place))))
        for place, vehicle in conflicts
    }
    assert verdicts == {NO}


@pytest.mark.parametrize("number", CASES)
def test_missing_data_is_never_a_pass(number):
    assert row(number, FULL, section(""), station()).outcome in (OPEN, MOOT)
    for place, outcome, *_ in CASES[number]:
        if outcome in (NO, BUT):
            assert row(number, {}, *route(place)).outcome in (OPEN, MOOT)
