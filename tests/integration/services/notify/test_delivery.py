"""Webhooks and e-mail, against real receivers."""

import os
import re
import signal
from datetime import UTC, datetime, timedelta
from itertools import pairwise

import pytest
from standardwebhooks import Webhook
from typer.testing import CliRunner

from rinf_cli.main import app
from rinf_contracts.rights import Role
from tests.harness import networks
from tests.harness.accounts import account, client_of, sql
from tests.harness.receivers import ALLOW_LOOPBACK, Mailbox, Receiver
from tests.harness.register import LIGHT, Register
from tests.harness.submitting import new_name, publish, speed_change, update
from tests.harness.waiting import wait_until
from tests.integration.libs.chassis.secured_servers import write_certificate


@pytest.fixture(scope="module")
def mailbox():
    with Mailbox() as running:
        yield running


@pytest.fixture(scope="module")
def trusted_certificate(tmp_path_factory):
    return write_certificate(tmp_path_factory.mktemp("trusted"))


@pytest.fixture(scope="module")
def own(servers, mailbox, trusted_certificate, tmp_path_factory):
    """Its own, because it sends e-mail, gives up soon, and has a service killed."""
    env = {
        **ALLOW_LOOPBACK,
        **LIGHT,
        "RINF_DELIVERY_RETRY_SECONDS": "0,0",
        "RINF_WEBHOOK_TIMEOUT_SECONDS": "60",
        "SSL_CERT_FILE": str(trusted_certificate[0]),
    }
    with Register(servers, tmp_path_factory.mktemp("delivery"), env=env | mailbox.env) as running:
        yield running


@pytest.fixture
def user(own):
    return account(own, Role.RAILWAY_UNDERTAKING)


@pytest.fixture
def receiver():
    with Receiver() as running:
        yield running


class Line:
    def __init__(self, own):
        self._admin = own.admin
        self.dataset, self._ends = new_name(), (new_name(), new_name())
        publish(self._admin, self.dataset, networks.dataset(*networks.railway_line(*self._ends)))

    def slow_to(self, *speeds):
        for speed in speeds:
            assert (
                update(self._admin, self.dataset, speed_change(*self._ends, speed))["status"] == "published"
            )


def subscribe(user, dataset=None, terms=None, **channels):
    body = {"filter": {"datasets": [dataset or new_name()]}, "channels": channels, **(terms or {})}
    answer = user.client.post("/subscriptions", json=body)
    assert answer.is_success, answer.text
    return answer.json()


def send_test(user, subscription):
    return user.client.post(f"/subscriptions/{subscription['id']}/test").raise_for_status().json()


def deliveries(user, status, count=1):
    def listed():
        items = user.client.get("/deliveries", params={"status": status}).json()["items"]
        return len(items) == count and items

    return wait_until(listed, what=f"{count} {status} deliveries")


def test_a_webhook_is_signed_and_continues_the_trace_and_both_secrets_hold_after_rotation(user, receiver):
    subscription = subscribe(user, webhook={"url": receiver.url})
    path, old = f"/subscriptions/{subscription['id']}", subscription["channels"]["webhook"]["secret"]
    assert old not in user.client.get(path).text
    new = user.client.post(f"{path}/secret").json()["secret"]
    alert = send_test(user, subscription)
    [post] = receiver.wait_for(1)
    assert new != old
    assert (
        Webhook(old).verify(post.body, post.headers) == Webhook(new).verify(post.body, post.headers) == alert
    )
    assert post.headers["webhook-id"] == alert["id"]
    assert alert["trace_id"] in post.headers["traceparent"]


def test_the_receivers_own_header_is_sent_only_to_its_url_and_never_shown(own, user, receiver):
    header = {"name": "Authorization", "value": "Bearer open-sesame"}
    subscription = subscribe(user, webhook={"url": receiver.url, "auth_header": header})
    path, shown = f"/subscriptions/{subscription['id']}", [str(subscription)]

    def sent_after(**webhook):
        edited = user.client.patch(path, json={"channels": {"webhook": webhook}})
        shown.append(edited.text)
        count = len(receiver.posts)
        send_test(user, subscription)
        name = edited.raise_for_status().json()["channels"]["webhook"]["auth_header_name"]
        return name, receiver.wait_for(count + 1)[count].headers.get("authorization")

    other = f"{receiver.url}/other"
    assert sent_after(url=receiver.url) == tuple(header.values())
    assert sent_after(url=other) == sent_after(url=receiver.url) == (None, None)
    assert sent_after(url=other, auth_header=header) == tuple(header.values())
    shown += [user.client.get(each).text for each in (path, "/subscriptions", "/deliveries")]
    assert sent_after(url=other, auth_header=None) == (None, None)
    two_lines = {"url": other, "auth_header": header | {"value": "open-sesame\r\nHost: b"}}
    refusal = user.client.patch(path, json={"channels": {"webhook": two_lines}})
    assert refusal.status_code == 422
    shown += [
        refusal.text,
        own.admin.get("/audit").text,
        own.admin.get("/operations/traces").text,
        own.logs(),
    ]
    assert "open-sesame" not in "".join(shown)


def test_the_command_line_sets_a_webhook_and_its_header_and_keeps_the_email(own, user, receiver):
    def rinf(*arguments, value=None):
        env = {"RINF_URL": own.url, "RINF_TOKEN": user.token, "RINF_WEBHOOK_HEADER_VALUE": value}
        return CliRunner().invoke(app, ["subscriptions", *arguments], env=env)

    adding = ("add", "--dataset", new_name(), "--webhook", receiver.url, "--header", "X-Api-Key")
    assert "Set RINF_WEBHOOK_HEADER_VALUE" in rinf(*adding).stderr
    secret = rinf(*adding, value="k3y\n").stdout.strip()
    [id] = [each["id"] for each in user.client.get("/subscriptions").json()["items"]]
    assert "with the header X-Api-Key" in rinf("list").output
    rinf("test", id)
    [post] = receiver.wait_for(1)
    assert Webhook(secret).verify(post.body, post.headers) and post.headers["x-api-key"] == "k3y"

    channels = {"webhook": {"url": receiver.url}, "email": {"digest": True}}
    user.client.patch(f"/subscriptions/{id}", json={"channels": channels}).raise_for_status()
    assert "with no authentication header" in rinf("webhook", id, "--webhook", f"{receiver.url}/new").output
    assert "with the header X-Key" in rinf("webhook", id, "--header", "X-Key", value="new").output
    assert "with no authentication header" in rinf("webhook", id, "--no-header").output
    assert user.client.get(f"/subscriptions/{id}").json()["channels"]["email"]["digest"]
    rinf("remove", id)
    assert "There are none" in rinf("list").output


def test_a_redirected_delivery_fails_visibly_and_can_be_sent_again(own, user, receiver):
    receiver.status = 307
    alert = send_test(user, subscribe(user, webhook={"url": f"{receiver.url}?key=hush-hush"}))
    [failed] = deliveries(user, "failed")
    assert [attempt["status_code"] for attempt in failed["attempts"]] == [307] * 3
    assert failed in own.admin.get("/deliveries").json()["items"]
    assert account(own, Role.RAILWAY_UNDERTAKING).client.get("/deliveries").json()["total"] == 0
    receiver.status = 200
    assert user.client.post(f"/deliveries/{failed['id']}/retry").status_code == 202
    deliveries(user, "delivered")
    assert [(post.path, post.alert["id"]) for post in receiver.posts] == [
        ("/hook?key=hush-hush", alert["id"])
    ] * 4
    assert "hush-hush" not in own.logs()


def test_an_https_receiver_gets_alerts_only_with_a_trusted_certificate(user, trusted_certificate, tmp_path):
    with Receiver(tls=trusted_certificate) as trusted, Receiver(tls=write_certificate(tmp_path)) as unknown:
        subscription = subscribe(user, webhook={"url": trusted.url})
        alert = send_test(user, subscription)
        send_test(user, subscribe(user, webhook={"url": unknown.url}))
        [post], [failed] = trusted.wait_for(1), deliveries(user, "failed")
    assert Webhook(subscription["channels"]["webhook"]["secret"]).verify(post.body, post.headers) == alert
    assert "Certificate" in failed["attempts"][0]["error"]
    assert not unknown.posts


def webhook_of(user, subscription):
    return user.client.get(f"/subscriptions/{subscription['id']}").json()["channels"]["webhook"]


def test_410_stops_a_webhook_visibly_and_a_restart_sends_all_that_waited(own, user, receiver):
    line, receiver.status = Line(own), 410
    subscription = subscribe(user, line.dataset, webhook={"url": receiver.url})
    path = f"/subscriptions/{subscription['id']}"
    line.slow_to(80, 60)
    wait_until(lambda: webhook_of(user, subscription)["stopped"])
    assert [each["next_attempt_at"] for each in deliveries(user, "pending", 2)] == [None, None]

    edit = {"name": "Renamed", "channels": {"webhook": {"url": receiver.url}}}
    stopped = user.client.patch(path, json=edit).json()["channels"]["webhook"]["stopped"]
    assert ("410" in stopped["reason"], stopped["waiting"]) == (True, 2)
    send_test(user, subscription)
    deliveries(user, "failed")
    assert [post.alert["kind"] for post in receiver.posts] == ["change", "test"]

    receiver.status = 204
    assert user.client.post(f"{path}/webhook/restart").json()["stopped"] is None
    deliveries(user, "delivered", 2)
    assert [post.alert["version"] for post in receiver.posts[2:]] == [2, 3]


def test_a_new_url_takes_over_what_a_stopped_webhook_kept(own, user, receiver):
    line = Line(own)
    with Receiver(410) as gone:
        subscription = subscribe(user, line.dataset, webhook={"url": gone.url})
        line.slow_to(80)
        wait_until(lambda: webhook_of(user, subscription)["stopped"])
    user.client.patch(
        f"/subscriptions/{subscription['id']}", json={"channels": {"webhook": {"url": receiver.url}}}
    )
    assert receiver.wait_for(1)[0].alert == gone.posts[0].alert


def test_retry_after_delays_each_attempt_and_the_next_alert(own, user, receiver):
    line, receiver.status, receiver.retry_after = Line(own), 429, "1"
    subscribe(user, line.dataset, webhook={"url": receiver.url})
    line.slow_to(80, 60)
    posts = receiver.wait_for(4)[:4]
    assert [post.alert["version"] for post in posts] == [2, 2, 2, 3]
    assert min(later.at - earlier.at for earlier, later in pairwise(posts)) >= 1


def test_a_long_retry_after_is_shown_and_a_retry_ends_it(user, receiver):
    receiver.status, receiver.retry_after = 503, "3600"
    send_test(user, subscribe(user, webhook={"url": receiver.url}))
    [waiting] = wait_until(lambda: [each for each in deliveries(user, "pending") if each["attempts"]])
    assert datetime.fromisoformat(waiting["next_attempt_at"]) > datetime.now(UTC) + timedelta(minutes=50)
    receiver.status = 204
    user.client.post(f"/deliveries/{waiting['id']}/retry").raise_for_status()
    assert [each["status_code"] for each in deliveries(user, "delivered")[0]["attempts"]] == [503, 204]


@pytest.mark.parametrize(("code", "attempts"), [(550, 1), (451, 3)])
def test_only_a_transient_smtp_error_is_retried_and_either_can_be_sent_again(user, mailbox, code, attempts):
    mailbox.refusals[user.email] = f"{code} Not for {user.email}"
    send_test(user, subscribe(user, email={}))
    [failed] = deliveries(user, "failed")
    assert [str(code) in each["error"] for each in failed["attempts"]] == [True] * attempts
    assert user.email not in str(failed)
    del mailbox.refusals[user.email]
    user.client.post(f"/deliveries/{failed['id']}/retry").raise_for_status()
    deliveries(user, "delivered")
    assert len(mailbox.to(user.email)) == 1


def test_alerts_are_mailed_one_by_one_or_as_a_digest_when_its_hour_comes(own, user, mailbox):
    line, patient = Line(own), account(own, Role.RAILWAY_UNDERTAKING)
    hour = (datetime.now(UTC).hour + 12) % 24
    subscribe(user, line.dataset, email={})
    subscribe(patient, line.dataset, email={"digest": True, "digest_hour": hour})
    line.slow_to(80, 60)
    first, second = (message.get_content() for message in mailbox.wait_for(user.email, 2))
    assert "100 → 80" in first and "80 → 60" in second and f"In full: {own.url}/api/v1/alerts/" in first

    waiting = deliveries(patient, "pending", 2)
    assert {each["next_attempt_at"][11:19] for each in waiting} == {f"{hour:02}:00:00"}
    assert not mailbox.to(patient.email)
    sql(
        own,
        "UPDATE notify.deliveries SET due_at = now() WHERE id = ANY($1)",
        [each["id"] for each in waiting],
    )
    deliveries(patient, "delivered", 2)
    [digest] = mailbox.to(patient.email)
    assert "100 → 80" in digest.get_content() and "80 → 60" in digest.get_content()


def test_many_stalled_receivers_delay_nobody_else(user, receiver):
    with Receiver() as stalled:
        stalled.answering.clear()
        for _ in range(30):
            send_test(user, subscribe(user, webhook={"url": stalled.url}))
        stalled.wait_for(30)
        send_test(user, subscribe(user, webhook={"url": receiver.url}))
        deliveries(user, "delivered")
        assert not any(each["attempts"] for each in deliveries(user, "pending", 30))


def test_a_managers_confirmation_goes_once_to_the_channels_that_ask_for_its_dataset(own, receiver):
    dataset, terms = new_name(), {"topic": "confirmations"}
    manager = account(own, Role.INFRASTRUCTURE_MANAGER, datasets=[dataset])
    subscribe(manager, dataset, terms, webhook={"url": receiver.url})
    subscribe(manager, new_name(), terms, webhook={"url": receiver.url})
    publish(manager.client, dataset, networks.dataset(*networks.railway_line(new_name(), new_name())))
    assert receiver.wait_for(1)[0].alert["kind"] == "confirmation"
    assert manager.client.get("/deliveries").json()["total"] == 1


def test_a_digest_gathers_alerts_and_keeps_submitted_text_as_text(own, user, mailbox):
    line, name = Line(own), "Ž =?utf-8?q?=0D=0ABcc:_x@example.org?= <b>"
    subscribe(user, line.dataset, {"name": name}, email={"digest": True})
    line.slow_to(80, 60)
    waiting = deliveries(user, "pending", 2)
    assert not mailbox.to(user.email)
    user.client.post(f"/deliveries/{waiting[0]['id']}/retry")
    deliveries(user, "delivered", 2)
    [message] = mailbox.to(user.email)
    assert "2 alerts" in message["Subject"] and "=0D=0ABcc" in message["Subject"] and "Bcc" not in message
    assert all(words in message.get_content() for words in (name, "100 → 80", "80 → 60"))


def test_opening_the_unsubscribe_link_asks_and_posting_to_it_acts(own, user, mailbox):
    subscription = subscribe(user, email={"address": user.email.upper()})
    send_test(user, subscription)
    [message] = mailbox.wait_for(user.email, 1)
    link, path = (
        dict(message.raw_items())["List-Unsubscribe"].strip("<>"),
        f"/subscriptions/{subscription['id']}",
    )
    assert link in message.get_content()
    assert "<form" in own.anonymous.get(link).text
    assert user.client.get(path).json()["channels"]["email"]["address"] == user.email
    assert own.anonymous.post(link, data={"List-Unsubscribe": "One-Click"}).status_code == 200
    assert user.client.get(path).json()["channels"]["email"] is None


def test_neither_a_stranger_nor_an_erased_user_is_mailed(own, user, mailbox):
    stranger = account(own, Role.RAILWAY_UNDERTAKING)
    refused = user.client.post(
        "/subscriptions", json={"filter": {}, "channels": {"email": {"address": stranger.email}}}
    )
    assert refused.json()["type"].endswith("unknown-recipient")
    subscription = subscribe(user, email={})
    own.admin.delete(f"/users/{user.user}").raise_for_status()
    own.admin.post(f"/subscriptions/{subscription['id']}/test").raise_for_status()
    query = {"subscription": subscription["id"], "status": "failed"}
    wait_until(lambda: own.admin.get("/deliveries", params=query).json()["total"])
    assert not mailbox.to(user.email)
    assert user.email not in str(sql(own, "SELECT channels::text FROM notify.channels")) + own.logs()


def test_an_address_gets_alerts_only_once_it_is_verified(own, mailbox):
    email = f"{new_name()}@example.org"
    asked = {"name": "Eva", "email": email, "organisation_name": email, "role": Role.RAILWAY_UNDERTAKING}
    own.anonymous.post("/access-requests", json=asked).raise_for_status()
    [link] = re.findall(r"http\S+#\S+", mailbox.wait_for(email, 1)[0].get_content())
    [pending] = own.admin.get("/access-requests").json()["items"]
    user = own.admin.post(f"/access-requests/{pending['id']}/approval").json()["user"]["id"]
    token = own.admin.post("/tokens", json={"name": "own", "user": user, "scopes": ["subscribe"]}).json()[
        "token"
    ]
    client, wish = client_of(own, token), {"filter": {"datasets": [new_name()]}, "channels": {"email": {}}}
    assert "unverified" in client.post("/subscriptions", json=wish).json()["detail"]
    verified = CliRunner().invoke(app, ["users", "verify-email", link, "--url", own.url])
    assert f"{email} is verified" in verified.output
    assert client.post("/subscriptions", json=wish).json()["channels"]["email"]["address"] == email


def test_a_name_that_was_stored_with_control_characters_is_read_edited_and_mailed(own, user, mailbox):
    subscription, name = subscribe(user, email={}), "a\x1b[2Jb"
    path = f"/subscriptions/{subscription['id']}"
    assert user.client.patch(path, json={"name": name}).status_code == 422
    sql(own, "UPDATE notify.subscriptions SET name = $2 WHERE id = $1", subscription["id"], name)
    assert user.client.patch(path, json={"paused": False}).json()["name"] == name
    send_test(user, subscription)
    assert "Subscription: a\ufffd[2Jb" in mailbox.wait_for(user.email, 1)[0].get_content()


def test_delivery_resumes_in_order_with_the_same_ids_after_a_kill(own, user, receiver, mailbox):
    line = Line(own)
    subscribe(user, line.dataset, webhook={"url": receiver.url}, email={})
    receiver.answering.clear()
    mailbox.answering.clear()
    line.slow_to(80, 60, 40)
    deliveries(user, "pending", 6)
    receiver.wait_for(1)
    mailbox.wait_for(user.email, 1)
    os.kill(own.pid_of("notify"), signal.SIGKILL)
    receiver.answering.set()
    mailbox.answering.set()
    posts, messages = receiver.wait_for(4), mailbox.wait_for(user.email, 4)
    assert [post.alert["version"] for post in posts] == [2, 2, 3, 4]
    assert posts[0].headers["webhook-id"] == posts[1].headers["webhook-id"]
    assert messages[0]["Message-ID"] == messages[1]["Message-ID"] != messages[2]["Message-ID"]
