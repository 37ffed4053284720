"""The one JVM of this process. PythonServer.java describes the requests."""

import atexit
import contextlib
import itertools
import os
import shlex
import subprocess
import sys
import threading
import warnings
import weakref
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import IO, Any, cast

from ._values import Result, decode, encode

JAR = Path(__file__).with_name("tubempc.jar")
INSTALL = (
    "tubempc needs Java 17 or later, on the PATH or in JAVA_HOME. Install it by"
    " 'conda install -c conda-forge openjdk', by 'apt install default-jre-headless', or from adoptium.net."
)

# How long an abandoned request may go on: while Java computes, and while it only waits for a function.
BUSY_SECONDS = 1.0
IDLE_SECONDS = 30.0


class NoSolution(Exception):
    """The input is valid, but has no answer. The message names what is in the way."""


ERRORS: dict[int, type[Exception]] = {2: ValueError, 3: NoSolution}


def _command() -> list[str]:
    home = os.environ.get("JAVA_HOME")
    return [
        os.path.join(home, "bin", "java") if home else "java",
        # The JVM's own warnings would land among the replies.
        "-Xlog:disable", "-Xlog:all=warning:stderr",
        # That file would stay behind when the JVM is killed.
        "-XX:-UsePerfData",
        *shlex.split(os.environ.get("JAVA_OPTS", ""), posix=os.name == "posix"),
        "-cp", os.pathsep.join(filter(None, [str(JAR), os.environ.get("TUBEMPC_CLASSPATH")])),
        "org.tubempc.simulator.internal.cli.PythonServer", str(os.getpid()),
    ]


class Java:
    """A JVM that answers one request at a time."""

    def __init__(self) -> None:
        self._owner = os.getpid()
        self._lock = threading.RLock()
        self.names = map(str, itertools.count())
        self.dropped: list[str] = []
        command = _command()
        # In a process group of its own, Java does not get the terminal's Ctrl-C.
        group = getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0)
        try:
            self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                                            start_new_session=True, creationflags=group)
        except OSError as failure:
            raise RuntimeError(f"{command[0]} cannot be run. {INSTALL}") from failure
        self._requests = cast(IO[bytes], self.process.stdin)
        self._replies = cast(IO[bytes], self.process.stdout)
        atexit.register(self.stop)
        if not self._skip_to({"ready": True}):
            cause = INSTALL if JAR.is_file() else f"{JAR} is missing. Install the package with pip."
            raise RuntimeError(f"{command[0]} did not start tubempc. {cause}")

    def is_usable(self) -> bool:
        """A forked process must leave its parent's JVM alone."""
        return self._owner == os.getpid() and self.process.returncode is None

    def stop(self) -> None:
        if self._owner == os.getpid():
            self.process.kill()
            self.process.wait()
            self._replies.close()
            with contextlib.suppress(OSError):
                self._requests.close()

    def ask(self, *fields: str, functions: Mapping[str, Callable[..., Any]] = {}) -> Result:
        """Returns the reply to a request. Until then, Java may call the functions."""
        if not self.is_usable():
            raise RuntimeError("this object's JVM has ended, or belongs to another process. Make it again.")
        with self._lock:
            patience = BUSY_SECONDS
            try:
                while self.dropped:
                    self._send("drop", self.dropped.pop())
                reply = self._exchange(*fields)
                while "call" in reply:
                    patience = IDLE_SECONDS
                    answer = encode({reply["call"]: functions[reply["call"]](*reply["arguments"])})
                    patience = BUSY_SECONDS
                    reply = self._exchange("return", answer)
            except BaseException:
                self._abandon(patience)
                raise
        if "error" in reply:
            raise ERRORS.get(reply.get("exit", 2), RuntimeError)(reply["error"])
        for note in reply.pop("notes", ()):
            warn(note)
        return reply

    def _send(self, *fields: str) -> None:
        # If Java has gone, the next read says so.
        with contextlib.suppress(OSError):
            self._requests.write("\t".join(fields).encode() + b"\n")
            self._requests.flush()

    def _exchange(self, *fields: str) -> Result:
        self._send(*fields)
        line = self._replies.readline()
        if not line.endswith(b"\n"):
            self.stop()
            raise RuntimeError(f"Java has ended, with the code {self.process.returncode}")
        return cast(Result, decode(line.decode()))

    def _skip_to(self, reply: dict[str, Any]) -> bool:
        """Reads up to a reply. If that does not come, the JVM is of no more use."""
        found = False
        try:
            ending = encode(reply).encode() + b"\n"
            found = any(line.endswith(ending) for line in self._replies)
        finally:
            if not found:
                self.stop()
        return found

    def _abandon(self, seconds: float) -> None:
        """Gets back in step after an exception such as Ctrl-C, or stops a JVM that stays busy."""
        if self.is_usable():
            deadline = threading.Timer(seconds, self.process.kill)
            deadline.daemon = True
            deadline.start()
            name = next(self.names)
            # The empty line ends a request that was cut short, or cancels a simulation.
            self._send("\necho", name)
            self._skip_to({"echo": name})
            deadline.cancel()


def warn(message: str) -> None:
    """Warns at the line that called this package."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, stacklevel=level)


_current: Java | None = None
_starting = threading.Lock()


def java() -> Java:
    """Returns the JVM, which starts when it is first needed."""
    global _current
    with _starting:
        if _current is None or not _current.is_usable() or _current.process.poll() is not None:
            _current = Java()
        return _current


class Handle:
    """The name of an object in a JVM, which forgets that object once Python has."""

    def __init__(self, jvm: Java) -> None:
        self.jvm = jvm
        self.name = next(jvm.names)
        weakref.finalize(self, jvm.dropped.append, self.name)

    def ask(self, verb: str, *fields: str) -> Result:
        return self.jvm.ask(verb, self.name, *fields)

    def __reduce__(self) -> str:
        raise TypeError("this object lives in a JVM, and cannot be pickled or copied. Pass its problem on.")
