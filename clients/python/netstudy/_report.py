"""What a run gave, held in memory."""

import html
import io
import json
import os
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import pandas as pd

from ._errors import InputError

TEXT_COLUMNS = ["model", "term", "stat", "measure", "id", "verdict", "note", "cell", "topic", "message"]
# The command puts an apostrophe before text that a spreadsheet would take for a formula.
GUARD = re.compile(r"^'(?='*\s*[=+@-])")


@dataclass(frozen=True)
class Source:
    """A study's text, and where its relative paths start."""

    name: str
    text: bytes
    folder: Path
    # The files made from frames, which are gone from the disk.
    files: dict[str, bytes]


class Report:
    """The results of a study. Each table is a pandas frame, which is empty where the study has no such results."""

    def __init__(self, folder: Path, source: Source) -> None:
        manifest = (folder / "manifest.json").read_bytes()
        self._manifest = json.loads(manifest)
        self._files = {name: (folder / name).read_bytes() for name in self._manifest["files"]}
        self._files["manifest.json"] = manifest
        self._source = source

    @cached_property
    def terms(self) -> pd.DataFrame:
        """Real data: each model's estimates, with their errors, tests and intervals."""
        return self._table("terms.csv")

    @cached_property
    def stats(self) -> pd.DataFrame:
        """Real data: each model's other numbers, such as its log-likelihood."""
        return self._table("stats.csv")

    @cached_property
    def per_node(self) -> pd.DataFrame:
        """Real data: each model's values for each node. Ids are text."""
        return self._table("per_node.csv")

    @cached_property
    def summary(self) -> pd.DataFrame:
        """A simulation: each measure in each cell, with its Monte Carlo error."""
        return self._table("summary.csv")

    @cached_property
    def verdicts(self) -> pd.DataFrame:
        """Each printed value beside ours."""
        return self._table("verdicts.csv")

    @cached_property
    def warnings(self) -> pd.DataFrame:
        """Every reason to doubt the results."""
        return self._table("warnings.csv")

    def _table(self, name: str) -> pd.DataFrame:
        if name not in self._files:
            return pd.DataFrame()

        content = io.BytesIO(self._files[name])
        types = dict.fromkeys(TEXT_COLUMNS, str)
        table = pd.read_csv(content, dtype=types, keep_default_na=False, na_values=[""])

        for column in table.columns:
            if pd.api.types.is_string_dtype(table[column].dropna()):
                table[column] = table[column].str.replace(GUARD, "", regex=True)
        return table

    def save(self, folder: str | os.PathLike[str]) -> Path:
        """Writes the study, its inputs and this report into a new folder, and returns the study's path.

        `netstudy run` on that path gives these results again. An input with an absolute path stays where it is.
        """
        target = Path(folder)
        if target.exists() and any(target.iterdir()):
            raise InputError(f"{target} is not empty\nhint: choose a new folder")

        source = self._source
        files = {source.name: source.text, **source.files}
        for name in self._manifest["inputs"]:
            if name not in files and not os.path.isabs(name):
                files[name] = (source.folder / name).read_bytes()

        # A path may lead out of the study's folder, so the copy starts from the folder that holds them all.
        paths = {name: Path(os.path.normpath(source.folder / name)) for name in files}
        top = os.path.commonpath([path.parent for path in paths.values()])
        placed = {name: target / path.relative_to(top) for name, path in paths.items()}

        for name, content in files.items():
            _write(placed[name], content)
        for name, content in self._files.items():
            _write(target / "report" / name, content)

        return placed[source.name]

    def __str__(self) -> str:
        """The report, as Markdown."""
        return self._files["report.md"].decode()

    def __repr__(self) -> str:
        return f"<netstudy.Report: {self._manifest['title']}>"

    def _repr_html_(self) -> str:
        """In a frame of its own, so that its style does not reach the notebook."""
        page = html.escape(self._files["report.html"].decode())
        return f'<iframe sandbox srcdoc="{page}" style="width: 100%; height: 40em; border: 0"></iframe>'


def _write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
