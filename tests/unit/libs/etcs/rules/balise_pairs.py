"""Identities, and clauses 3.11.5 and 3.17. About 200 m is 180 to 220, and about 300 to 500 m is 270 to 550."""

from tests.harness.builders.etcs_layouts import Plan
from tests.unit.libs.etcs.rules.layout_pairs import Pairs, branch_line, line, station_track, throat

pairs = Pairs()
STARTING = {"functions": ["start_of_mission"]}


@pairs.of("unique-id", keeps="b", breaks="a", says="already used in signals, at 100 m")
def two_ids(second):
    return line().signal(100, id="a").signal(200, id=second)


@pairs.of("unique-signal-name", keeps="B", breaks="A", says="'L1' is already")
def one_name_in_two_stations(station):
    plan = Plan().track("1", 900, station="A").signal(100, name="L1")
    return plan.track("2", 900, station=station).signal(100, name="L1")


@pairs.of("unique-nid-bg", keeps=514, breaks=513, says="NID_BG 7 is already")
def one_number_in_two_countries(nid_c):
    return line(nid_c=513).group(100, nid_bg=7).group(200, nid_bg=7, nid_c=nid_c)


@pairs.of("identity-in-range", keeps={"nid_bg": 16382}, breaks={"nid_bg": 16383}, says="NID_BG 16383 is no")
@pairs.of("identity-in-range", keeps={"nid_bg": 0}, breaks={"nid_bg": -1}, says="from 0 to 16382")
@pairs.of("identity-in-range", keeps={"nid_c": 1023}, breaks={"nid_c": 1024}, says="from 0 to 1023")
def identity_of_a_group(identity):
    return line().group(100, **identity)


@pairs.of("identity-in-range", keeps=(1023, 16382), breaks=(1024, 16382), says="NID_C 1024")
@pairs.of("identity-in-range", keeps=(0, 0), breaks=(0, 16383), says="NID_RBC 16383")
def identity_of_an_rbc(identity):
    return line(nid_c=identity[0]).add("rbcs", nid_rbc=identity[1])


@pairs.of("unique-group-place", keeps=101, breaks=100, says="place of balise_groups-1")
def second_group_beside_one_at_100(at_m):
    return line().group(100).group(at_m)


@pairs.of("unique-nid-rbc", keeps=2, breaks=1, says="NID_RBC 1 is already")
def two_rbc_numbers(number):
    return line().add("rbcs", nid_rbc=1).add("rbcs", nid_rbc=number)


@pairs.of("group-after-platform", keeps=570, breaks=571, says="30 m to 70 m beyond the end")
@pairs.of("group-after-platform", keeps=530, breaks=529, says="29 m")
def group_beyond_a_platform_that_ends_at_500(at_m):
    return station_track().along("platforms", 200, 500).group(at_m, balises=2)


@pairs.of("group-after-platform", keeps=2, breaks=1, says="two or more balises")
def group_that_tells_the_direction(balises):
    return station_track().along("platforms", 200, 500).group(550, balises=balises)


@pairs.of("group-after-platform", keeps=450, breaks=550, says="where trains start")
def trains_that_start_at_400(at_m):
    return station_track().along("platforms", 200, 500, forward_start_m=400).group(at_m, balises=2)


@pairs.of("group-after-platform", keeps=701, breaks=700, says="stands 200 m beyond")
def platform_end_before_a_signal_at_900(end_m):
    return station_track().along("platforms", 200, end_m)


@pairs.of("group-after-platform", keeps=(50, False), breaks=(51, False), says="Found: none")
@pairs.of("group-after-platform", keeps=(50, False), breaks=(50, True), says="Found: none")
def slow_throat_unless_passenger_trains_start(facts):
    plan = station_track().along("platforms", 200, 500)
    plan.data["stations"][0]["passenger_trains_start"] = facts[1]
    return plan.track("out", 2000).switch("out", 100, "T", "backward", branch_speed_kmh=facts[0])


@pairs.of("group-at-track-end", keeps=850, breaks=849, says="nearest lies 51 m before")
@pairs.of("group-at-track-end", keeps=150, breaks=151, says="first 50 m of its 800 m")
def group_at_either_end_of_a_station_track(at_m):
    return station_track().group(at_m)


@pairs.of("group-at-track-start", keeps=150, breaks=151, says="400 m long track")
def dead_end_without_a_signal(at_m):
    plan = Plan().track("T", 500, "station").signal(100, "exit", "backward")
    return plan.at("buffer_stops", 500).group(at_m)


@pairs.of("group-before-exit-signal", keeps=720, breaks=721, says="lies 179 m before")
@pairs.of("group-before-exit-signal", keeps=680, breaks=679, says="lies 221 m before")
def group_before_a_signal_at_900(at_m):
    return station_track().group(at_m)


@pairs.of("group-before-exit-signal", keeps=740 + 150, breaks=889, says="180 m to 220 m")
def track_long_enough_to_need_none(length_m):
    return station_track(length_m)


@pairs.of("group-before-exit-signal", keeps=400, breaks=300, says="approach from track side")
def two_approaches_that_merge_100_m_before_the_signal(at_m):
    plan = Plan().track("side", 500, "station").group(at_m).track("T", 2000, "station")
    return plan.switch("T", 800, "side", "backward").signal(900, "exit").group(700)


@pairs.of("group-before-platform-signal", keeps=1075, breaks=1074, says="74 m beyond platform")
def signal_beyond_a_platform_that_ends_at_1000(at_m):
    return line().along("platforms", 700, 1000).signal(at_m)


@pairs.of("group-before-platform-signal", keeps=250 + 100, breaks=349, says="180 m to 220 m")
def platform_long_enough_to_need_none(length_m):
    return line().along("platforms", 1000 - length_m, 1000).signal(1010)


@pairs.of("group-before-platform-signal", keeps="exit", breaks="block", says="There is none")
def signal_at_which_all_trains_start(kind):
    return line().along("platforms", 700, 1000).signal(1010, kind, all_trains_start=True)


@pairs.of("group-before-platform-signal", keeps=830, breaks=831, says="179 m")
def group_before_a_signal_at_1010(at_m):
    return line().along("platforms", 700, 1000).signal(1010).group(at_m)


@pairs.of("group-before-speed-drop", keeps=120, breaks=119, says="from 160 to 119")
def drop_of_40(speed_kmh):
    return line().speed(0, 160).speed(2000, speed_kmh)


@pairs.of("group-before-speed-drop", keeps=140, breaks=141, says="from 141 to 100")
def drop_for_one_band_only(speed_kmh):
    return line().speed(0, 120).speed(0, speed_kmh, "upper_n").speed(2000, 100)


@pairs.of("group-before-speed-drop", keeps=1450, breaks=1449, says="551 m")
@pairs.of("group-before-speed-drop", keeps=1730, breaks=1731, says="269 m")
def group_before_a_drop_across_a_kilometrage_jump(at_m):
    return line().speed(0, 160).jump(1900, 50.0).speed(2000, 100).group(at_m)


@pairs.of("group-before-level-crossing", keeps=2275, breaks=2274, says="269 m")
def groups_before_a_crossing_whose_edges_are_at_1995_and_2005(at_m):
    return line().at("level_crossings", 2000, width_m=10).group(1725).group(at_m)


@pairs.of("group-before-level-crossing", keeps=False, breaks=True, says="There is none")
def crossing_without_a_warning_system(protected):
    return line().at("level_crossings", 2000, protected=protected)


@pairs.of("group-before-level-crossing", keeps=2001, breaks=2000, says="There is none")
def crossing_before_the_area(border_m):
    plan = line().at("level_crossings", 2000).border(border_m, "entry")
    return plan.border(border_m, "exit", "backward")


@pairs.of("group-after-last-switch", keeps=1200, breaks=1201, says="in the 200 m between")
@pairs.of("group-after-last-switch", keeps=1000, breaks=999, says="in the 200 m between")
def group_between_switch_and_entry_signal(at_m):
    return throat().group(at_m)


@pairs.of("group-at-siding-entry", keeps=1099, breaks=1000, says="between other signals")
def siding_that_bypasses_a_signal(from_m):
    plan = Plan().track("yard", 500, "siding").track("T", 3000, "station").signal(1050, "exit")
    return plan.switch("T", from_m, "yard").switch("T", 1500, "yard", "backward")


@pairs.of("group-at-siding-entry", keeps="yard", breaks="T", says="turntable")
def siding_to_a_turntable(track):
    plan = (
        Plan().track("table", 30, "siding", turntable=True).track("yard", 500, "siding").join("yard", "table")
    )
    return plan.track("T", 3000).switch("T", 1000, "yard").group(60, track=track)


@pairs.of("group-at-platform", keeps=1001, breaks=1000, says="out of 700 m to 1000 m")
def group_by_a_platform(at_m):
    return line().along("platforms", 700, 1000).group(at_m)


@pairs.of("group-at-platform", keeps=1074, breaks=1075, says="no other requirement needs it")
def group_at_a_platform_that_a_close_signal_needs(signal_m):
    return line().along("platforms", 700, 1000).signal(signal_m).group(874)


@pairs.of("group-in-tunnel", keeps=699, breaks=700, says="in tunnel")
def group_by_a_tunnel(at_m):
    return line().along("tunnels", 700, 1000).group(at_m)


@pairs.of("group-in-tunnel", keeps="The tunnel is 5 km long", breaks=None, says="justification")
def group_that_has_to_be_in_a_tunnel(reason):
    return line().along("tunnels", 700, 5700).group(3000, justification=reason)


@pairs.of("group-after-return-point", keeps=1999, breaks=2001, says="1000 m ahead")
def trains_that_return_from_2000(at_m):
    plan = line().at("return_points", 2000, direction="backward").signal(1000, direction="backward")
    return plan.group(at_m, balises=2)


@pairs.of("manual-entry-group", keeps=950, breaks=949, says="within 50 m")
def group_at_the_entry_signal(at_m):
    return branch_line().group(at_m, **STARTING)


@pairs.of("manual-entry-backup", keeps=1200, breaks=1201, says="back this one up")
def backup_that_every_route_passes(at_m):
    return branch_line().group(1000, **STARTING).group(at_m, **STARTING)


@pairs.of("manual-entry-exit", keeps=950, breaks=949, says="forms the exit")
def exit_to_a_branch_line(at_m):
    return branch_line().group(1000, **STARTING).border(at_m, "exit", "backward")


@pairs.of("group-at-border", keeps=1050, breaks=1051, says="within 50 m")
def group_at_an_entry(at_m):
    return line().border(1000, "entry").group(at_m)


@pairs.of("group-for-close-approach", keeps=780, breaks=779, says="221 m")
def group_that_calibrates_the_odometer(at_m):
    return line().signal(1000, needs_close_approach=True).group(at_m)


@pairs.of("group-before-metal-mass", keeps=2100, breaks=2099, says="function big_metal_mass")
def steel_bridge_announced_from_both_sides(at_m):
    plan = line().along("bridges", 2000, 2100, big_metal_mass=True)
    return plan.group(1800, functions=["big_metal_mass"]).group(at_m, functions=["big_metal_mass"])


@pairs.of("priority-tables", keeps=["priority_table"], breaks=[], says="It has 1")
def station_near_the_state_border(functions):
    plan = Plan().add("stations", id="A", near_state_border=True).track("T", 900, "station", station="A")
    return plan.group(100, functions=["priority_table"]).group(800, functions=functions)


@pairs.of("directional-group", keeps="kilometrage_change", breaks="start_of_mission", says="justification")
def group_that_differs_by_direction(function):
    return line().group(100, balises=2, directional=True, functions=[function])


@pairs.of("group-size", keeps=1, breaks=2, says="should have one")
def plain_group_on_the_line(balises):
    return line().group(100, balises=balises)


@pairs.of("group-size", keeps=2, breaks=3, says="3 balises")
def group_on_a_station_track(balises):
    return station_track().group(500, balises=balises)


@pairs.of("duplicated-balises", keeps=True, breaks=False, says="must duplicate")
def two_balises(duplicated):
    return line().group(100, balises=2, duplicated=duplicated)


@pairs.of("kilometrage-both-ways", keeps="kilometrage_change", breaks="rbc_handover", says="packet 79")
def directional_group_with_kilometrage(function):
    return line().group(100, balises=2, directional=True, functions=["kilometrage", function])


@pairs.of("ice-protection", keeps=60, breaks=61, says="run at 61 km/h")
def unguarded_group_behind_a_switch(speed_kmh):
    plan = line().track("loop", 800, "station").switch("T", 100, "loop", branch_speed_kmh=speed_kmh)
    return plan.group(400, ice_protection=False)


@pairs.of("ice-protection", keeps=False, breaks=True, says="a main track")
def unguarded_group_in_a_slow_track(main):
    return Plan().track("T", 800, "station", speed_kmh=40, main=main).group(400, ice_protection=False)


@pairs.of("national-values", keeps=1050, breaks=1051, says="before or at an entry")
@pairs.of("national-values", keeps=10, breaks=1051, says="before or at an entry")
def national_values_by_an_entry_at_1000(at_m):
    return line().border(1000, "entry").group(at_m, functions=["national_values"])


@pairs.of("virtual-balise-cover", keeps="Agreed for stage 2", breaks=None, says="packet 6")
def covered_group(reason):
    return line().group(100, functions=["virtual_balise_cover"], justification=reason)
