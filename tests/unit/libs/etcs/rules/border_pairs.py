"""Clauses 3.4 to 3.6 and 3.18. Unless a layout says otherwise: 160 km/h, braking in 1000 m, trains of 740 m."""

from tests.harness.builders.etcs_layouts import Plan
from tests.unit.libs.etcs.rules.layout_pairs import Pairs, branch_line, line, throat

pairs = Pairs()


def from_abroad():
    return line().at("state_borders", 1000, direction="backward")


def to_abroad():
    return line().at("state_borders", 5000, direction="forward")


def handover(at_m, back_m=None, **facts):
    """In a section from 1000 to 5000 m."""
    plan = (
        line().add("rbcs", id="A").add("rbcs", id="B").signal(1000, "entry", "backward").signal(5000, "entry")
    )
    plan.at("rbc_borders", at_m, direction="forward", from_rbc="A", to_rbc="B", **facts)
    return plan.at("rbc_borders", back_m, direction="backward", from_rbc="B", to_rbc="A") if back_m else plan


@pairs.of("branch-line-group", keeps=1200, breaks=1201, says="before station track loop")
def group_before_the_tracks_divide(at_m):
    return branch_line().group(at_m, functions=["priority_table"])


@pairs.of("entry-before-first-station", keeps=3010, breaks=3011, says="11 m beyond")
def entry_by_the_first_entry_signal(at_m):
    return from_abroad().signal(3000, "entry").border(at_m, "entry")


@pairs.of("entry-at-first-block-signal", keeps=1990, breaks=1989, says="11 m from")
def entry_by_the_first_block_signal(at_m):
    return from_abroad().signal(2000).signal(3000).border(at_m, "entry")


@pairs.of("exit-authority", keeps=2500, breaks=2499, says="must reach 2500 m")
def two_block_sections(reach_m):
    return line().border(1000, "exit", authority_beyond_m=reach_m).signal(1000).signal(2200).signal(3500)


@pairs.of("exit-authority", keeps=(120, True), breaks=(121, True), says="second block section")
@pairs.of("exit-authority", keeps=(120, True), breaks=(120, False), says="second block section")
def one_block_section_with_an_end_speed(facts):
    plan = line(speed_kmh=facts[0]).border(1000, "exit", authority_beyond_m=1200, gives_end_speed=facts[1])
    return plan.signal(2200).signal(3500)


@pairs.of("exit-authority", keeps=1.5 * 1000 + 100, breaks=1599, says="must reach 1600 m")
def no_automatic_block(reach_m):
    return line(block_system="none").border(1000, "exit", authority_beyond_m=reach_m)


@pairs.of("exit-authority", keeps=2001, breaks=2000, says="must reach 1600 m")
def block_section_longer_than_the_braking_distance(end_m):
    plan = line(block_system="block_posts").signal(end_m)
    return plan.border(1000, "exit", authority_beyond_m=1001, gives_end_speed=True)


@pairs.of("exit-gradients", keeps=2600, breaks=2599, says="given for 1599 m")
def gradients_beyond_the_exit(to_m):
    plan = line().border(1000, "exit", authority_beyond_m=1600)
    return plan.along("gradients", 0, 1500, per_mille=0).along("gradients", 1500, to_m, per_mille=2)


@pairs.of("exit-class-b-speed", keeps=140, breaks=141, says="CZ_V_STMLS, 140 km/h")
def speed_for_class_b(speed_kmh):
    return line(values={"CZ_V_STMLS": 140}).border(1000, "exit", class_b_speed_kmh=speed_kmh)


@pairs.of("exit-unfitted-speed", keeps=100, breaks=101, says="100 km/h")
def speed_for_level_0(speed_kmh):
    return line(unfitted_speed_kmh=100).border(1000, "exit", unfitted_speed_kmh=speed_kmh)


@pairs.of("exit-after-speed-rise", keeps=1740, breaks=1739, says="739 m beyond board")
def exit_beyond_a_rise_at_1000(at_m):
    return line().speed(0, 100).speed(1000, 160).border(at_m, "exit")


@pairs.of("exit-after-last-switch", keeps=1000 + 50 + 740, breaks=1789, says="739 m beyond the end")
def exit_beyond_a_facing_switch_that_ends_at_its_fouling_point(at_m):
    return line().track("side", 300).switch("T", 1000, "side").border(at_m, "exit", track="T")


@pairs.of("exit-after-last-switch", keeps=60, breaks=61, says="from 60 to 61 km/h")
def line_no_faster_than_the_switch(speed_kmh):
    plan = line().speed(0, speed_kmh).border(1100, "exit")
    return plan.track("side", 300).switch("T", 1000, "side", "backward")


@pairs.of("exit-notice-at-signal", keeps=756, breaks=755, says="take 756 m")
def seventeen_seconds_at_160_are_755_6_m(ahead_m):
    return line().signal(3000).border(3000, "exit", announced_m=ahead_m)


@pairs.of("exit-notice-at-signal", keeps=425, breaks=424, says="at 90 km/h")
def seventeen_seconds_at_90_are_425_m(ahead_m):
    return line().speed(0, 90).speed(3000, 160).signal(3000).border(3000, "exit", announced_m=ahead_m)


@pairs.of("exit-notice-before-signal", keeps=400 + 756, breaks=1155, says="take 1156 m")
def distant_signal_400_m_before_the_exit(ahead_m):
    return line(block_system="none").signal(2600, "distant").border(3000, "exit", announced_m=ahead_m)


@pairs.of("exit-notice-before-signal", keeps="block_posts", breaks="automatic_block", says="take 1156 m")
def last_signal_that_warns_of_no_other(system):
    return line(block_system=system).signal(2600).border(3000, "exit", announced_m=100)


@pairs.of("exit-after-last-crossing", keeps=4005, breaks=4004, says="1 m short")
def exit_by_a_crossing_that_ends_at_4005(at_m):
    return to_abroad().at("level_crossings", 4000, width_m=10).border(at_m, "exit")


@pairs.of("exit-at-last-block-signal", keeps=4010, breaks=4011, says="11 m from")
def exit_by_the_last_block_signal(at_m):
    return to_abroad().signal(3000).signal(4000).border(at_m, "exit")


@pairs.of("exit-at-last-block-signal", keeps=4001, breaks=3999, says="500 m from")
def crossing_that_forces_the_exit_past_the_signal(at_m):
    return to_abroad().signal(4000).at("level_crossings", at_m).border(4500, "exit")


@pairs.of("level-border-shown", keeps="forward", breaks="backward", says="marks an exit border")
def board_at_an_exit_for_forward_trains(direction):
    return line().border(1000, "exit").marker(1000, "level_exit", direction)


@pairs.of("rbc-border-shown", keeps="backward", breaks="forward", says="from B on track U to A on track T")
def two_areas_with_borders_a_section_apart(direction):
    plan = Plan().add("rbcs", id="A").add("rbcs", id="B").track("T", 2000, rbc="A")
    plan.at("rbc_borders", 100, direction="forward", from_rbc="A", to_rbc="B")
    plan.track("U", 2000, after="T", rbc="B")
    return plan.at("rbc_borders", 500, direction=direction, from_rbc="B", to_rbc="A")


@pairs.of("rbc-border-shown", keeps="B", breaks="A", says="from A to itself")
def border_from_a(to_rbc):
    plan = line().add("rbcs", id="A").add("rbcs", id="B")
    return plan.at("rbc_borders", 100, direction="forward", from_rbc="A", to_rbc=to_rbc)


@pairs.of("rbc-control-area", keeps=["West"], breaks=["West", "East"], says="West, East")
def control_areas(areas):
    return line().add("rbcs", control_areas=areas)


@pairs.of("rbc-border-both-ways", keeps=3010, breaks=3011, says="from B to A")
def borders_for_both_directions(back_m):
    return handover(3000, back_m)


@pairs.of("rbc-border-at-block-signals", keeps=3010, breaks=3011, says="11 m from")
def border_by_a_pair_of_signals(at_m):
    return handover(at_m).signal(3000).signal(3000, direction="backward")


@pairs.of("rbc-border-mid-section", keeps=2000, breaks=1999, says="at least 1000 m")
def border_a_quarter_into_the_section(at_m):
    return handover(at_m)


@pairs.of("rbc-border-short-section", keeps=1010, breaks=1011, says="11 m beyond")
@pairs.of("rbc-border-short-section", keeps=1000, breaks=5000, says="4000 m beyond")
def border_in_a_short_section(at_m):
    return handover(at_m, short_section=True)


def absolute_stop():
    return line().at("ends_of_authority", 1000, direction="forward", absolute_stop=True)


@pairs.of("stop-marker", keeps=990, breaks=989, says="within 10 m")
@pairs.of("stray-stop-marker", keeps=1010, breaks=1011, says="within 10 m")
def stop_marker_by_an_end_of_authority(at_m):
    return absolute_stop().marker(at_m, "stop")


@pairs.of("stop-marker-name", keeps="Lc1", breaks=None, says="no name")
def named_stop_marker(name):
    return absolute_stop().marker(1000, "stop", name=name)


@pairs.of("level-change-board", keeps=(3010, "forward"), breaks=(3011, "forward"), says="within 10 m")
@pairs.of("level-change-board", keeps=(3000, "forward"), breaks=(3000, "backward"), says="There is none")
def board_at_the_entry(place):
    return line().border(3000, "entry").marker(place[0], "level_change", place[1])


@pairs.of("manual-entry-board", keeps=1200, breaks=1201, says="in the 200 m between")
@pairs.of("manual-entry-board", keeps=1000, breaks=999, says="in the 200 m between")
@pairs.of("manual-entry-board-at-group", keeps=1050, breaks=1051, says="within 50 m")
def board_on_the_way_in_from_a_branch_line(at_m):
    return branch_line().group(1000).marker(at_m, "manual_entry")


@pairs.of("level-announcement-board", keeps=2000, breaks=2001, says="stands 999 m before")
@pairs.of("level-announcement-board", keeps=1000, breaks=999, says="stands 2001 m before")
def board_one_to_two_braking_distances_ahead(at_m):
    return line().border(3000, "entry").marker(at_m, "level_announcement")


@pairs.of("level-announcement-at-signal", keeps=1810, breaks=1811, says="11 m from")
def board_by_the_distant_signal(at_m):
    return (
        line().border(3000, "entry").signal(3000).signal(1800, "distant").marker(at_m, "level_announcement")
    )


@pairs.of("level-exit-board", keeps=2990, breaks=2989, says="within 10 m")
def board_at_the_exit(at_m):
    return line().border(3000, "exit").marker(at_m, "level_exit")


@pairs.of("location-marker", keeps=1010, breaks=1011, says="within 10 m")
def marker_by_the_entry_signal(at_m):
    return throat().marker(at_m, "location", "backward")


@pairs.of("location-marker", keeps="block", breaks="shunting", says="nor a main signal")
def signal_in_place_of_the_marker(kind):
    return throat().signal(1000, kind, "backward")


@pairs.of("location-marker", keeps=True, breaks=False, says="There is none")
def rbc_that_finds_the_track_free_by_itself(automatic):
    return throat(automatic_track_ahead_free=automatic)


@pairs.of("location-marker-name", keeps=None, breaks="1", says="no name")
def named_location_marker(name):
    return line().marker(1000, "location", name=name)
