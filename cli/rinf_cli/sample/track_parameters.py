"""The parameters that a running track takes from its line, subsystem by subsystem."""

from functools import cache

from rinf_cli.sample.equipment import ETCS_LEVEL_2, METRE_GAUGE, Equipment, Standards
from rinf_cli.sample.markup import Values, only_if, parameters, yes_or_no

TAG = "SOLTrackParameter"
HIGH_SPEED = 200


@cache
def line_parameters(equipment: Equipment, standards: Standards) -> str:
    contact_line = "contact line" if equipment.electrified else "not electrified"
    return "".join(
        (
            parameters(TAG, classification(equipment, standards)),
            parameters(TAG, _infrastructure(equipment, standards)),
            parameters(TAG, _contact_line(equipment, standards), set_name=contact_line),
            parameters(TAG, only_if(equipment.electrified, _current_collection(equipment, standards))),
            parameters(TAG, _etcs(equipment)),
            parameters(TAG, _radio(equipment, standards)),
            parameters(TAG, _train_detection(equipment), set_name="train detection"),
            parameters(TAG, _other_signalling(equipment, standards)),
        )
    )


def classification(equipment: Equipment, standards: Standards) -> Values:
    """Return the parameters that running tracks have both on sections of line and in operational points."""
    return {
        "IDE_ECVerification": None,
        "IDE_EIDemonstration": None,
        "IPP_TENClass": equipment.ten_class,
        "IPP_LineCat": equipment.line_categories,
        "IPP_FreightCorridor": standards.freight_corridor if equipment.main else None,
        "ILL_Gauging": equipment.gauging,
        "ILL_GaugeCheckLoc": None,
        "ILL_GaugeCheckDocRef": None,
        "ITP_NomGauge": equipment.track_gauge,
    }


def _infrastructure(equipment: Equipment, standards: Standards) -> Values:
    main = equipment.main
    return {
        "IPP_TENGISID": None,
        "IPP_NCLoadCap": None,
        **only_if(equipment.speed >= HIGH_SPEED, {"IPP_HSLMCompliant": "Y", "ITP_Ballast": "Y"}),
        "IPP_StructureCheckLoc": None,
        "IPP_StructureCheckDocRef": None,
        "IPP_TempRange": "10",  # T1
        "IPP_SevereClimateCon": "N",
        **only_if(main, {"ILL_ProfileNumSwapBodies": "100", "ILL_ProfileNumSemiTrailers": "100"}),  # C, P 80
        "ILL_SpecificInfo": None,
        "ITP_CantDeficiency": "+150" if main else "+100",
        "ITP_RailInclination": standards.rail_inclination,
        "ISC_TSISwitchCrossing": yes_or_no(equipment.track_gauge != METRE_GAUGE),
        "ISC_MinWheelDiaFixObtuseCrossings": 330,
        "ILR_MaxDeceleration": "2.5",
        "ILR_EddyCurrentBrakes": "30" if main else "50",  # Only in an emergency, or not allowed
        "ILR_MagneticBrakes": "10" if main else "40",  # Allowed, or only in an emergency
        "ILR_ECBDocRef": None,
        "ILR_MBDocRef": None,
        "IHS_FlangeLubeForbidden": "N",
        "IHS_HABDExist": "N",
        **dict.fromkeys(("IHS_TSIHABD", "IHS_HABDID", "IHS_HABDGen", "IHS_HABDLoc", "IHS_HABDDirection")),
        "IHS_RedLights": "N",
        "IHS_QuietRoute": yes_or_no(main),
        "RUL_LocalRulesOrRestrictions": "N",
        "RUL_LocalRulesOrRestrictionsDocRef": None,
    }


def _contact_line(equipment: Equipment, standards: Standards) -> Values:
    direct_current = standards.supply.startswith("DC")
    supply: Values = {
        "ECS_VoltFreq": standards.supply,
        "ECS_Umax2": None,
        "ECS_MaxTrainCurrent": (3000 if direct_current else 800) // (1 if equipment.main else 2),
        "ECS_MaxStandstillCurrent": 200 if direct_current else None,
        "ECS_RegenerativeBraking": yes_or_no(equipment.main or not direct_current),
        "ERS_PowerLimitOnBoard": yes_or_no(not equipment.main),
    }
    # An overhead contact line, or not electrified
    return {
        "ECS_SystemType": "10" if equipment.electrified else "40",
        **only_if(equipment.electrified, supply),
    }


def _current_collection(equipment: Equipment, standards: Standards) -> Values:
    return {
        "EDE_ECVerification": None,
        "EDE_EIDemonstration": None,
        "ECS_MaxWireHeight": "5.75" if equipment.main else "6.20",
        "ECS_MinWireHeight": "5.10" if equipment.main else "5.00",
        "EPA_TSIHeads": standards.pantograph_head,
        "EPA_OtherHeads": "90",  # None
        "EPA_NumRaisedSpeed": f"2 200 {equipment.speed:03}",
        "EPA_StripMaterial": "20",  # Plain carbon
        "EOS_Phase": "N",
        "EOS_InfoPhase": None,
        "EOS_System": "N",
        "EOS_InfoSystem": None,
        "EOS_DistSignToPhaseEnd": None,
        "ERS_ContactForce": "110" if standards.supply.startswith("DC") else "70",
        "ERS_AutoDropRequired": yes_or_no(equipment.speed > 160),
    }


def _etcs(equipment: Equipment) -> Values:
    level_2 = equipment.etcs_level == ETCS_LEVEL_2
    details: Values = {
        "CPE_Baseline": "50" if level_2 else "20",  # Baseline 3 release 2, or baseline 2
        "CPE_Infill": "N",
        "CPE_InfillLineSide": "10",  # None
        "CPE_NatApplication": "N",
        "CPE_RestrictionsConditions": "N",
        "CPE_IntegrityConfirmation": None,
        "CPE_SystemCompatibility": "20",  # ESC-EU-0
        "CPE_MVersion": "21" if level_2 else "10",  # 2.1 or 1.0
        "CTS_SwitchProtectControlWarn": "N",
        "CLD_ETCSSituation": "10",  # None
        "CLD_OtherProtectControlWarn": "100",  # None
    }
    return {
        "CDE_ECVerification": None,
        "CPE_Level": equipment.etcs_level or "10",  # 10 is no ETCS
        **only_if(equipment.etcs_level is not None, details),
    }


def _radio(equipment: Equipment, standards: Standards) -> Values:
    details: Values = {
        **only_if(equipment.etcs_level == ETCS_LEVEL_2, {"CRG_NumActiveMob": "30", "CRG_GPRSForETCS": "N"}),
        "CRG_OptionalFunctions": ("10", "50", "60"),  # Manual network selection, broadcast calls, texts
        "CRG_AdditionalnetworkInfo": None,
        "CRG_GPRSAreaOfImpl": None,
        "CRG_Needof555": "N",
        "CRG_RoamingAgreement": "10",  # GSM-R A, whose cards the example vehicles have
        "CRG_RoamingPublic": "N",
        "CRG_RoamingPublicDetails": None,
        "CRG_GSMRNoCoverage": "N",
        "CRG_RadioCompVoice": "20",  # RSC-EU-0
        "CRG_RadioCompData": "20",  # RSC-EU-0
    }
    return {
        "CRG_Version": "50" if equipment.gsm_r else "10",  # Baseline 1, or none
        **only_if(equipment.gsm_r, details),
        "CRS_Installed": None if equipment.gsm_r else standards.legacy_radio,
        "CTS_SwitchRadioSystem": None,
    }


def _train_detection(equipment: Equipment) -> Values:
    return {
        "CTD_DetectionSystem": "10" if equipment.main else "20",  # Track circuits, or wheel detectors
        "CTD_TCCheck": None,
        "CTD_TCCheckDocRef": None,
        "CTD_TCLimitation": None,
    }


def _other_signalling(equipment: Equipment, standards: Standards) -> Values:
    narrow = equipment.track_gauge == METRE_GAUGE
    return {
        "CPO_LegacyTrainProtection": "100" if narrow else standards.train_protection,  # 100 is none
        "CCD_TSITrainDetection": "Y",
        "CEI_TSIMagneticFields": None if equipment.main else "10",  # No limits; asked only of wheel detectors
        "CEI_TSITractionHarmonics": "10",  # No limits
        "CBP_MaxBrakeDist": max(400, equipment.speed**2 // 2000 * 100),
        "CBP_AddInfoAvailable": "N",
        "CBP_BrakePerfDocRef": None,
    }
