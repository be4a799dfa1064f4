"""Who may do what: one line for each route.

A `{placeholder}` in a path, query or body is an attribute of `Objects`. Those who may must succeed, or get
`answers` where the line gives it. Everyone else must be refused.
"""

import re
from dataclasses import dataclass

ADMIN = {"admin"}
HOLDER = ADMIN | {"manager"}
WRITERS = HOLDER | {"entity"}
ORGANISATION = WRITERS | {"undertaking"}
SIGNED_IN = ORGANISATION | {"other_manager", "other_entity", "other_undertaking"}
ANYONE = SIGNED_IN | {"revoked", "anonymous"}


@dataclass(frozen=True)
class Rule:
    request: str
    who: set[str]
    body: dict | bytes | None = None
    answers: int | None = None


_PERSON = {"name": "A person", "email": "{unique}@example.org", "role": "railway_undertaking"}
_LAYOUT = {"tracks": [{"id": "1", "length_m": 100}]}
_RESTRICTION = {"line": "1", "from_km": 1, "to_km": 2, "speed_kmh": 50}
_ASSESSMENT = {
    "vehicle": "freight-wagon",
    "row": 7,
    "scope": {"datasets": ["{dataset}"]},
    "outcome": "compatible",
    "reason": "walk",
}
_SECTION = "line=1&start={start}&end={end}"

# fmt: off
TABLE = [
    Rule("POST /session", ANYONE, {"user": "{unique}", "password": "wrong"}, answers=401),
    Rule("GET /session", SIGNED_IN | {"anonymous"}),
    Rule("DELETE /session", SIGNED_IN),
    Rule("GET /openid", ANYONE),
    Rule("GET /openid/sign-in", ANYONE, answers=409),
    Rule("GET /openid/callback", ANYONE, answers=400),
    Rule("GET /me", SIGNED_IN),
    Rule("PUT /me/password", SIGNED_IN, {"current_password": "wrong", "new_password": "{unique}"}, answers=403),
    Rule("POST /password-resets", ANYONE, {"email": "{unique}@example.org"}, answers=409),
    Rule("POST /password-resets/redemption", ANYONE, {"code": "{reset_code}", "password": "{unique}"}),
    Rule("POST /tokens", SIGNED_IN, {"name": "walk"}),
    Rule("GET /tokens", SIGNED_IN),
    Rule("DELETE /tokens/{token}", HOLDER),
    Rule("POST /organisations", ADMIN, {"name": "{unique}"}),
    Rule("GET /organisations", ADMIN),
    Rule("PATCH /organisations/{organisation}", ADMIN, {"name": "{unique}"}),
    Rule("GET /organisation-names?id={organisation}", ANYONE),
    Rule("POST /users", ADMIN, _PERSON | {"organisation": "{organisation}"}),
    Rule("GET /users", ADMIN),
    Rule("PATCH /users/{user}", ADMIN, {"role": "infrastructure_manager"}),
    Rule("DELETE /users/{user}", ADMIN),
    Rule("POST /users/{user}/password-resets", ADMIN),
    Rule("POST /access-requests", ANYONE, _PERSON | {"organisation_name": "{unique}"}),
    Rule("GET /access-requests", ADMIN),
    Rule("POST /access-requests/{access_request}/approval", ADMIN),
    Rule("DELETE /access-requests/{access_request}", ADMIN),
    Rule("POST /email-verifications", SIGNED_IN, answers=409),
    Rule("POST /email-verifications/redemption", ANYONE, {"code": "{unique}"}, answers=422),
    Rule("GET /audit", ADMIN),
    Rule("GET /operations/status", ADMIN),
    Rule("GET /operations/traces", ADMIN),
    Rule("GET /operations/traces/{dry_run}", ADMIN),

    Rule("POST /datasets/{dataset}/grants", ADMIN, {"organisation": "{organisation}"}),
    Rule("GET /datasets/{dataset}/grants", ADMIN),
    Rule("DELETE /datasets/{granted_dataset}/grants/{organisation}", ADMIN),
    Rule("GET /datasets/{dataset}/country", ADMIN),
    Rule("PUT /datasets/{dataset}/country", ADMIN, {"country": "XT"}),

    Rule("POST /datasets/{inbox}/submissions", WRITERS, b"<RINFData/>"),
    Rule("POST /datasets/{dataset}/updates?dry_run=true", WRITERS, {"changes": []}),
    Rule("POST /datasets/{dataset}/documents?reference=a.txt&language=en", WRITERS, b"Rules"),
    Rule("POST /datasets/{dataset}/speed-restrictions", WRITERS, _RESTRICTION),
    Rule("PATCH /datasets/{dataset}/speed-restrictions/{speed_restriction}", WRITERS, {"note": "walk"}),
    Rule("DELETE /datasets/{dataset}/speed-restrictions/{speed_restriction}", WRITERS),
    Rule("GET /datasets/{dataset}/speed-restrictions", ANYONE),
    Rule("GET /datasets/{dataset}/speed-restrictions/{speed_restriction}", ANYONE),
    Rule("GET /datasets/{dataset}/speed-restrictions/{speed_restriction}/revisions", ANYONE),
    Rule("GET /speed-restriction-requests/{restriction_request}", ORGANISATION),
    Rule("PUT /datasets/{dataset}/layouts/{layout}", WRITERS, _LAYOUT),
    Rule("GET /datasets/{dataset}/layouts/{layout}", ANYONE),
    Rule("GET /datasets/{dataset}/layouts/{layout}/versions", ANYONE),
    Rule("GET /datasets/{dataset}/layouts/{layout}/check", ANYONE),
    Rule("GET /layouts", ANYONE),
    Rule("POST /layout-checks", ANYONE, _LAYOUT),
    Rule("GET /datasets/{dataset}/layout-draft", ANYONE, answers=422),
    Rule("POST /layout-drafts", ANYONE, b"<railML/>", answers=422),
    Rule("GET /layout-example", ANYONE),
    Rule("GET /schemas/layout.json", ANYONE),
    Rule("GET /submissions", SIGNED_IN),
    Rule("GET /submissions/{dry_run}", ORGANISATION),
    Rule("GET /submissions/{dry_run}/findings", ORGANISATION),
    Rule("GET /submissions/{dry_run}/file", ORGANISATION),
    Rule("GET /submissions/{dry_run}/changes", ORGANISATION),

    Rule("GET /vehicle-fields", ANYONE),
    Rule("GET /vehicle-examples", ANYONE),
    Rule("GET /vehicle-examples/{vehicle_example}", ANYONE),
    Rule("POST /vehicles/conversion", ANYONE, {"name": "walk"}),
    Rule("POST /vehicles", SIGNED_IN, {"name": "walk"}),
    Rule("GET /vehicles", SIGNED_IN),
    Rule("GET /vehicles/{saved_vehicle}", ORGANISATION),
    Rule("PUT /vehicles/{saved_vehicle}", ORGANISATION, {"name": "walk"}),
    Rule("DELETE /vehicles/{saved_vehicle}", ORGANISATION),
    Rule("POST /trains", SIGNED_IN, {"vehicles": ["freight-wagon"]}),
    Rule("GET /trains", SIGNED_IN),
    Rule("GET /trains/{saved_train}", ORGANISATION),
    Rule("PUT /trains/{saved_train}", ORGANISATION, {"vehicles": ["freight-wagon"]}),
    Rule("DELETE /trains/{saved_train}", ORGANISATION),
    Rule("POST /assessments", SIGNED_IN, _ASSESSMENT),
    Rule("GET /assessments", SIGNED_IN),
    Rule("GET /assessments/{assessment}", ORGANISATION),
    Rule("DELETE /assessments/{assessment}", ORGANISATION),
    Rule("POST /assessments/{assessment}/renewal", ORGANISATION - ADMIN, {}),
    Rule("PUT /assessments/{assessment}/evidence", ORGANISATION - ADMIN, b"A report"),
    Rule("GET /assessments/{evidenced_assessment}/evidence", ORGANISATION),
    Rule("POST /data-requests", SIGNED_IN, {"from": "{start}", "to": "{end}", "vehicle": "{vehicle_example}"}),
    Rule("GET /data-requests", SIGNED_IN),
    Rule("GET /data-requests/{data_request}", ORGANISATION),
    Rule("GET /data-requests/{data_request}/values", ORGANISATION),
    Rule("GET /data-requests/{data_request}/sheet?format=csv", ORGANISATION),
    Rule("DELETE /data-requests/{data_request}", ORGANISATION),
    Rule("GET /datasets/{dataset}/requested-values", WRITERS),
    Rule("GET /presumable-parameters", ANYONE),
    Rule("POST /datasets/{dataset}/presumptions", WRITERS, {"parameters": ["{undeclared}"], "reason": "walk"}),
    Rule("GET /datasets/{dataset}/presumptions", ANYONE),
    Rule("GET /datasets/{dataset}/presumptions/{presumption}", ANYONE),
    Rule("DELETE /datasets/{dataset}/presumptions/{presumption}", WRITERS),
    Rule("POST /saved-routes", SIGNED_IN, {"from": "{start}", "to": "{end}"}),
    Rule("GET /saved-routes", SIGNED_IN),
    Rule("DELETE /saved-routes?group={saved_route}", SIGNED_IN),
    Rule("GET /route-verdicts?alert={saved_route}", SIGNED_IN),
    Rule("GET /saved-routes/{saved_route}", ORGANISATION),
    Rule("GET /saved-routes/{saved_route}/verdicts", ORGANISATION),
    Rule("PUT /saved-routes/{saved_route}", ORGANISATION, {"from": "{end}", "to": "{start}"}),
    Rule("DELETE /saved-routes/{saved_route}", ORGANISATION),

    Rule("POST /subscriptions", SIGNED_IN, {"filter": {"datasets": ["{unique}"]}}),
    Rule("POST /subscriptions/preview", SIGNED_IN, {"filter": {"datasets": ["{dataset}"]}}),
    Rule("GET /subscriptions", SIGNED_IN),
    Rule("GET /subscriptions/{plain_subscription}", ORGANISATION),
    Rule("PATCH /subscriptions/{plain_subscription}", ORGANISATION, {"paused": True}),
    Rule("DELETE /subscriptions/{plain_subscription}", ORGANISATION),
    Rule("GET /alerts/{change_alert}/changes", ORGANISATION),
    Rule("GET /alerts", SIGNED_IN),
    Rule("GET /alerts/stream", SIGNED_IN),
    Rule("GET /alerts/{confirmation}", ORGANISATION),
    Rule("POST /alerts/{confirmation}/acknowledgement", ORGANISATION),
    Rule("POST /alerts/acknowledgement", SIGNED_IN),
    Rule("GET /confirmations", SIGNED_IN),
    Rule("POST /feeds", SIGNED_IN),
    Rule("GET /feeds", SIGNED_IN),
    Rule("DELETE /feeds/{feed}", HOLDER),
    Rule("GET /feeds/{feed_secret}/atom", ANYONE),

    Rule("GET /datasets", ANYONE),
    Rule("GET /datasets/{dataset}", ANYONE),
    Rule("GET /datasets/{dataset}/export", ANYONE),
    Rule("GET /datasets/{dataset}/handover", ANYONE),
    Rule("GET /datasets/{dataset}/template", ANYONE),
    Rule("GET /datasets/{dataset}/findings", ANYONE),
    Rule("GET /datasets/{dataset}/quality", ANYONE),
    Rule("GET /datasets/{dataset}/versions", ANYONE),
    Rule("GET /datasets/{dataset}/changes", ANYONE),
    Rule("GET /datasets/{dataset}/documents", ANYONE),
    Rule("GET /datasets/{dataset}/documents/versions", ANYONE),
    Rule("GET /documents/{document}", ANYONE),
    Rule("GET /schemas/dataset.json", ANYONE),
    Rule("GET /parameters", ANYONE),
    Rule("GET /changes?dataset={dataset}", ANYONE),
    Rule("GET /sparql", ANYONE),
    Rule("POST /sparql", ANYONE, b"ASK {}", answers=415),
    Rule("GET /sparql/status", ANYONE),
    Rule("GET /ogc", ANYONE),
    Rule("GET /ogc/conformance", ANYONE),
    Rule("GET /ogc/collections", ANYONE),
    Rule("GET /ogc/collections/{collection}", ANYONE),
    Rule("GET /ogc/collections/{collection}/schema", ANYONE),
    Rule("GET /ogc/collections/{collection}/items", ANYONE),
    Rule("GET /ogc/collections/{collection}/items/{feature}", ANYONE),
    Rule("GET /tiles", ANYONE),
    Rule("GET /tiles/legend?colour=speed", ANYONE),
    Rule("GET /tiles/{tile}/{tile}/{tile}.mvt", ANYONE),
    Rule("GET /parameters/{parameter}", ANYONE),
    Rule("GET /code-lists", ANYONE),
    Rule("GET /code-lists/{code_list}", ANYONE),
    Rule("GET /operational-points", ANYONE),
    Rule("GET /operational-points/{start}", ANYONE),
    Rule("GET /operational-points/{start}/timeline", ANYONE),
    Rule("GET /routes?from={start}&to={end}&datasets={dataset}", ANYONE),
    Rule("POST /route-checks", ANYONE - {"revoked"},
         {"from": "{start}", "to": "{end}", "vehicle": {"own_power": True}}),
    Rule("GET /tracks", ANYONE),
    Rule("GET /platforms", ANYONE),
    Rule("GET /sidings", ANYONE),
    Rule("GET /tunnels", ANYONE),
    Rule("GET /suggestions?q=a", ANYONE),
    Rule("GET /sections", ANYONE),
    Rule(f"GET /sections/lookup?{_SECTION}", ANYONE),
    Rule(f"GET /sections/timeline?{_SECTION}", ANYONE),
    Rule("GET /topology", ANYONE),
    Rule("GET /topology/lookup?kind=switch&id=1", ANYONE, answers=404),
    Rule("GET /topology/timeline?kind=switch&id=1", ANYONE, answers=404),
    Rule("GET /track-diagrams/{start}", ANYONE),

    Rule("POST /sealed-exports", SIGNED_IN, {"route": {"from": "{start}", "to": "{end}"}}),
    Rule("GET /sealed-exports", SIGNED_IN),
    Rule("GET /sealed-exports/{sealed_export}", ORGANISATION),
    Rule("GET /sealed-exports/{sealed_export}/{sealed_format}", ORGANISATION),
    Rule("POST /sealed-exports/verification", ANYONE, b"No seal"),
    Rule("GET /signing-keys", ANYONE),
    Rule("POST /signing-keys", ADMIN),
    Rule("POST /signing-keys/{signing_key}/revocation", ADMIN),
    Rule("GET /route-book?from={start}&to={end}", ANYONE),
    Rule("POST /route-book", ANYONE - {"revoked"}, {"from": "{start}", "to": "{end}"}),
    Rule("GET /datasets/{dataset}/network-statement", ANYONE),

    Rule("POST /subscriptions/{bare_subscription}/test", ORGANISATION),
    Rule("POST /subscriptions/{bare_subscription}/secret", ORGANISATION, answers=409),
    Rule("POST /subscriptions/{bare_subscription}/webhook/restart", ORGANISATION, answers=409),
    Rule("GET /deliveries", SIGNED_IN),
    Rule("POST /deliveries/{delivery}/retry", ORGANISATION),
    Rule("GET /unsubscribe?token={unique}", ANYONE),
    Rule("POST /unsubscribe?token={unsubscribe_token}", ANYONE),
]
# fmt: on


def shape(request):
    return re.sub(r"\{\w+\}", "{}", request.partition("?")[0])
