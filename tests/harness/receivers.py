"""A real HTTP receiver and a real SMTP server, on loopback."""

import email
import email.policy
import json
import ssl
import threading
import time
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from aiosmtpd.controller import Controller

from rinf_cli.local.processes.ports import LOOPBACK, free_port
from tests.harness.waiting import wait_until

ALLOW_LOOPBACK = {"RINF_WEBHOOK_ALLOWED_NETWORKS": "127.0.0.0/8"}


@dataclass(frozen=True)
class Post:
    path: str
    headers: dict[str, str]
    body: bytes
    at: float

    @property
    def alert(self):
        return json.loads(self.body)


class Receiver(ThreadingHTTPServer):
    """Answers `status`. While `answering` is clear, it takes posts and keeps their senders waiting.

    With `tls`, the files of a certificate and its key, it speaks HTTPS.
    """

    request_queue_size = 256

    def __init__(self, status=204, *, tls=None):
        super().__init__((LOOPBACK, 0), _Handler)
        if tls:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.load_cert_chain(*tls)
            self.socket = context.wrap_socket(self.socket, server_side=True)
        self.url = f"{'https' if tls else 'http'}://{LOOPBACK}:{self.server_port}/hook"
        self.status = status
        self.retry_after = None
        self.posts = []
        self.answering = threading.Event()
        self.answering.set()

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.answering.set()
        self.shutdown()
        self.server_close()

    def wait_for(self, count):
        return wait_until(lambda: len(self.posts) >= count and list(self.posts), what=f"{count} posts")

    def handle_error(self, *_):
        """A sender that was killed takes no answer."""


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers["content-length"]))
        headers = {name.lower(): value for name, value in self.headers.items()}
        self.server.posts.append(Post(self.path, headers, body, time.perf_counter()))
        self.server.answering.wait()
        self.send_response(self.server.status)
        self.send_header("Location", "/elsewhere")
        if self.server.retry_after:
            self.send_header("Retry-After", self.server.retry_after)
        self.end_headers()

    def log_message(self, *_):
        """Quiet."""


class Mailbox:
    """While `answering` is clear, it takes messages and does not say so. `refusals` holds replies by address."""

    def __init__(self):
        self._controller = Controller(self, hostname=LOOPBACK, port=free_port(), server_hostname="mailbox")
        self.env = {
            "RINF_SMTP_HOST": LOOPBACK,
            "RINF_SMTP_PORT": str(self._controller.port),
            "RINF_SMTP_SECURITY": "none",
        }
        self.envelopes = []
        self.refusals = {}
        self.answering = threading.Event()
        self.answering.set()

    def __enter__(self):
        self._controller.start()
        return self

    def __exit__(self, *_):
        self.answering.set()
        self._controller.stop()

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address in self.refusals:
            return self.refusals[address]
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        self.envelopes.append(envelope)
        await server.loop.run_in_executor(None, self.answering.wait)
        return "250 OK"

    def to(self, address):
        return [
            email.message_from_bytes(envelope.content, policy=email.policy.default)
            for envelope in self.envelopes
            if address in envelope.rcpt_tos
        ]

    def wait_for(self, address, count):
        return wait_until(
            lambda: len(self.to(address)) >= count and self.to(address), what=f"{count} messages"
        )
