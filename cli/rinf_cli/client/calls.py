"""The client, with all its calls."""

from rinf_cli.client.alerts import AlertCalls
from rinf_cli.client.network import NetworkCalls
from rinf_cli.client.submissions import SubmissionCalls


class Client(SubmissionCalls, NetworkCalls, AlertCalls):
    """Talks to one register. Answers are the plain dicts of its JSON, and a refusal raises `RegisterError`."""
