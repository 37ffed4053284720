"""Runs the commands of the tutorials in order, and looks for the output that each page shows.

The arguments are a clone, whose launcher is used, and an empty folder to work in.
"""

import os
import pathlib
import re
import subprocess
import sys

BLOCK = re.compile(r"^```sh\n(.*?)^```\n(?:\n```text\n(.*?)^```\n)?", re.MULTILINE | re.DOTALL)


def words(text: str) -> str:
    """Returns a text without regard to where its lines wrap."""
    return " ".join(text.split())


def follow(tutorial: pathlib.Path, clone: pathlib.Path, folder: pathlib.Path) -> None:
    folder.mkdir()
    page = tutorial.read_text(encoding="utf-8")
    steps = BLOCK.findall(page)
    assert steps and len(steps) == page.count("```sh"), "the page's commands were not found"
    for commands, shown in steps:
        done = subprocess.run(["bash", "-euo", "pipefail", "-c", commands], cwd=folder, text=True,
                              env={**os.environ, "TUBEMPC": str(clone)},
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        assert done.returncode == 0, f"{commands}failed:\n{done.stdout}"
        for part in shown.split("...\n"):
            assert words(part) in words(done.stdout), f"{commands}did not print\n{part}but\n{done.stdout}"
    print(f"The {len(steps)} steps of {tutorial.name} print what the page says.")


def main() -> None:
    clone, folder = (pathlib.Path(argument).resolve() for argument in sys.argv[1:])
    for name in ("tutorial", "tutorial-log"):
        follow(clone / "docs" / f"{name}.md", clone, folder / name)


if __name__ == "__main__":
    main()
