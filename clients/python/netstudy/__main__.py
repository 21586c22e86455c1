"""`python -m netstudy` is the command."""

import subprocess
import sys

from ._command import find_binary

try:
    sys.exit(subprocess.call([find_binary(), *sys.argv[1:]]))
except KeyboardInterrupt:
    sys.exit(130)
