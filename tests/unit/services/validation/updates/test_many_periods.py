import cProfile
import pstats
import random
from datetime import date, timedelta

from bench.splitting import build_stages
from rinf_contracts.network import key_of
from rinf_query.planning.network.stored import read_elements
from rinf_validation.formats.source import LocatedElement
from rinf_validation.rules.runner import RuleRunner
from tests.harness.in_memory.updates import Network, errors
from tests.harness.networks import dataset, point, railway_line, section, track
from tests.harness.submitting import speed_change


def count_calls(action):
    action()  # Fills the caches.
    profile = cProfile.Profile()
    profile.runcall(action)
    return pstats.Stats(profile).total_calls


def test_each_further_period_adds_the_same_work_at_every_stage():
    few, more, many = (build_stages(updates) for updates in (6, 12, 24))
    growth = {}
    for name in few:
        first, second, third = (count_calls(stages[name]) for stages in (few, more, many))
        growth[name] = (third - second) / (second - first)
    # Twice as many further periods: 2 where the work is linear, and towards 4 where it is quadratic.
    assert {name: ratio for name, ratio in growth.items() if ratio > 2.05} == {}


def test_each_further_period_of_a_tunnel_or_of_its_track_adds_the_same_work():
    def count_calls_after(updates, **target):
        tunnel = '<SOLTunnel ValidityDateStart="2020-01-01"><SOLTunnelIdentification Value="T"/></SOLTunnel>'
        network = Network(dataset(point("XTA"), point("XTB"), section("XTA", "XTB", track("1", tunnel))))
        days = (str(date(2031, 1, 1) + timedelta(days=2 * number)) for number in range(updates))
        dated = [
            speed_change("XTA", "XTB", 80, effective_from=day, effective_until=day, **target) for day in days
        ]
        assert errors(network.update(*dated)) == {}
        [element] = network.parts("1", "XTA", "XTB")
        rows = [(1, network.elements[key_of(element)])]
        return count_calls(
            lambda: (RuleRunner().add_element(LocatedElement(element)), read_elements("XT", rows))
        )

    for target in ({}, {"tunnel": "T", "parameter": "ITU_Length"}):
        few, more, many = (count_calls_after(updates, **target) for updates in (6, 12, 24))
        assert (many - more) / (more - few) <= 2.05


def test_many_dated_changes_in_one_update_give_what_they_give_one_by_one():
    chance, file = random.Random(1), dataset(*railway_line("XTA", "XTB"))
    together, one_by_one, accepted = Network(file), Network(file), []
    for _ in range(120):
        first = date(2031, 1, 1) + timedelta(days=chance.randrange(60))
        last = first + timedelta(days=chance.choice([0, 1, 5]))
        speed = speed_change("XTA", "XTB", chance.choice([80, 100]))
        track = {"section": speed["section"], "track": chance.choice("12")}
        others = [
            {"op": "withdraw", **track},
            {"op": "add", **track, "content": {"direction": "30"}},
            {**speed, **track, "parameter": "SOLTrackIdentification", "value": chance.choice("12")},
            {**speed, "track": None, "parameter": "SOLLength", "value": chance.choice([10, 11])},
        ]
        change = chance.choices([speed, *others], weights=[20, 4, 6, 2, 1])[0]
        change |= {"effective_from": str(first), "effective_until": str(last)}
        if not errors(one_by_one.update(change)):
            accepted.append(change)
    assert len(accepted) > 80
    assert errors(together.update(*accepted)) == {}
    assert together.parts("1", "XTA", "XTB") == one_by_one.parts("1", "XTA", "XTB")
