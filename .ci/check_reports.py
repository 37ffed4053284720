"""Opens each kind of report in headless Chromium, tries every choice on it, and looks for charts."""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

folder = Path(sys.argv[1])
REPORTS = [
    ("simulate", "double-integrator", 6),
    ("simulate", "all-features", 6),
    ("simulate", "gust", 6),
    ("simulate", "thermostat", 5),
    ("simulate", "carts", 7),
    ("simulate", "quadrotor", 19),
    ("design", "mayne", 1),
    ("design", "carts", 2),
    ("rpi", "cart-pole", 1),
]
PROBE = """<script>
for (let k = 0; k < document.querySelectorAll("select").length; k++) {
  const select = document.querySelectorAll("select")[k];
  for (let option = select.length - 1; option >= 0; option--) {
    select.selectedIndex = option;
    select.dispatchEvent(new Event("change"));
  }
}
const isDrawn = (chart) => chart.querySelectorAll("path").length > (chart.matches(".strip") ? 2 : 5) && !/NaN/.test(chart.innerHTML);
const charts = [...document.querySelectorAll(".chart")];
const drawn = charts.filter(isDrawn).length;

const faults = [];
const zoomed = [...document.querySelectorAll(".chart.time, .chart.strip")].map(echarts.getInstanceByDom);
zoomed.at(-1)?.dispatchAction({ type: "dataZoom", start: 20, end: 60 });
if (zoomed.some((chart) => chart.getOption().dataZoom[0].start !== 20)) faults.push(", zoom is not shared");
const legend = [...document.querySelectorAll(".legend button")];
for (const name of zoomed.length ? ["Plan", "Tube", "Limits", "Tightened limits"] : []) {
  if (!legend.some((entry) => entry.textContent === name)) faults.push(`, no ${name}`);
}
main.style.width = "384px";
const right = main.getBoundingClientRect().right;
if (legend.some((entry) => entry.getBoundingClientRect().right > right)) faults.push(", a legend is clipped");
document.title = `ready ${document.body.dataset.ready}, ${drawn} of ${charts.length} drawn${faults.join("")}`;
</script></body>"""


def check(page, charts):
    assert page.stat().st_size < 5_000_000, f"{page.name} is too large"
    before, after = page.read_text(encoding="utf-8").rsplit("</body>", 1)
    page.write_text(before + PROBE + after, encoding="utf-8")
    flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
             "--disable-background-networking", "--disable-component-update", "--enable-logging=stderr",
             "--window-size=1240,900", "--user-data-dir=" + tempfile.mkdtemp(dir=folder), "--dump-dom"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags.append("--no-sandbox")
    browser = subprocess.run([os.environ.get("CHROMIUM", "chromium"), *flags, page.as_uri()],
                             check=True, capture_output=True, encoding="utf-8", timeout=120)
    console = [line for line in browser.stderr.splitlines() if ":CONSOLE" in line]
    assert not console, f"{page.name}: {console}"
    title = re.search("<title>(.*?)</title>", browser.stdout)[1]
    assert title == f"ready true, {charts} of {charts} drawn", f"{page.name}: {title}"
    print(f"{page.name}: {title}")


for command, problem, charts in REPORTS:
    page = folder / f"{command}-{problem}.html"
    done = subprocess.run(["java", "-jar", "simulator/target/tubempc.jar", command, f"examples/problems/{problem}.yaml",
                           "--report", page], stdout=subprocess.DEVNULL)
    assert done.returncode == (1 if problem == "gust" else 0), f"{page.name}: exit code {done.returncode}"
    check(page, charts)

class_path = "examples/target/classes" + os.pathsep + Path("examples/target/classpath.txt").read_text()
subprocess.run(["java", "-cp", class_path, "org.tubempc.examples.Paper", folder / "paper.html", "0"],
               check=True, stdout=subprocess.DEVNULL)
check(folder / "paper.html", 3)
