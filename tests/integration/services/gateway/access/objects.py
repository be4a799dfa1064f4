"""The callers of the walk, and the real objects that its routes name.

An attribute or property here is a `{placeholder}` in the table. A cached property is made once. A plain one is
made anew for each request, for routes that use it up. What is private belongs to the organisation of `manager`.
"""

import secrets
from functools import cached_property

from rinf_contracts.rights import Role, Scope
from tests.harness import networks
from tests.harness.accounts import account, client_of, sql
from tests.harness.submitting import new_name, publish, submit
from tests.harness.waiting import wait_until


def created(client, path, **body):
    answer = client.post(path, json=body)
    assert answer.is_success, answer.text
    return answer.json()


class Objects:
    parameter = "1.1.1.1.2.5"
    tile = "0"
    collection = "operational-points"
    sealed_format = "pdf"
    vehicle_example = "freight-wagon"

    def __init__(self, register):
        self._register = register
        self.dataset, self.inbox = f"XT-{new_name()}", f"XT-{new_name()}"
        self.start, self.end = new_name(), new_name()
        self.file = networks.dataset(*networks.railway_line(self.start, self.end))
        self.admin = account(register, Role.ADMINISTRATOR).client
        self.owner = account(
            register, Role.INFRASTRUCTURE_MANAGER, datasets=[self.dataset, self.inbox], country="XT"
        )
        self.manager, self.organisation = self.owner.client, self.owner.organisation
        self.callers = {
            "admin": self.admin,
            "manager": self.manager,
            "entity": client_of(register, self._colleague(Role.NATIONAL_REGISTRATION_ENTITY)["token"]),
            "undertaking": client_of(register, self._colleague(Role.RAILWAY_UNDERTAKING)["token"]),
            "other_manager": account(
                register, Role.INFRASTRUCTURE_MANAGER, datasets=[new_name()], country="XT"
            ).client,
            "other_entity": account(register, Role.NATIONAL_REGISTRATION_ENTITY, country="XU").client,
            "other_undertaking": account(register, Role.RAILWAY_UNDERTAKING).client,
            "revoked": client_of(register, self._revoked_token()),
            "anonymous": client_of(register),
        }
        publish(self.manager, self.dataset, self.file)

    def __getitem__(self, placeholder):
        return getattr(self, placeholder)

    @property
    def feature(self):
        return f"{self.dataset}:{self.start}"

    @property
    def unique(self):
        return secrets.token_hex(8)

    @cached_property
    def dry_run(self):
        return submit(self.manager, self.dataset, self.file, dry_run=True)["id"]

    @cached_property
    def _proposer(self):
        return account(self._register, Role.INFRASTRUCTURE_MANAGER, datasets=[self.inbox]).client

    @property
    def proposal(self):
        file = networks.dataset(networks.point(self.unique))
        return submit(self._proposer, self.inbox, file, propose=True, allow_withdrawals=True)["id"]

    @cached_property
    def layout(self):
        path, tracks = f"/datasets/{self.dataset}/layouts/walk", [{"id": "1", "length_m": 100}]
        sent = self.manager.put(path, json={"tracks": tracks}).json()
        return self.manager.get(f"/submissions/{sent['id']}?wait=60").json()["layout"]

    @cached_property
    def restriction_request(self):
        terms = {"id": "walk", "line": "1", "from_km": 1, "to_km": 2, "speed_kmh": 50}
        return created(self.manager, f"/datasets/{self.dataset}/speed-restrictions", **terms)["id"]

    @cached_property
    def speed_restriction(self):
        status = self.manager.get(f"/speed-restriction-requests/{self.restriction_request}?wait=60")
        return status.json()["restriction"]["id"]

    @cached_property
    def document(self):
        path = f"/datasets/{self.dataset}/documents?reference=rules.txt&language=en"
        return self.manager.post(path, content=self.unique).json()["sha256"]

    @cached_property
    def document_reference(self):
        self.manager.post(f"/datasets/{self.dataset}/documents?reference=old.txt&language=en", content=b"Old")
        return "old.txt"

    @cached_property
    def sealed_export(self):
        return created(self.manager, "/sealed-exports", route={"from": self.start, "to": self.end})["id"]

    @cached_property
    def signing_key(self):
        """One that has sealed nothing."""
        return created(self.admin, "/signing-keys")["fingerprint"]

    @cached_property
    def confirmation(self):
        return wait_until(lambda: self.manager.get("/confirmations").json()["items"])[0]["id"]

    @property
    def feed(self):
        return created(self.manager, "/feeds")["id"]

    @cached_property
    def feed_secret(self):
        return created(self.manager, "/feeds")["url"].split("/")[-2]

    @cached_property
    def code_list(self):
        return self.admin.get("/code-lists").json()["items"][0]["name"]

    @property
    def user(self):
        return self._user(Role.RAILWAY_UNDERTAKING)

    @property
    def token(self):
        return created(self.manager, "/tokens", name="spare")["id"]

    @property
    def access_request(self):
        name = self.unique
        asked = {"name": name, "email": f"{name}@example.org", "organisation_name": name}
        created(self.admin, "/access-requests", **asked, role=Role.RAILWAY_UNDERTAKING)
        waiting = self.admin.get("/access-requests", params={"limit": 10_000}).json()["items"]
        return next(each["id"] for each in waiting if each["name"] == name)

    @property
    def reset_code(self):
        return created(self.admin, f"/users/{self.user}/password-resets")["code"]

    @property
    def granted_dataset(self):
        return created(self.admin, f"/datasets/{new_name()}/grants", organisation=self.organisation)[
            "dataset"
        ]

    @property
    def bare_subscription(self):
        return created(self.manager, "/subscriptions", filter={"datasets": [new_name()]})["id"]

    @property
    def unsubscribe_token(self):
        return self._mail_channel()["secret"]

    @cached_property
    def delivery(self):
        alert = created(self.manager, f"/subscriptions/{self._mail_channel()['subscription']}/test")
        return self.manager.get("/deliveries", params={"alert": alert["id"]}).json()["items"][0]["id"]

    def _mail_channel(self):
        """Without a recipient, so that nothing is sent."""
        insert = (
            "INSERT INTO notify.channels (subscription, type, secret) VALUES ($1, 'email', $2) RETURNING *"
        )
        return sql(self._register, insert, self.bare_subscription, self.unique)[0]

    @property
    def saved_vehicle(self):
        return created(self.manager, "/vehicles", name="spare")["id"]

    @property
    def assessment(self):
        judged = {"vehicle": self.vehicle_example, "row": 7, "outcome": "compatible", "reason": "walk"}
        return created(self.manager, "/assessments", **judged, scope={"datasets": [self.dataset]})["id"]

    @cached_property
    def evidenced_assessment(self):
        return self.manager.put(f"/assessments/{self.assessment}/evidence", content=b"A report").json()["id"]

    @property
    def data_request(self):
        check = {"from": self.start, "to": self.end, "vehicle": self.vehicle_example}
        return created(self.manager, "/data-requests", **check)["items"][0]["id"]

    @property
    def undeclared(self):
        sql(
            self._register,
            "DELETE FROM undertakings.presumptions WHERE dataset = $1 AND reason = 'walk'",
            self.dataset,
        )
        return "IPP_TempRange"

    @cached_property
    def presumption(self):
        path = f"/datasets/{self.dataset}/presumptions"
        return created(self.manager, path, parameters=["CRG_Needof555"], reason="Kept")["id"]

    @property
    def saved_train(self):
        return created(self.manager, "/trains", vehicles=[self.vehicle_example])["id"]

    @property
    def saved_route(self):
        return created(self.manager, "/saved-routes", **{"from": self.start, "to": self.end})["id"]

    @property
    def plain_subscription(self):
        return created(self.manager, "/subscriptions", filter={"datasets": [self.unique]})["id"]

    @cached_property
    def change_alert(self):
        name = new_name()
        subscription = created(self.manager, "/subscriptions", filter={"datasets": [name]})["id"]
        publish(self.admin, name, networks.dataset(*networks.railway_line(new_name(), new_name())))

        def raised():
            alerts = self.manager.get("/alerts").json()["items"]
            return next((alert["id"] for alert in alerts if alert["subscription"] == subscription), None)

        return wait_until(raised)

    def _user(self, role):
        return created(self.admin, "/users", name="A colleague", role=role, organisation=self.organisation)[
            "id"
        ]

    def _colleague(self, role):
        return created(self.admin, "/tokens", name="walk", scopes=list(Scope), user=self._user(role))

    def _revoked_token(self):
        issued = self._colleague(Role.ADMINISTRATOR)
        self.admin.delete(f"/tokens/{issued['id']}").raise_for_status()
        return issued["token"]
