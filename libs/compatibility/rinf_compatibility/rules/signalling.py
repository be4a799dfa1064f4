"""Rules on train protection and radio. For each, the European system and a class B one are alternatives."""

from collections.abc import Callable
from functools import partial

from rinf_compatibility.results import CheckOutcome
from rinf_compatibility.rows import LIMITS
from rinf_compatibility.rules.case import (
    COMPATIBLE,
    CheckCase,
    Rule,
    RuleResult,
    all_of,
    incompatible,
    not_applicable,
    restricted,
    unknown,
    where_required,
)

_LEVELS = frozenset({"1", "2", "3"})
_CLASS_B = "CPO_LegacyTrainProtection"
_SCMT, _SCMT_WITH_RSC = frozenset({"SCMT", "RSDD/SCMT"}), "SCMT + RSC"
"""The list has SCMT under its present name and its former one, and with the repetition of coded track circuits."""
SCMT_NAMES = _SCMT | {_SCMT_WITH_RSC}


def _with_alternative(
    rule: Rule, alternative: Rule, name: str, is_fitted: Callable[[CheckCase], bool] = lambda _: False
) -> Rule:
    """Wrap a rule so that it does not count against a vehicle that can use the alternative system.

    Where both sides are fitted with it, what is open of it is open in its own rows, and not here again.
    """

    def either(case: CheckCase) -> RuleResult:
        result = case.apply(rule)
        if result.outcome.severity <= CheckOutcome.COMPATIBLE.severity:
            return result
        other = case.apply(alternative)
        if other.outcome is CheckOutcome.COMPATIBLE:
            return not_applicable(f"The train uses {name} here.")
        if other.outcome is CheckOutcome.UNKNOWN and is_fitted(case):
            return not_applicable(f"The train relies on {name} here, whose own checks are still open.")
        if other.outcome is CheckOutcome.UNKNOWN and result.outcome is CheckOutcome.INCOMPATIBLE:
            return unknown(f"{result.reason} It may be able to use {name}: {other.reason}", *other.gaps)
        return result

    return either


def _skip_if(absent: Callable[[CheckCase], RuleResult | None], rule: Rule) -> Rule:
    return lambda case: absent(case) or rule(case)


def _authorised(case: CheckCase, name: str, field: str, no_checks: str) -> RuleResult:
    if no_checks in case.on_track(name):
        return COMPATIBLE
    conflict = incompatible("The authorisation has none of the track's types.")
    return case.match_any(case.on_vehicle(field), conflict, name)


def _no_etcs_on_track(case: CheckCase) -> RuleResult | None:
    return (
        None if _LEVELS.intersection(case.on_track("CPE_Level")) else not_applicable("The track has no ETCS.")
    )


def _no_etcs(case: CheckCase) -> RuleResult | None:
    if case.vehicle.etcs_levels is not None and not _LEVELS.intersection(case.vehicle.etcs_levels):
        return not_applicable("The vehicle has no ETCS.")
    return _no_etcs_on_track(case)


def _no_etcs_radio(case: CheckCase) -> RuleResult | None:
    if "1" in case.track.values("CPE_Level"):
        return not_applicable("Level 1 needs no data radio.")
    return _no_etcs(case)


def _level(case: CheckCase) -> RuleResult:
    # On-board equipment of one level also runs on the levels below it.
    highest = max(_LEVELS.intersection(case.on_vehicle("etcs_levels")), default="")
    if highest >= min(_LEVELS.intersection(case.on_track("CPE_Level"))):
        return COMPATIBLE
    return incompatible("The vehicle lacks the track's ETCS level.")


def _system_compatibility(case: CheckCase) -> RuleResult:
    return _authorised(case, "CPE_SystemCompatibility", "etcs_compatibilities", "ESC-EU-0")


def _version(case: CheckCase) -> RuleResult:
    case.on_track("CPE_MVersion")
    conflict = incompatible("The vehicle does not run under the track's system version.")
    return case.match_any(case.on_vehicle("etcs_versions"), conflict, "CPE_MVersion")


def _consist_length(case: CheckCase) -> RuleResult:
    levels = [label.removeprefix("Y+") for label in case.on_track("CPE_SafeConsistLength")]
    required = max((int(level) for level in levels if level.isdecimal()), default=0)
    if not required or case.on_vehicle("safe_consist_length_sil") >= required:
        return COMPATIBLE
    return incompatible("The consist length is not given at the required safety level.")


def _systems_on_board(case: CheckCase, field: str) -> set[str]:
    own = set(case.on_vehicle(field))
    return own | _SCMT if own & SCMT_NAMES else own


def _class_b(case: CheckCase, name: str, field: str) -> RuleResult:
    if not set(case.on_track(name)) - {"none", "no", False}:
        return not_applicable("The track has no class B system.")
    own = _systems_on_board(case, field)
    if own & _SCMT and _SCMT_WITH_RSC in case.on_track(name):
        return case.match_any(
            own, unknown("The track has SCMT + RSC. Check that the vehicle has RSC too."), name
        )
    return case.match_any(own, incompatible("The vehicle has none of the track's systems."), name)


def _class_b_protection(case: CheckCase) -> RuleResult:
    if not case.track.values(_CLASS_B) and case.track.values("CPO_Installed") == [False]:
        return not_applicable("The track has no class B system.")
    result = _class_b(case, _CLASS_B, "class_b_protection")
    several = result is COMPATIBLE and any(case.track.values("CPO_MultipleRequired"))
    if several and not set(case.on_track(_CLASS_B)) <= _systems_on_board(case, "class_b_protection"):
        return unknown("Several systems are needed at once. Ask the infrastructure manager which.")
    return result


def _class_b_radio(case: CheckCase) -> RuleResult:
    return _class_b(case, "CRS_Installed", "class_b_radio")


def _no_gsmr_on_track(case: CheckCase) -> RuleResult | None:
    return (
        not_applicable("The track has no GSM-R.") if set(case.on_track("CRG_Version")) == {"none"} else None
    )


def _no_gsmr(case: CheckCase) -> RuleResult | None:
    return (
        not_applicable("The vehicle has no GSM-R.") if case.vehicle.gsmr is False else _no_gsmr_on_track(case)
    )


_voice_compatibility = all_of(
    lambda case: _authorised(case, "CRG_RadioCompVoice", "radio_voice_compatibilities", "RSC-EU-0")
)


def _voice(case: CheckCase) -> RuleResult:
    is_implied = case.vehicle.gsmr is None and case.vehicle.radio_voice_compatibilities
    if not is_implied and not case.on_vehicle("gsmr"):
        return incompatible("The vehicle has no GSM-R.")
    result = _voice_compatibility(case)
    return COMPATIBLE if result.outcome is CheckOutcome.NOT_APPLICABLE else result


def _data(case: CheckCase) -> RuleResult:
    return _authorised(case, "CRG_RadioCompData", "radio_data_compatibilities", "RSC-EU-0")


def _roaming(field: str) -> Rule:
    def rule(case: CheckCase) -> RuleResult:
        country = case.track.country or ""
        home = f"GSM-R {LIMITS.radio_networks.get(country, country)} ("
        cards = case.on_vehicle(field)
        if not cards:
            return restricted("Fit a SIM card.")
        abroad = {network for network in cards if not network.startswith(home)}
        if abroad and not case.track.does_not_apply("CRG_RoamingAgreement"):
            abroad -= set(case.on_track("CRG_RoamingAgreement"))
        if abroad:
            return restricted(f"Fit a SIM card that has roaming: {', '.join(sorted(abroad))} has none.")
        return COMPATIBLE

    return rule


def _both_have_etcs(case: CheckCase) -> bool:
    return bool(_LEVELS.intersection(case.track.values("CPE_Level"))) and case.apply(_level) is COMPATIBLE


def _both_have_gsmr(case: CheckCase) -> bool:
    return bool(case.vehicle.gsmr and set(case.track.values("CRG_Version")) - {"none"})


_compatibility = _skip_if(_no_etcs_on_track, all_of(_level, _system_compatibility))
_integrity = _skip_if(
    _no_etcs,
    where_required(
        "CPE_IntegrityConfirmation",
        "train_integrity",
        incompatible("The train cannot confirm its integrity."),
    ),
)
_versions = _skip_if(_no_etcs, _version)
_safe_length = _skip_if(_no_etcs, _consist_length)
_gsmr = _skip_if(_no_gsmr_on_track, _voice)
_group_555 = where_required(
    "CRG_Needof555", "group_555", restricted("Agree a procedure in place of group 555 with the manager.")
)
_unless_class_b = partial(_with_alternative, alternative=_class_b_protection, name="class B protection")
_unless_class_b_radio = partial(_with_alternative, alternative=_class_b_radio, name="class B radio")

etcs_compatibility = _unless_class_b(_compatibility)
train_integrity = _unless_class_b(_integrity)
etcs_version = _unless_class_b(_versions)
safe_consist_length = _unless_class_b(_safe_length)
radio_data = _unless_class_b(_skip_if(_no_etcs_radio, _data))
sim_data = _unless_class_b(_skip_if(_no_etcs_radio, _roaming("data_sim_networks")))
class_b_protection = _with_alternative(
    _class_b_protection, all_of(_compatibility, _integrity, _versions, _safe_length), "ETCS", _both_have_etcs
)
radio_voice = _unless_class_b_radio(_gsmr)
sim_voice = _unless_class_b_radio(_skip_if(_no_gsmr, _roaming("voice_sim_networks")))
group_555 = _unless_class_b_radio(_skip_if(_no_gsmr, _group_555))
class_b_radio = _with_alternative(_class_b_radio, _gsmr, "GSM-R", _both_have_gsmr)
