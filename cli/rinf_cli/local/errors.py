"""What the launcher tells the user when it cannot go on."""


class LaunchError(Exception):
    """Its text names the cause and the mend, and is shown without a traceback."""
