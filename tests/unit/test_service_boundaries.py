"""Services meet in the database only through what the architecture page lists."""

import ast
import re

from rinf_chassis.db.roles.grants import GRANTS, SERVICES_WITH_ROLES
from tests.harness.paths import ROOT

OWNERS = {
    "ingest": "ingest",
    "validation": "validation",
    "projection": "query",
    "archive": "query",
    "history": "query",
    "undertakings": "query",
    "sparql": "sparql",
    "notify": "notify",
}
_QUALIFIED = re.compile(rf"(?<![\w./-])({'|'.join(OWNERS)})\"?\.\"?([a-z_]*)")
_DEFINITION = re.compile(
    r"CREATE (?:OR REPLACE )?(TABLE|VIEW|FUNCTION) (\w+)|DROP (?:TABLE|VIEW|FUNCTION) (\w+)"
)


def defined():
    """Each table, view and function that the migrations leave, as `schema.name`, with its kind."""
    kinds = {}
    for file in sorted(ROOT.glob("services/**/migrations/**/*.sql")):
        schema = file.parent.name if file.parent.name in OWNERS else file.relative_to(ROOT).parts[1]
        for kind, created, dropped in _DEFINITION.findall(file.read_text(encoding="utf-8")):
            if dropped:
                del kinds[f"{schema}.{dropped}"]
            else:
                kinds[f"{schema}.{created}"] = kind
    return kinds


def texts_of(file):
    """The text that could be SQL: a migration without its comments, or a module's strings but for docstrings."""
    source = file.read_text(encoding="utf-8")
    if file.suffix == ".sql":
        return [re.sub(r"--.*", "", source)]
    if not _QUALIFIED.search(source):
        return []
    nodes = list(ast.walk(ast.parse(source)))
    docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
    strings = (node.value for node in nodes if isinstance(node, ast.Constant) and node not in docstrings)
    return [text for text in strings if isinstance(text, str)]


def crossings(root):
    """Each object that a service or library names in another's schema, with who does."""
    found = set()
    for file in [*root.glob("services/**/*.*"), *root.glob("libs/**/*.*")]:
        user = file.relative_to(root).parts[1]
        for text in texts_of(file) if file.suffix in (".py", ".sql") else []:
            found |= {
                (f"{schema}.{name}", user)
                for schema, name in _QUALIFIED.findall(text)
                if name and OWNERS[schema] != user
            }
    return found


def listed():
    page = (ROOT / "docs/contributors/architecture.md").read_text(encoding="utf-8")
    rows = re.findall(rf"^\| `((?:{'|'.join(OWNERS)})\.\w+)` \| ([^|]+) \|", page, re.MULTILINE)
    return {(name, user) for name, users in rows for user in users.split(", ")}


def test_the_architecture_page_lists_exactly_what_services_use_of_each_other():
    assert crossings(ROOT) == listed()


def test_the_roles_are_granted_exactly_what_the_architecture_page_lists():
    code_of = {"projection": "query", "history": "query"}  # Three processes share the query service's code.
    granted = {
        (f"{schema}.{name}", "chassis" if users == SERVICES_WITH_ROLES else code_of.get(user, user))
        for schema, grants in GRANTS.items()
        for name, users in grants.shared.items()
        for user in users
    }
    existing = defined()
    effective = {(name, user) for name, user in granted if name in existing}
    assert {(name, user) for name, user in effective if OWNERS[name.split(".")[0]] != user} == listed()
    assert {schema: code_of.get(each.owner, each.owner) for schema, each in GRANTS.items()} == OWNERS


def test_services_share_views_and_functions_and_never_a_table():
    kinds = defined()
    assert {kinds[name] for name, _ in listed()} == {"VIEW", "FUNCTION"}


def test_no_two_services_read_each_other_and_ingest_reads_none():
    reads = {(user, OWNERS[name.split(".")[0]]) for name, user in listed()}
    assert [(user, owner) for user, owner in reads if (owner, user) in reads or user == "ingest"] == []


def test_an_unlisted_use_is_found(tmp_path):
    (tmp_path / "services/notify").mkdir(parents=True)
    code = '"""Reads ingest.tokens."""\nQUERY = f"SELECT {1} FROM ingest.users JOIN notify.alerts"'
    (tmp_path / "services/notify/spy.py").write_text(code)
    assert crossings(tmp_path) == {("ingest.users", "notify")}
