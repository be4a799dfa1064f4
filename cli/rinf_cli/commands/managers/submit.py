"""`rinf submit`."""

from rinf_cli.commands.options import (
    AllowWithdrawals,
    ApiOptions,
    DatasetName,
    DryRun,
    IdempotencyKey,
    InputFile,
    Strict,
)


def submit(
    file: InputFile,
    dataset: DatasetName,
    dry_run: DryRun = False,
    strict: Strict = False,
    allow_withdrawals: AllowWithdrawals = False,
    idempotency_key: IdempotencyKey = None,
    *,
    api: ApiOptions,
) -> None:
    """Submit a whole dataset and wait for the decision. Exits with 1 if it is rejected."""
    from rinf_cli.commands.managers.upload import send

    flags = {"dry_run": dry_run, "strict": strict, "allow_withdrawals": allow_withdrawals}
    send(file, dataset, "submissions", flags, idempotency_key, api)
