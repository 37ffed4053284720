"""Puts the jar into the package. A clone builds it with Maven, and a source archive has it already."""

import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py
from setuptools.command.sdist import sdist

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
JAR = HERE / "src" / "tubempc" / "tubempc.jar"
BUILD = "--batch-mode --quiet -Dquick -Dmaven.test.skip --projects simulator --also-make package".split()


def provide_jar() -> None:
    if (ROOT / "tube-mpc" / "pom.xml").is_file():
        maven = shutil.which("mvn")
        if maven is None:
            sys.exit("Building tubempc needs a JDK 17 or later and Maven, but mvn is not on the PATH.")
        subprocess.run([maven, *BUILD], cwd=ROOT, stdin=subprocess.DEVNULL, check=True)
        shutil.copyfile(ROOT / "simulator" / "target" / "quick" / "tubempc.jar", JAR)
    elif not JAR.is_file():
        sys.exit("This folder has no jar. Install it from within a whole clone of tubempc.")


class BuildWithJar(build_py):  # type: ignore[misc]
    def run(self) -> None:
        provide_jar()
        super().run()


class ArchiveWithJar(sdist):  # type: ignore[misc]
    def run(self) -> None:
        provide_jar()
        super().run()


setup(cmdclass={"build_py": BuildWithJar, "sdist": ArchiveWithJar})
