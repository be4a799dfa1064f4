"""Sends plain e-mail through the operator's SMTP server."""

from collections.abc import Mapping
from email import policy
from email.message import EmailMessage
from email.utils import formatdate, parseaddr
from typing import Literal
from uuid import UUID, uuid4

import aiosmtplib
from pydantic import Field, SecretStr

from rinf_chassis.settings import Settings


class MailSettings(Settings):
    smtp_host: str | None = Field(
        default=None, description="The SMTP server. Without one, no e-mail is sent."
    )
    smtp_port: int = Field(default=587, ge=1, le=65535, description="The SMTP server's port.")
    smtp_security: Literal["starttls", "tls", "none"] = Field(
        default="starttls", description="How the connection to the SMTP server is encrypted."
    )
    smtp_username: str | None = Field(default=None, description="For an SMTP server that asks for one.")
    smtp_password: SecretStr | None = Field(default=None, description="The password of that user.")
    smtp_from: str = Field(default="rinf@localhost", description="The address that e-mail comes from.")


class MailError(Exception):
    """The message was not sent. Safe to log: unlike the server's reply, it holds no address."""


class MailRefusedError(MailError):
    """The server answered with a 5xx code, after which the same message must not be tried again (RFC 5321)."""


async def send_mail(
    settings: MailSettings,
    *,
    to: str,
    subject: str,
    text: str,
    id: UUID | None = None,
    headers: Mapping[str, str] | None = None,
) -> None:
    """Send one message. The same `id` gives the same Message-ID. `headers` are not escaped: pass no user's text."""
    if not settings.smtp_host:
        raise MailError("No SMTP server is configured. Set RINF_SMTP_HOST.")
    try:
        await aiosmtplib.send(
            _message(settings.smtp_from, to, subject, text, id or uuid4(), headers or {}),
            sender=parseaddr(settings.smtp_from)[1],
            mail_options=[] if to.isascii() else ["SMTPUTF8"],
            recipients=[to],
            hostname=settings.smtp_host,
            port=settings.smtp_port,
            username=settings.smtp_username,
            password=settings.smtp_password.get_secret_value() if settings.smtp_password else None,
            use_tls=settings.smtp_security == "tls",
            start_tls=settings.smtp_security == "starttls",
            timeout=20,
        )
    except (aiosmtplib.SMTPException, OSError, ValueError) as error:
        raise _mail_error(error) from None


def _mail_error(error: Exception) -> MailError:
    if isinstance(error, aiosmtplib.SMTPRecipientsRefused):
        [error] = error.recipients
    code = error.code if isinstance(error, aiosmtplib.SMTPResponseException) else 0
    cause = f"{code} {type(error).__name__}" if code > 0 else type(error).__name__
    if 500 <= code < 600:
        return MailRefusedError(f"The SMTP server refused the message for good: {cause}.")
    return MailError(f"The SMTP server did not take the message: {cause}.")


def _message(sender: str, to: str, subject: str, text: str, id: UUID, headers: Mapping[str, str]) -> bytes:
    # Refolding would turn a long link in a header into encoded words, which mail programs do not follow.
    message = EmailMessage(policy.SMTP.clone(refold_source="none", cte_type="7bit", utf8=not to.isascii()))
    message["From"] = sender
    message["To"] = to
    # "=?" would open an encoded word, which can stand for anything, a line break included.
    printable = "".join(each if each.isprintable() else " " for each in subject)
    message["Subject"] = " ".join(printable.split()).replace("=?", "= ?")
    message["Date"] = formatdate(usegmt=True)
    message.set_raw("Message-ID", f"<{id}@{sender.rpartition('@')[2].rstrip('>')}>")
    message["Auto-Submitted"] = "auto-generated"
    for name, value in headers.items():
        message.set_raw(name, value)
    message.set_content(text)
    return message.as_bytes()
