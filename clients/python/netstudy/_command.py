"""Finding the `netstudy` command, and running it."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ._errors import InputError, NetstudyWarning, RunError

BAD_INPUT = 2


def find_binary() -> str:
    """The one that NETSTUDY names, or else the one installed with this package, or else the first on the PATH."""
    if named := os.environ.get("NETSTUDY"):
        return os.path.abspath(shutil.which(named) or named)

    folders = [
        sysconfig.get_path("scripts"),
        sysconfig.get_path("scripts", sysconfig.get_preferred_scheme("user")),
        # Where `pip install --target` puts it.
        str(Path(__file__).parent.parent / "bin"),
        os.environ.get("PATH", ""),
    ]
    if found := shutil.which("netstudy", path=os.pathsep.join(folders)):
        return os.path.abspath(found)

    raise RunError("the netstudy command was not found\nhint: install the wheel again, or set NETSTUDY to its path")


def flags(options: Mapping[str, Any]) -> list[str]:
    """`{"allow_external": True, "where": {"n": 500}}` as `--allow-external --where=n=500`."""
    words = []

    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if value is True:
            words.append(flag)
        elif isinstance(value, Mapping):
            for key, labels in value.items():
                words += [f"{flag}={key}={_word(label)}" for label in listed(labels)]
        elif value is not None and value is not False:
            words += [f"{flag}={_word(item)}" for item in listed(value)]

    return words


def listed(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [value]


def _word(value: Any) -> str:
    if isinstance(value, os.PathLike):
        return os.path.abspath(value)
    return str(value).lower() if isinstance(value, bool) else str(value)


def run(arguments: list[str], folder: Path, study_text: str | None) -> None:
    """Runs `netstudy run` in a folder. Ctrl-C stops it, and what it has stored is kept."""
    # An outside method's `python` should be this one, whether or not its environment is activated.
    search_path = os.pathsep.join([os.path.dirname(sys.executable), os.environ.get("PATH", "")])

    finished = subprocess.run(
        [find_binary(), "run", "--quiet", "--message-format=json", *arguments],
        cwd=folder,
        env={**os.environ, "PATH": search_path},
        input=(study_text or "").encode(),
        capture_output=True,
        check=False,
    )

    errors = []
    for line in finished.stderr.decode(errors="replace").splitlines():
        message = _parse(line)
        if message["level"] == "warning":
            # The caller of `run` or `fit`.
            warnings.warn(message["message"], NetstudyWarning, stacklevel=4)
        elif message["level"] == "error":
            errors.append(message["text"])

    if finished.returncode != 0:
        kind = InputError if finished.returncode == BAD_INPUT else RunError
        raise kind("\n".join(errors).strip() or f"netstudy ended with status {finished.returncode}")


def _parse(line: str) -> dict[str, str]:
    """A mistake in the arguments is reported as plain text."""
    try:
        message = json.loads(line)
    except ValueError:
        message = None

    return message if isinstance(message, dict) and "level" in message else {"level": "error", "text": line}
