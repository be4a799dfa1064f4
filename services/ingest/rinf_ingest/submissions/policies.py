"""A dataset's policy, which each submission takes to the log as it stands when the file arrives."""

from fastapi import Request
from pydantic import ConfigDict

from rinf_chassis.auth import DatasetWriter, Reader
from rinf_chassis.auth.audit import Action, record
from rinf_chassis.auth.caller import forbidden
from rinf_chassis.db.database import Database
from rinf_chassis.http.path_parameters import DatasetName
from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import ServiceDatabase, api_router
from rinf_contracts.reviews import DatasetPolicy

router = api_router("Submissions")


class PolicyChange(DatasetPolicy):
    """The fields to change. Those that are left out stay as they are."""

    model_config = ConfigDict(extra="forbid")


async def fetch_policy(database: Database, dataset: str) -> DatasetPolicy:
    rows = await database.look_up("SELECT policy FROM dataset_policies WHERE dataset = $1", dataset)
    return DatasetPolicy(**rows[0][0]) if rows else DatasetPolicy()


def require_same_policy(dataset: str, policy: DatasetPolicy, checked_under: str | None) -> None:
    """Refuse to publish a dry run under a policy that would do something else to the standing updates."""
    if checked_under not in (None, policy.standing_updates):
        raise Problem(
            409,
            "policy-changed",
            f"The policy of {dataset} for standing updates has changed from {checked_under} to "
            f"{policy.standing_updates} since the dry run. Check the file again with a new dry run.",
        )


@router.get("/datasets/{name}/policy")
async def get_dataset_policy(database: ServiceDatabase, caller: Reader, name: DatasetName) -> DatasetPolicy:
    """What a full file does to standing updates, and whether approval is required. For the dataset's managers."""
    if not caller.manages(name):
        raise forbidden(f"Only the managers of {name} may read its policy.")
    return await fetch_policy(database, name)


@router.patch("/datasets/{name}/policy")
async def change_dataset_policy(
    request: Request,
    database: ServiceDatabase,
    caller: DatasetWriter,
    name: DatasetName,
    change: PolicyChange,
) -> DatasetPolicy:
    """Change the policy. Only an administrator can end the need for approval, or one user could bypass it."""
    async with database.transaction() as connection:
        stored = await connection.fetchval(
            "INSERT INTO dataset_policies VALUES ($1, '{}') "
            "ON CONFLICT (dataset) DO UPDATE SET dataset = $1 RETURNING policy",
            name,
        )
        before = DatasetPolicy(**stored)
        after = before.model_copy(update=change.model_dump(exclude_unset=True))
        if before.require_approval and not after.require_approval:
            caller.require_administrator()
        if after != before:
            policy = after.model_dump()
            await connection.execute(
                "UPDATE dataset_policies SET policy = $2 WHERE dataset = $1", name, policy
            )
            await record(connection, Action.POLICY_CHANGED, request=request, subject=name, details=policy)
    return after
