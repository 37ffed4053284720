"""The commands `check` and `fit`."""

import csv
import json
import os
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import quote

import numpy as np

from ._java import java, warn
from ._values import FileName, Problem, Result, decode, encode, framed


class Check(Result):
    """The keys of `check --json`, and the report as one HTML page."""

    passed: bool
    report: str

    def _repr_html_(self) -> str:
        return framed(self.report)


class Fit(Result):
    """The keys of `fit --json`, and the problem that was found."""

    problem: Problem


def _with_whole_paths(text: str, folder: str) -> Any:
    """Reads a problem, so that the files that it names are found from anywhere."""
    def resolved(keys: dict[str, Any]) -> dict[str, Any]:
        file = keys.get("file")
        return keys | {"file": os.path.abspath(os.path.join(folder, file))} if isinstance(file, str) else keys

    return json.loads(text, object_hook=resolved)


def _problem_file(problem: Problem, scratch: str) -> str:
    if isinstance(problem, str | os.PathLike):
        return os.path.abspath(problem)
    file = Path(scratch, "problem.json")
    file.write_text(encode(_with_whole_paths(encode(problem), os.getcwd())))
    return str(file)


def _log_file(log: Any, scratch: str) -> str:
    if isinstance(log, str | os.PathLike):
        return os.path.abspath(log)
    # A DataFrame may have its time in the index, and without the time no gap would show.
    if hasattr(log, "reset_index") and (log.index.name is not None or log.index.dtype.kind == "M"):
        log = log.reset_index()
    columns = [np.asarray(log[heading]) for heading in log] if hasattr(log, "keys") else []
    if not columns or any(column.shape != (columns[0].size,) for column in columns):
        raise ValueError("a log is the name of a file, a DataFrame, or a dict of columns of one length")
    file = Path(scratch, "log.csv")
    with file.open("w", newline="", encoding="utf-8") as out:
        csv.writer(out).writerows([list(log), *zip(*columns)])
    return str(file)


def _run(*words: str, **flags: Any) -> Result:
    arguments = [*words, "--json"]
    for flag, value in flags.items():
        for item in value if np.ndim(value) else [value]:
            if item is not None and item is not False:
                arguments.append(f"--{flag}" if item is True else f"--{flag}={item}")
    result: Result = decode(java().ask("command", *map(quote, arguments)).printed)
    for message in result.notes + result.warnings:
        warn(message)
    return result


def check(problem: Problem, log: Any, **flags: Any) -> Check:
    """Holds a problem against a log: a file, a DataFrame or a dict of columns. Keywords are the flags."""
    with TemporaryDirectory() as scratch:
        page = os.path.abspath(flags.pop("report", None) or Path(scratch, "check.html"))
        files = _problem_file(problem, scratch), _log_file(log, scratch)
        result = Check(_run("check", *files, report=page, **flags))
        result.report = Path(page).read_text(encoding="utf-8")
        return result


def fit(log: Any, model: Problem | None = None, to: FileName | None = None, **flags: Any) -> Fit:
    """Finds a problem from a log, or with a model only its sets. Keywords are the flags.

    The result's `problem` is a dict, or with `to` the name of the file that was written.
    """
    with TemporaryDirectory() as scratch:
        file = Path(scratch, "fit.json") if to is None else Path(to).absolute()
        given = None if model is None else _problem_file(model, scratch)
        result = Fit(_run("fit", _log_file(log, scratch), model=given, to=file, **flags))
        del result["file"]
        result["problem"] = file if to else _with_whole_paths(file.read_text(encoding="utf-8"), scratch)
        return result
