"""Builds small layouts: `Plan().track("T", 3000).signal(1000, "exit").group(800).build()`.

An object lies on the track added last unless `track=` says otherwise, and gets an id unless `id=` gives one.
"""

from rinf_contracts.etcs import Layout

LINE = {
    "speed_kmh": 160,
    "block_system": "automatic_block",
    "braking_distance_m": 1000,
    "longest_train_m": 740,
    "longest_passenger_train_m": 250,
}


class Plan:
    def __init__(self, values=None, **line):
        self.data = {"line": LINE | line, "values": values or {}}

    def build(self):
        return Layout.model_validate(self.data)

    def add(self, field, /, **facts):
        """Adds to any list of the layout."""
        items = self.data.setdefault(field, [])
        items.append({"id": f"{field}-{len(items) + 1}", **facts})
        return self

    def at(self, field, at_m, /, **facts):
        return self.add(field, **{"track": self.data["tracks"][-1]["id"], "at_m": at_m, **facts})

    def along(self, field, from_m, to_m, /, **facts):
        return self.add(
            field, **{"track": self.data["tracks"][-1]["id"], "from_m": from_m, "to_m": to_m, **facts}
        )

    def track(self, id, length_m, kind="line", *, after=None, **facts):
        """With `after`, the track starts at the end of that one. A station that it names is added."""
        for field, key in (("stations", "station"), ("sections", "section")):
            if key in facts and all(each["id"] != facts[key] for each in self.data.get(field, [])):
                self.add(field, id=facts[key])
        self.add("tracks", id=id, length_m=length_m, kind=kind, **facts)
        return self.join(after, id) if after else self

    def join(self, first, second, ends=("end", "start")):
        joint = {"from": {"track": first, "end": ends[0]}, "to": {"track": second, "end": ends[1]}}
        self.data.setdefault("joints", []).append(joint)
        return self

    def switch(self, track, at_m, branch, facing="forward", *, end=None, **facts):
        """The branch runs the same way as the track unless `end` says otherwise."""
        branch = {"track": branch, "end": end or ("start" if facing == "forward" else "end")}
        facts = {"fouling_m": 50, "branch_speed_kmh": 60, **facts}
        return self.at("switches", at_m, track=track, facing=facing, branch=branch, **facts)

    def signal(self, at_m, kind="block", direction="forward", **facts):
        return self.at("signals", at_m, kind=kind, direction=direction, **facts)

    def marker(self, at_m, kind, direction="forward", **facts):
        return self.at("marker_boards", at_m, kind=kind, direction=direction, **facts)

    def speed(self, at_m, speed_kmh, kind="n", direction="forward", **facts):
        return self.at("speed_boards", at_m, speed_kmh=speed_kmh, kind=kind, direction=direction, **facts)

    def border(self, at_m, kind, direction="forward", **facts):
        return self.at("level_borders", at_m, kind=kind, direction=direction, **facts)

    def traction(self, at_m, kind, direction="forward", **facts):
        return self.at("traction_signs", at_m, kind=kind, direction=direction, **facts)

    def jump(self, at_m, km_after, **facts):
        return self.at("kilometrage_jumps", at_m, km_after=km_after, **facts)

    def group(self, at_m, **facts):
        number = len(self.data.get("balise_groups", [])) + 1
        return self.at("balise_groups", at_m, **{"nid_bg": number, "ice_protection": True, **facts})
