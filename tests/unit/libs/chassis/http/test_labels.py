"""Every name that a user gives to an account's or a subscriber's things."""

import pytest
from pydantic import ValidationError

from rinf_ingest.accounts.api.access_requests import NewAccessRequest
from rinf_ingest.accounts.api.organisations import NewOrganisation, OrganisationChange
from rinf_ingest.accounts.api.tokens import NewToken
from rinf_ingest.accounts.api.users import NewUser, UserChange
from rinf_notify.inbox.api.feeds import NewFeed
from rinf_notify.subscriptions.models import NewSubscription, SubscriptionEdit

NAMED = (
    *(NewAccessRequest, NewOrganisation, OrganisationChange, NewToken, NewUser, UserChange),
    *(NewFeed, NewSubscription, SubscriptionEdit),
)
FIELDS = [*((model, "name") for model in NAMED), (NewAccessRequest, "organisation_name")]


def complaint(model, field, text):
    try:
        model.model_validate({field: text})
    except ValidationError as error:
        return " ".join(each["msg"] for each in error.errors() if each["loc"] == (field,))
    return ""


@pytest.mark.parametrize(("model", "field"), FIELDS)
def test_a_name_takes_any_script_and_no_control_character(model, field):
    for control in "\x00\t\n\x1b\x7f\x85\x9b\u2028\u202e\u2066":
        assert f"Character 2 is the control character U+{ord(control):04X}" in complaint(
            model, field, f"a{control}b"
        )
    assert complaint(model, field, "a\ud800")
    for name in ("Správa\u00a0železnic", "ΟΣΕ", "راه\u200cآهن", "👩\u200d🔧 <b>", " padded\n"):
        assert not complaint(model, field, name)


def test_a_reason_may_have_several_lines():
    assert not complaint(NewAccessRequest, "reason", "One\r\n\tTwo")
    assert "U+001B" in complaint(NewAccessRequest, "reason", "One\x1b[2J")
