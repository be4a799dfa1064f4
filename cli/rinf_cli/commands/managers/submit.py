"""`rinf submit`."""

from rinf_cli.commands import options
from rinf_cli.commands.options import ApiOptions


def submit(
    file: options.InputFile,
    dataset: options.DatasetName,
    dry_run: options.DryRun = False,
    strict: options.Strict = False,
    allow_withdrawals: options.AllowWithdrawals = False,
    idempotency_key: options.IdempotencyKey = None,
    *,
    api: ApiOptions,
) -> None:
    """Submit a whole dataset and wait for the decision. Exits with 1 if it is rejected."""
    from rinf_cli.commands.managers.upload import send

    flags = {"dry_run": dry_run, "strict": strict, "allow_withdrawals": allow_withdrawals}
    send(file, dataset, "submissions", flags, idempotency_key, api)
