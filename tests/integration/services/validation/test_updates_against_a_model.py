"""Random files and updates, against a model that keeps one speed for each section, day and version."""

import random
from datetime import date, timedelta
from itertools import pairwise

import pytest

from tests.harness.networks import dataset, railway_line, section, track
from tests.harness.submitting import new_name, speed_change, submit, update

POINTS = ["XTA", "XTB", "XTC", "XTD"]
SECTIONS = list(pairwise(POINTS))
DAYS = [date(2027, 3, 1) + timedelta(days=n) for n in range(6)]


class Model:
    """The first and the last day stand for all earlier and later ones, so no period starts or ends there."""

    def __init__(self, register, seed):
        self.client, self.name, self.random = register.admin, new_name(), random.Random(seed)
        self.speeds, self.versions, self.last_update = {}, [], None

    def submit_file(self):
        chosen = {ends: self.random.choice([80, 100]) for ends in SECTIONS if self.random.random() < 0.85}
        sections = [section(*ends, track(speed=speed)) for ends, speed in chosen.items()]
        file = dataset(*railway_line(*POINTS)[: len(POINTS)], *sections)
        status = submit(self.client, self.name, file, allow_withdrawals=True)
        self._expect(status, {(ends, day): speed for ends, speed in chosen.items() for day in DAYS})

    def set_speed(self):
        ends, days, terms = self._choose()
        speed = self.random.choice([60, 80, 100, 9999])
        status = update(self.client, self.name, speed_change(*ends, speed), **terms)
        new = {(ends, day): speed for day in days if (ends, day) in self.speeds}
        self._expect(status, self.speeds | new if new and speed != 9999 else None)

    def withdraw(self):
        ends, days, terms = self._choose()
        change = {"op": "withdraw", "section": {"line": "1", "start": ends[0], "end": ends[1]}}
        left = {key: speed for key, speed in self.speeds.items() if key[0] != ends or key[1] not in days}
        self._expect(update(self.client, self.name, change, **terms), None if left == self.speeds else left)

    def revert(self):
        if self.last_update:
            self._expect(update(self.client, self.name, revert=self.last_update), self.versions[-2][1])

    def _choose(self):
        first, last = sorted(self.random.choices(range(len(DAYS)), k=2))
        first, last = min(first, len(DAYS) - 2), max(last, 1)
        terms = {"effective_from": str(DAYS[first])} if first else {}
        terms |= {"effective_until": str(DAYS[last])} if last < len(DAYS) - 1 else {}
        return self.random.choice(SECTIONS), DAYS[first : last + 1], terms

    def _expect(self, status, speeds):
        same = speeds == self.speeds and self.versions
        assert status["status"] == ("rejected" if speeds is None else "unchanged" if same else "published")
        if status["status"] == "published":
            self.speeds = speeds
            self.versions.append((status["decided_at"], speeds))
            self.last_update = status["id"] if status["kind"] == "update" else None
        assert status["version"] == len(self.versions)

    def answer(self, ends, day, **when):
        query = {"dataset": self.name, "line": "1", "start": ends[0], "end": ends[1], "on": str(day), **when}
        response = self.client.get("/sections/lookup", params=query)
        if response.status_code == 404:
            return None
        [found] = response.json()["items"]
        tracks = [
            part
            for part in found["parts"]
            if (part["valid_from"] or "0") <= str(day) <= (part["valid_until"] or "9")
        ]
        [speed] = [
            entry["value"]
            for part in tracks
            for entry in part["parameters"]
            if entry["number"] == "1.1.1.1.2.5"
        ]
        return int(speed)


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.long) for seed in (1, 2))])
def test_the_register_agrees_with_the_model_on_both_time_axes(register, seed):
    model = Model(register, seed)
    model.submit_file()
    actions = [model.submit_file, model.withdraw, model.revert, *[model.set_speed] * 4]
    for action in model.random.choices(actions, k=20):
        action()

    questions = [(ends, day) for ends in SECTIONS for day in DAYS]
    assert {question: model.answer(*question) for question in questions} == {
        q: model.speeds.get(q) for q in questions
    }
    for moment, speeds in model.versions:
        for question in model.random.sample(questions, 6):
            assert model.answer(*question, known_at=moment) == speeds.get(question)
