"""Running a study, and fitting one model."""

import os
import tempfile
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from . import _command, _inputs
from ._errors import InputError, NetstudyWarning
from ._report import Report, Source

STUDY_FILE = "study.yaml"
# These write no report, or never end.
UNSUPPORTED = ("watch", "shard", "dry_run")
PATH_OPTIONS = ("out", "store", "confine")


def run(study: str | os.PathLike[str] | Mapping[str, Any], **options: Any) -> Report:
    """Runs a study, given as the path of its file or as a dict of its keys.

    The options are those of `netstudy run`, such as `replicates=20`, `where={"n": 500}`, `threads=4`, `out="report"`
    and `allow_external=True`. In a dict, paths start from the current folder, and `table`, `network` and `panel` under
    `data` may be anything that `fit` takes.
    """
    return _run(study, options)


def fit(
    kind: str,
    table: Any = None,
    network: Any = None,
    panel: Any = None,
    *,
    id: str | None = None,
    missing: str | None = None,
    unmatched: str | None = None,
    seed: int | None = None,
    threads: int | None = None,
    **settings: Any,
) -> Report:
    """Fits one model to your data, and leaves no files behind.

    `table` and `panel` are pandas or polars frames. `network` is a frame of edges, a SciPy or NumPy matrix whose rows
    are the table's, or a NetworkX graph. Each may also be a path, or a dict of its settings with the object as `path`.
    `id` names the table's column of ids. The other keywords are the model's settings, such as `formula="y ~ x"`.
    """
    if id is not None:
        table = {**table, "id": id} if isinstance(table, dict) else {"path": table, "id": id}

    data = {"table": table, "network": network, "panel": panel, "missing": missing, "unmatched": unmatched}
    study = {"title": f"A fit of {kind}", "seed": seed, "data": data, "models": [{"kind": kind, **settings}]}

    return _run(study, {"threads": threads})


def _run(study: str | os.PathLike[str] | Mapping[str, Any], options: dict[str, Any]) -> Report:
    for name in UNSUPPORTED:
        if options.get(name):
            raise InputError(f"`{name}` works on the command line only")

    with tempfile.TemporaryDirectory(prefix="netstudy-") as name:
        scratch = Path(name)
        options = _with_defaults(options, scratch, is_file=not isinstance(study, Mapping))
        flags = _command.flags(options)

        if isinstance(study, Mapping):
            source = _from_keys(study, scratch)
            _command.run([*flags, "-"], source.folder, source.text.decode())
        else:
            path = Path(os.path.abspath(study))
            if not path.is_file():
                raise InputError(f"{os.fspath(study)}: this is not a study's file")

            source = Source(path.name, path.read_bytes(), path.parent, {})
            _command.run([*flags, "--", os.fspath(study)], Path.cwd(), None)

        report = Report(options["out"], source)

    for text in _warning_texts(report):
        # The caller of `run` or `fit`.
        warnings.warn(text, NetstudyWarning, stacklevel=3)
    return report


def _warning_texts(report: Report) -> list[str]:
    """A simulation may warn of one thing in every cell, so it gets one warning for each model and topic."""
    texts: dict[tuple[str, str], str] = {}

    for row in report.warnings.astype(object).fillna("").to_dict("records"):
        place = ", ".join(part for part in (row["model"], row["cell"]) if part)
        text = f"{place}: {row['message']}" if place else row["message"]
        texts.setdefault((row["model"], row["topic"] if row["replicates"] else text), text)

    return list(texts.values())


def _with_defaults(options: dict[str, Any], scratch: Path, is_file: bool) -> dict[str, Any]:
    """A study's file shares the command's store, and anything else has a store that does not last."""
    options = {name: value for name, value in options.items() if value is not None}

    options.setdefault("out", scratch / "report")
    if not is_file:
        options.setdefault("store", scratch / "store")
    # The caller chose a dict's files, so needs no warning that they lie outside the current folder.
    if not is_file and os.name == "posix":
        options.setdefault("confine", "/")

    for name in PATH_OPTIONS:
        if name in options:
            options[name] = Path(options[name]).absolute()

    options["format"] = sorted({"html", *_command.listed(options.get("format", []))})
    return options


def _from_keys(study: Mapping[str, Any], scratch: Path) -> Source:
    keys: dict[str, Any] = {"title": "A study"}
    keys.update((key, value) for key, value in study.items() if value is not None)
    files: dict[str, bytes] = {}

    if isinstance(keys.get("data"), Mapping):
        data = _inputs.prepare(keys["data"])
        keys["data"] = data.section
        files = data.files

    folder = scratch / "study" if files else Path.cwd()
    folder.mkdir(exist_ok=True)
    for name, content in files.items():
        (folder / name).write_bytes(content)

    text = yaml.safe_dump(_plain(keys), sort_keys=False, allow_unicode=True, width=1_000_000)
    return Source(STUDY_FILE, text.encode(), folder, files)


def _plain(value: Any) -> Any:
    """Only what YAML can hold."""
    if isinstance(value, Mapping):
        return {_plain(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [_plain(item) for item in value]
    if isinstance(value, os.PathLike):
        return os.path.abspath(value)
    if hasattr(value, "tolist"):
        return _plain(value.tolist())
    if value is None or isinstance(value, str | int | float):
        return value

    raise InputError(f"a study cannot hold a {type(value).__name__} here\nhint: frames and graphs go under `data`")
