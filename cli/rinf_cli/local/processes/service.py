"""One of the register's services, as a child process."""

import http.client
import json
import os
import sys
from contextlib import closing
from pathlib import Path

from rinf_cli.local.data_folder import DataFolder
from rinf_cli.local.errors import LaunchError
from rinf_cli.local.processes.child import ChildProcess, Command
from rinf_cli.local.processes.ports import LOOPBACK


class Service(ChildProcess):
    stop_timeout = 10.0

    def __init__(self, name: str, *, folder: DataFolder, port: int) -> None:
        super().__init__(name, folder=folder.path, log=folder.log(name))
        self.port = port
        self.settings: dict[str, str] = {}
        self.withheld: set[str] = set()
        """The variables of the launcher's environment that it does not inherit."""

    @property
    def url(self) -> str:
        return f"http://{LOOPBACK}:{self.port}"

    def prepare(self) -> Command:
        # The user's folder stays current, for settings that name files, but -P keeps it off the import path.
        serve = ["-P", "-m", "rinf_cli", "serve", self.name, "--host", LOOPBACK, "--port", str(self.port)]
        inherited = {name: value for name, value in os.environ.items() if name not in self.withheld}
        return Command(arguments=[sys.executable, *serve], cwd=Path(), environment=inherited | self.settings)

    def is_ready(self) -> bool:
        try:
            with closing(http.client.HTTPConnection(LOOPBACK, self.port, timeout=3)) as connection:
                connection.request("GET", "/readyz")
                response = connection.getresponse()
                body = response.read()
        except (OSError, http.client.HTTPException):
            return False
        if b"urn:rinf:problem:foreign-database" in body:
            raise LaunchError(json.loads(body)["detail"])
        return response.status == 200
