"""The command's errors and warnings, as Python's."""


class NetstudyError(Exception):
    """Its text is the command's message, with the place and the hint."""


class InputError(NetstudyError, ValueError):
    """The study or its data are wrong, or the model cannot be fitted to them."""


class RunError(NetstudyError, RuntimeError):
    """The work could not be finished, or no fit gave estimates."""


class NetstudyWarning(UserWarning):
    """A reason to doubt the data or a fit."""
