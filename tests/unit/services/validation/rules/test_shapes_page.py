import re

import rinf_validation.rules.runner  # noqa: F401  Importing it registers the rules.
from rinf_validation.rules.findings import RULES


def test_the_page_accounts_for_every_constraint_of_the_agency(shared_data, pytestconfig):
    shapes = (shared_data.parent / "reference/era-vocabulary-3.1/ERA-RINF-shapes.ttl").read_text("utf-8")
    shapes = re.sub(r"(?m)^\s*#.*$", "", shapes)
    names = re.findall(r"era-sh:([\w.-]+)\s+a\s+sh:(?:SPARQLConstraint|PropertyShape)", shapes)
    unnamed = len(re.findall(r"sh:sparql\s*\[", shapes))
    assert len(names) > 500
    page = (pytestconfig.rootpath / "docs/data-users/shacl.md").read_text("utf-8")
    assert set(names) - set(re.findall(r"[\w-]+", page)) == set()
    assert f"{unnamed} unnamed" in page


def test_the_page_names_only_rules_that_exist(pytestconfig):
    page = (pytestconfig.rootpath / "docs/data-users/shacl.md").read_text("utf-8")
    named = set(re.findall(r"`([a-z]+(?:-[a-z]+)+)`", page))
    assert named
    assert named <= set(RULES)
