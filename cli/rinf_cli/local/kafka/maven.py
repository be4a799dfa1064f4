"""Access to a Maven repository without Maven, through the user's mirror and certificates."""

import os
import ssl
from pathlib import Path
from xml.etree import ElementTree

from jgo.maven import Artifact, MavenContext

REPOSITORY_VARIABLE = "RINF_MAVEN_REPOSITORY"


def maven_context(scratch: Path) -> MavenContext:
    # jgo downloads with `requests`, which ignores SSL_CERT_FILE and the system's authorities unless told.
    if "CURL_CA_BUNDLE" not in os.environ and (authorities := ssl.get_default_verify_paths().cafile):
        os.environ.setdefault("REQUESTS_CA_BUNDLE", authorities)
    mirror = os.environ.get(REPOSITORY_VARIABLE) or find_mirror(Path.home() / ".m2" / "settings.xml")
    repositories = {"mirror": mirror.rstrip("/")} if mirror else None
    return MavenContext(repo_cache=scratch, remote_repos=repositories, timeout=30)


def artifact_at(context: MavenContext, coordinates: str) -> Artifact:
    group, artifact, version = coordinates.split(":")
    return context.project(group, artifact).at_version(version).artifact()


def find_mirror(settings: Path) -> str | None:
    """Return the mirror of the central repository that Maven's settings name, if any."""
    try:
        mirrors = ElementTree.parse(settings).findall("{*}mirrors/{*}mirror")
    except (OSError, ElementTree.ParseError):
        return None
    for mirror in mirrors:
        covered = {name.strip() for name in mirror.findtext("{*}mirrorOf", "").split(",")}
        if covered & {"central", "*", "external:*"} and "!central" not in covered:
            return mirror.findtext("{*}url", "").strip() or None
    return None
