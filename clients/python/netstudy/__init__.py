"""Statistical studies of influence in networks.

This package is a thin client of the `netstudy` command, which is installed with it.
"""

from ._errors import InputError, NetstudyError, NetstudyWarning, RunError
from ._report import Report
from ._run import fit, run
from ._serve import serve

__all__ = ["InputError", "NetstudyError", "NetstudyWarning", "Report", "RunError", "fit", "run", "serve"]
