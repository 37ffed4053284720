"""Writes the reports of every example and published plant, and uses each in a headless browser.

The argument is a folder to work in. Chromium opens all pages, and Firefox one. What is tried on a
page is in probe_report.js.
"""

import json
import os
import pathlib
import re
import subprocess
import sys
import tempfile

ROOT = pathlib.Path(__file__).resolve().parent.parent
EXAMPLES = ROOT / "examples" / "problems"
PUBLISHED = ROOT.parent / "shared" / "published"
AWKWARD = ROOT / "simulator" / "src" / "test" / "resources" / "report"
TUBEMPC = ["java", "-jar", str(ROOT / "simulator" / "target" / "tubempc.jar")]
NO_ANSWER = 3
LARGEST_PAGE = 5_000_000

CATCH_ERRORS = """<script>
const pageErrors = [];
addEventListener("error", (event) => pageErrors.push(event.message));
addEventListener("securitypolicyviolation", (event) => console.error(event.violatedDirective));
console.warn = console.error = (...words) => pageErrors.push(words.join(" "));
</script>"""

# The pages work offline, and neither browser may look for anything.
CHROMIUM_FLAGS = [
    "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync", "--no-proxy-server",
    "--disable-background-networking", "--disable-component-update", "--host-resolver-rules=MAP * ~NOTFOUND",
    "--enable-logging=stderr", "--window-size=1240,900", "--dump-dom",
]
FIREFOX_PREFERENCES = {
    "browser.dom.window.dump.enabled": True,
    "network.dns.disabled": True,
    "network.proxy.type": 0,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "datareporting.policy.dataSubmissionEnabled": False,
}


def in_chromium(page: pathlib.Path, profile: str) -> str:
    """Returns what the page printed, which must be one message."""
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    command = [os.environ.get("CHROMIUM", "chromium"), *CHROMIUM_FLAGS, *as_root]
    done = subprocess.run([*command, f"--user-data-dir={profile}", page.as_uri()],
                          check=True, capture_output=True, encoding="utf-8", timeout=300)
    console = [line for line in done.stderr.splitlines() if ":CONSOLE" in line]
    assert len(console) == 1, f"{page.name}: {console}"
    return console[0]


def in_firefox(page: pathlib.Path, profile: str) -> str:
    """Returns what the page printed. Taking a screenshot makes the browser wait for it, and then quit."""
    lines = [f'user_pref("{name}", {json.dumps(value)});' for name, value in FIREFOX_PREFERENCES.items()]
    pathlib.Path(profile, "user.js").write_text("\n".join(lines), encoding="utf-8")
    command = [os.environ.get("FIREFOX", "firefox-esr"), "--headless", "--offline", "--no-remote",
               "--profile", profile, "--window-size", "1240,900",
               "--screenshot", str(page.with_suffix(".png")), page.as_uri()]
    return subprocess.run(command, check=True, capture_output=True, encoding="utf-8", timeout=300,
                          env={**os.environ, "HOME": profile}).stdout


def check(page: pathlib.Path, firefox: bool = False) -> None:
    assert page.stat().st_size < LARGEST_PAGE, f"{page.name} is too large"
    before, after = page.read_text(encoding="utf-8").rsplit("</body>", 1)
    probe = (ROOT / ".ci" / "probe_report.js").read_text(encoding="utf-8")
    probed = page.with_name("probed-" + page.name)
    probed.write_text(before.replace("<body>", "<body>" + CATCH_ERRORS, 1)
                      + f"<script>{{{probe}}}</script></body>" + after, encoding="utf-8")
    with tempfile.TemporaryDirectory(dir=page.parent, ignore_cleanup_errors=True) as profile:
        printed = (in_firefox if firefox else in_chromium)(probed, profile)
    found = re.search("PROBED (.*) END", printed)
    assert found, f"{page.name}: {printed}"
    result = json.loads(found[1])
    assert not result["faults"], f"{page.name}: {result['faults']}"
    browser = "Firefox" if firefox else "Chromium"
    print(f"{page.name}: {result['charts']} charts work in {browser}", flush=True)


def write(command: str, problem: pathlib.Path, folder: pathlib.Path) -> pathlib.Path:
    """Writes a report. A published horizon may be too short for its start, but drawing must not be."""
    page = folder / f"{command}-{problem.parent.name}-{problem.stem}.html"

    def run(*flags: str) -> "subprocess.CompletedProcess[str]":
        return subprocess.run([*TUBEMPC, command, str(problem), *flags], capture_output=True, text=True)

    done = run("--report", str(page))
    if done.returncode == NO_ANSWER and problem.parent == PUBLISHED and run().returncode == NO_ANSWER:
        done = run("--report", str(page), "--horizon", "auto")
    assert done.returncode in ((0, 1) if command == "simulate" else (0,)), f"{page.name}: {done.stderr}"
    return page


def main() -> None:
    folder = pathlib.Path(sys.argv[1]).resolve()
    if not PUBLISHED.is_dir():
        print("The published plants are skipped, as their folder is not beside the clone.")
    for problem in sorted(EXAMPLES.glob("*.yaml")) + sorted(PUBLISHED.glob("*.yaml")):
        for command in ("design", "simulate"):
            check(write(command, problem, folder))
    for problem in sorted(AWKWARD.glob("*.yaml")):
        check(write("simulate", problem, folder))
    for name in ("cart-pole", "noisy-sensor"):
        check(write("rpi", EXAMPLES / f"{name}.yaml", folder))
    check(folder / "simulate-problems-gust.html", firefox=True)

    target = ROOT / "examples" / "target"
    class_path = str(target / "classes") + os.pathsep + (target / "classpath.txt").read_text(encoding="utf-8")
    subprocess.run(["java", "-cp", class_path, "org.tubempc.examples.Paper", str(folder / "paper.html"), "0"],
                   check=True, stdout=subprocess.DEVNULL)
    check(folder / "paper.html")


if __name__ == "__main__":
    main()
