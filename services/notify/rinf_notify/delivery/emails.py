"""Sends alerts as plain-text e-mail."""

from rinf_chassis.http.labels import without_controls
from rinf_chassis.mail import MailError, MailRefusedError, send_mail
from rinf_chassis.service.app import API
from rinf_contracts.alerts import Alert
from rinf_notify.delivery.message import Attempt, Outcome, OutgoingMessage
from rinf_notify.settings import NotifySettings

_MAX_SUBJECT_LENGTH = 200
_MAX_DIGEST_ALERTS = 200


async def send_email(settings: NotifySettings, message: OutgoingMessage, address: str) -> Outcome:
    site = settings.public_url.rstrip("/")
    unsubscribe = f"{site}{API}/unsubscribe?token={message.secrets[0]}"
    try:
        await send_mail(
            settings,
            to=address,
            subject=_subject(message)[:_MAX_SUBJECT_LENGTH],
            text=_text(message, site, unsubscribe),
            id=message.deliveries[0],
            headers={
                "List-Unsubscribe": f"<{unsubscribe}>",
                "List-Unsubscribe-Post": "List-Unsubscribe=One-Click",
            },
        )
    except MailError as error:
        return Outcome(Attempt(error=str(error)), permanent=isinstance(error, MailRefusedError))
    return Outcome(Attempt())


def _subject(message: OutgoingMessage) -> str:
    if not message.digest:
        return f"[RINF] {message.alerts[0].summary}"
    count = len(message.alerts)
    return f"[RINF] Daily digest: {count} alert{'s' * (count != 1)} for {message.subscription_name}"


def _text(message: OutgoingMessage, site: str, unsubscribe: str) -> str:
    paragraphs = [_paragraph(alert, site) for alert in message.alerts[:_MAX_DIGEST_ALERTS]]
    if more := len(message.alerts[_MAX_DIGEST_ALERTS:]):
        paragraphs.append(f"And {more} more, in your inbox: {site}{API}/alerts")
    paragraphs.append(
        f"-- \nSubscription: {_one_line(message.subscription_name)}\nUnsubscribe: {unsubscribe}"
    )
    return "\n\n".join(paragraphs)


def _paragraph(alert: Alert, site: str) -> str:
    lines = [_one_line(alert.summary), *(f"- {_one_line(line)}" for line in alert.lines)]
    if alert.link:
        lines.append(f"In full: {site if alert.link.startswith('/') else ''}{alert.link}")
    return "\n".join(lines)


def _one_line(text: str) -> str:
    """Collapse whitespace and replace controls, so that submitted text cannot pass for a line of the register's own."""
    return without_controls(" ".join(text.split()))
