"""Webhooks and e-mail, against real receivers."""

import os
import signal

import pytest
from standardwebhooks import Webhook

from rinf_contracts.rights import Role
from tests.harness import networks
from tests.harness.accounts import account, sql
from tests.harness.receivers import ALLOW_LOOPBACK, Mailbox, Receiver
from tests.harness.register import LIGHT, Register
from tests.harness.submitting import new_name, publish, speed_change, update
from tests.harness.waiting import wait_until


@pytest.fixture(scope="module")
def mailbox():
    with Mailbox() as running:
        yield running


@pytest.fixture(scope="module")
def own(servers, mailbox, tmp_path_factory):
    """Its own, because it sends e-mail, gives up soon, and has a service killed."""
    env = {
        **ALLOW_LOOPBACK,
        **LIGHT,
        "RINF_DELIVERY_RETRY_SECONDS": "0,0",
        "RINF_WEBHOOK_TIMEOUT_SECONDS": "60",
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
