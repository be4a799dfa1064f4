"""A manager with a line of three sections on a running register."""

from rinf_contracts.rights import Role
from tests.harness.accounts import account
from tests.harness.networks import dataset, railway_line
from tests.harness.submitting import new_name, publish

TERMS = {"id": "R1", "line": "1", "from_km": 8, "to_km": 13, "speed_kmh": 50}


class RestrictedLine:
    def __init__(self, register):
        self.name, self.points = new_name(), [new_name() for _ in range(4)]
        self.account = account(register, Role.INFRASTRUCTURE_MANAGER, datasets=[self.name])
        self.client, self.path = self.account.client, f"/datasets/{self.name}/speed-restrictions"
        publish(self.client, self.name, dataset(*railway_line(*self.points)))

    def route(self, **query):
        return self.client.get(
            "/routes", params={"from": self.points[0], "to": self.points[3], **query}
        ).json()


def decided(client, answer):
    assert answer.status_code == 202, answer.text
    return client.get(answer.headers["Location"].removeprefix("/api/v1"), params={"wait": 60}).json()
