"""`rinf submit`."""

from rinf_cli.commands import options
from rinf_cli.services import DEFAULT_URL


def submit(
    file: options.InputFile,
    dataset: options.DatasetName,
    dry_run: options.DryRun = False,
    strict: options.Strict = False,
    allow_withdrawals: options.AllowWithdrawals = False,
    idempotency_key: options.IdempotencyKey = None,
    as_json: options.AsJson = False,
    url: options.Url = DEFAULT_URL,
    token: options.Token = None,
) -> None:
    """Submit a whole dataset and wait for the decision. Exits with 1 if it is rejected."""
    from rinf_cli.commands.managers.upload import send

    send(
        file,
        dataset,
        to="submissions",
        url=url,
        token=token,
        options={"dry_run": dry_run, "strict": strict, "allow_withdrawals": allow_withdrawals},
        idempotency_key=idempotency_key,
        as_json=as_json,
    )
