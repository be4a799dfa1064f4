"""Alerts as plain e-mail."""

from rinf_chassis.mail import MailError, send_mail
from rinf_chassis.service.app import API
from rinf_contracts.alerts import Alert
from rinf_notify.delivery.message import Attempt, Parcel
from rinf_notify.settings import NotifySettings

_LONGEST_SUBJECT = 200
_MOST_IN_DIGEST = 200


async def mail_parcel(settings: NotifySettings, parcel: Parcel, address: str) -> Attempt:
    site = settings.public_url.rstrip("/")
    unsubscribe = f"{site}{API}/unsubscribe?token={parcel.secrets[0]}"
    try:
        await send_mail(
            settings,
            to=address,
            subject=_subject(parcel)[:_LONGEST_SUBJECT],
            text=_text(parcel, site, unsubscribe),
            id=parcel.deliveries[0],
            headers={
                "List-Unsubscribe": f"<{unsubscribe}>",
                "List-Unsubscribe-Post": "List-Unsubscribe=One-Click",
            },
        )
    except MailError as error:
        return Attempt(error=str(error))
    return Attempt()


def _subject(parcel: Parcel) -> str:
    if not parcel.digest:
        return f"[RINF] {parcel.alerts[0].summary}"
    count = len(parcel.alerts)
    return f"[RINF] Daily digest: {count} alert{'s' * (count != 1)} for {parcel.subscription_name}"


def _text(parcel: Parcel, site: str, unsubscribe: str) -> str:
    paragraphs = [_paragraph(alert, site) for alert in parcel.alerts[:_MOST_IN_DIGEST]]
    if more := len(parcel.alerts[_MOST_IN_DIGEST:]):
        paragraphs.append(f"And {more} more, in your inbox: {site}{API}/alerts")
    paragraphs.append(f"-- \nSubscription: {_one_line(parcel.subscription_name)}\nUnsubscribe: {unsubscribe}")
    return "\n\n".join(paragraphs)


def _paragraph(alert: Alert, site: str) -> str:
    lines = [_one_line(alert.summary), *(f"- {_one_line(line)}" for line in alert.lines)]
    if alert.link:
        lines.append(f"In full: {site if alert.link.startswith('/') else ''}{alert.link}")
    return "\n".join(lines)


def _one_line(text: str) -> str:
    """So that submitted text cannot pass for a line of the register's own."""
    return " ".join(text.split())
