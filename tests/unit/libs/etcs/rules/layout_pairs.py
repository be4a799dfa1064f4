"""A pair is one small layout, built twice: with a figure that keeps a rule, and one that just breaks it."""

from collections.abc import Callable
from typing import NamedTuple

from tests.harness.builders.etcs_layouts import Plan


class Pair(NamedTuple):
    rule: str
    plan: Callable[[object], Plan]
    keeps: object
    breaks: object
    says: str


class Pairs(list):
    def of(self, rule, *, keeps, breaks, says):
        def add(plan):
            self.append(Pair(rule, plan, keeps, breaks, says))
            return plan

        return add


def line(length_m=6000, values=None, **facts):
    return Plan(values, **facts).track("T", length_m)


def station_track(length_m=800, **facts):
    """From a signal at 100 m for backward trains to the signal L for forward ones."""
    plan = Plan(**facts).track("T", 2000, "station", station="A")
    return plan.signal(100, "exit", "backward", ends_routes=False).signal(100 + length_m, "exit", id="L")


def throat(**facts):
    """The entry signal stands at 1000 m, a switch starts at 1200 m, and two tracks begin at 1300 m."""
    plan = Plan(**facts).track("loop", 900, "station").signal(100, "exit", "backward")
    plan.track("T", 3000, "station").switch("T", 1200, "loop")
    return plan.signal(1000, "entry", id="entry").signal(1300, "exit", "backward")


def branch_line():
    return throat().border(1000, "entry", automatic=False)
