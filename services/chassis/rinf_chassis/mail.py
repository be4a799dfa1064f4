"""Sends plain e-mail through the operator's SMTP server."""

from email.message import EmailMessage
from email.utils import formatdate, make_msgid
from typing import Literal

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
    """Safe to log: unlike the server's own words, it holds no address."""


async def send_mail(settings: MailSettings, *, to: str, subject: str, text: str) -> None:
    if not settings.smtp_host:
        raise MailError("No SMTP server is configured. Set RINF_SMTP_HOST.")
    try:
        await aiosmtplib.send(
            _message(settings.smtp_from, to, subject, text),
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
        raise MailError(f"The SMTP server did not take the message: {type(error).__name__}.") from None


def _message(sender: str, to: str, subject: str, text: str) -> EmailMessage:
    message = EmailMessage()
    message["From"] = sender
    message["To"] = to
    message["Subject"] = " ".join(subject.split())
    message["Date"] = formatdate(usegmt=True)
    message["Message-ID"] = make_msgid(domain=sender.rpartition("@")[2].rstrip(">"))
    message["Auto-Submitted"] = "auto-generated"
    message.set_content(text)
    return message
