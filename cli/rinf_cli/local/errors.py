"""The launcher's exception."""


class LaunchError(Exception):
    """The launcher cannot go on. The message gives the cause and the fix, and is shown without a traceback."""
