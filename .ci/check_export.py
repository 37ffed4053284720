"""Builds and runs exported controllers: on this machine, on a Cortex-M7, in Octave and as an FMU."""

import itertools
import json
import pathlib
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

ROOT = pathlib.Path(__file__).resolve().parent.parent
HERE = ROOT / ".ci" / "export"
PROBLEMS = ROOT / "examples" / "problems"
SCRATCH = pathlib.Path(sys.argv[1]).resolve() / "export"
TUBEMPC = ["java", "-XX:TieredStopAtLevel=1", "-jar", str(ROOT / "simulator" / "target" / "tubempc.jar")]

STRICT = "-std=c99 -Wall -Wextra -pedantic -Werror".split()
SANITIZED = "-fsanitize=address,undefined -fno-sanitize-recover=all".split()
CPPCHECK = (
    "cppcheck --quiet --std=c99 --enable=warning,style,performance,portability --error-exitcode=1".split()
)
ARM = (
    "arm-none-eabi-gcc -O2 -ffp-contract=off -mthumb -mcpu=cortex-m7 -mfpu=fpv5-d16 -mfloat-abi=hard".split()
)
QEMU = (
    "qemu-system-arm -M mps2-an500 -nographic -monitor none -serial none -nic none"
    " -semihosting-config enable=on,target=native -icount shift=0 -kernel"
).split()
OCTAVE = "octave-cli --no-init-file --no-history".split()

# The most bytes of flash and of RAM that a controller may take.
BOARD = {"double-integrator": (32e3, 16e3), "cart-pole": (512e3, 256e3), "quadrotor": (512e3, 256e3)}
ESTIMATE_TOLERANCE = 0.05
OUTSIDE_SYMBOLS = {"memcmp", "memcpy", "memmove", "memset", "pow", "sqrt", "_GLOBAL_OFFSET_TABLE_"}

# Between them, this and the example problems have every feature of the runtime.
GROWING = r"""
name: "A */ title ??/ with <xml> & \" \\"
system: {A: [[1, 1], [0, 1]], B: [0.5, 1], inputDelay: 1, states: ["*/ #error", "/* é"], sampleTime: 0.1}
measuredDisturbance: {E: [[0.1], [0]], range: {lower: [-0.1], upper: [0.1]}}
constraints:
  state: {lower: [-10, -2], upper: [10, 2]}
  input: {lower: [-1], upper: [1]}
  soft: {state: {lower: [-8, -1.5], upper: [8, 1.5]}, weight: 100}
disturbance: {map: [[0.5], [1]], set: {lower: [-0.01], upper: [0.01]}}
cost: {Q: 1, R: 1}
horizon: 12
solver: {iterationLimit: 60}
tube: {shape: growing, gain: [-0.6, -1.2]}
tracking: {C: [1, 0], weight: 100, offsetFree: true}
measurement: {C: [1, 0], noise: {lower: [-0.005], upper: [0.005]}}
simulation: {initialState: [-3, 0]}
"""


# With one iteration a step, the first step has a plan only if that was prepared.
LIMITED = """
system: {A: [[1, 1], [0, 1]], B: [0.5, 1]}
constraints:
  state: {lower: [-10, -2], upper: [10, 2]}
  input: {lower: [-1], upper: [1]}
disturbance: {lower: [-0.1, -0.1], upper: [0.1, 0.1]}
cost: {Q: 1, R: 1}
horizon: 12
solver: {iterationLimit: 1}
simulation: {initialState: [-5, -2]}
"""
FIRST_STEP = """
int main(void) {
  double x[] = {-5, -2}, u[1];
  ctl_init(&workspace);
  control(x, u);
  if (ctl_guaranteed(&workspace) || !start(x)) return 1;
  control(x, u);
  return !ctl_guaranteed(&workspace);
}
"""

FILTERED_STEPS = """
int main(void) {
  double rest[] = {0, 0}, fast[] = {0, 1.8}, wanted[] = {0.3}, u[1];
  start();
  return filter(rest, wanted, u) != 0 || u[0] != wanted[0] || filter(fast, wanted, u) != 1 || u[0] > 0.11;
}
"""

# The plant of export/look_ahead.m.
FORECAST = """
system: {A: [[1, 1], [0, 1]], B: [[0, 0.5], [1, 0.5]]}
measuredDisturbance:
  E: [[0, 0.5], [1, 0.5]]
  forecastError: {lower: [-0.01, -0.01], upper: [0.01, 0.01]}
constraints:
  state: {lower: [-10, -2], upper: [10, 2]}
  input: {lower: [-1, -1], upper: [1, 1]}
disturbance: {lower: [-0.01, -0.01], upper: [0.01, 0.01]}
cost: {Q: 1, R: 1}
horizon: 12
tube: {shape: growing}
tracking: {C: [1, 0], weight: 100}
simulation: {initialState: [0, 0]}
"""

# Flags that change the arithmetic, and what the compiler's refusal must say.
UNSAFE_FLAGS = {
    "-ffast-math": "Remove -ffast-math",
    "-Ofast": "-Ofast or",
    "-ffinite-math-only": "Remove -ffinite-math-only",
    "-ffast-math -fno-finite-math-only": "Remove -funsafe-math-optimizations",
    "-funsafe-math-optimizations": "Remove -funsafe-math-optimizations",
    "-fassociative-math -fno-signed-zeros -fno-trapping-math": "or -fassociative-math",
    "-freciprocal-math": "or -freciprocal-math",
    "-fsingle-precision-constant": "remove_fsingle_precision_constant",
}
HARMLESS_FLAGS = "-O3 -ffp-contract=fast -fno-math-errno -fno-trapping-math".split()


def run(folder: pathlib.Path, *command: object) -> str:
    """Returns what a command prints. Any exit code but 0 ends the check."""
    words = [str(word) for word in command]
    done = subprocess.run(words, cwd=folder, capture_output=True, text=True, timeout=300)
    require(done.returncode == 0, f"{' '.join(words)}\n{done.stdout}{done.stderr}")
    return done.stdout


def require(condition: bool, problem: str) -> None:
    if not condition:
        sys.exit(problem)


def export(problem: pathlib.Path, *options: str) -> pathlib.Path:
    folder = SCRATCH / (problem.stem + "".join(options))
    run(SCRATCH, *TUBEMPC, "export", problem, "--to", folder, *options)
    return folder


def sources(*folders: pathlib.Path) -> list[pathlib.Path]:
    return [file for folder in folders for file in sorted(folder.glob("*.c"))]


def check_on_host(problem: pathlib.Path) -> str:
    folder = export(problem)
    run(folder, "cc", *STRICT, *SANITIZED, *sources(folder, folder / "test"), "-lm", "-o", "self_test")
    run(folder, *CPPCHECK, *sources(folder, folder / "test"))
    return f"{problem.stem}: {run(folder, './self_test').strip()}"


def check_symbols(folder: pathlib.Path, name: str) -> list[pathlib.Path]:
    """Requires that all outside names have the prefix, that no data changes, and that no heap is used."""
    run(folder, "cc", *STRICT, "-O2", "-fno-stack-protector", "-c", *sources(folder))
    objects = sorted(folder.glob("*.o"))
    for kind, symbol in re.findall(r" (\w) (\S+)$", run(folder, "nm", *objects), re.MULTILINE):
        own = symbol.startswith(name + "_")
        allowed = kind in "tr" or (kind in "TRU" and own) or (kind == "U" and symbol in OUTSIDE_SYMBOLS)
        require(allowed, f"{name} has the symbol {symbol} of kind {kind}")
    return objects


def check_two_in_one_program(growing: pathlib.Path) -> str:
    first = export(PROBLEMS / "all-features.yaml", "--name", "Axis")
    second = export(growing, "--name", "pump_2")
    objects = check_symbols(first, "Axis") + check_symbols(second, "pump_2")
    tests = [file for file in sources(first / "test", second / "test") if "main" not in file.name]
    main = SCRATCH / "both.c"
    main.write_text(
        '#include "Axis_self_test.h"\n#include "pump_2_self_test.h"\n'
        "int main(void) { return Axis_self_test() != 0 || pump_2_self_test() != 0; }\n"
    )
    headers = [f"-I{folder}/test" for folder in (first, second)]
    run(SCRATCH, "cc", *STRICT, *headers, main, *tests, *objects, "-lm", "-o", "both")
    run(SCRATCH, "./both")
    return "Two exports run in one program."


def check_unsafe_flags() -> str:
    folder = export(PROBLEMS / "mayne.yaml", "--name", "flags")
    for compiler, file in itertools.product(("gcc", ARM[0]), ("flags.c", "flags_tables.c")):
        command = [compiler, "-std=c99", "-fsyntax-only", file]
        run(folder, *command, *HARMLESS_FLAGS)
        for flags, message in UNSAFE_FLAGS.items():
            done = subprocess.run(command + flags.split(), cwd=folder, capture_output=True, text=True)
            require(done.returncode != 0 and message in done.stderr, f"{compiler} {flags}: {done.stderr}")
    return f"{len(UNSAFE_FLAGS)} sets of flags that change the arithmetic are refused."


def example_on(page: str) -> str:
    return str(re.findall(r"```c\n(.*?)```", page, re.DOTALL)[0])


def check_prepared_start(limited: pathlib.Path) -> str:
    folder = export(limited, "--format", "mex")
    (folder / "your.c").write_text(example_on((folder / "ctl.md").read_text()) + FIRST_STEP)
    run(folder, "cc", *STRICT, *sources(folder), "-lm", "-o", "first_step")
    run(folder, "./first_step")
    first_step = "ctl_mex('init'); [~, ~, guaranteed] = ctl_mex('step', [-5 -2]); assert(guaranteed);"
    run(folder / "mex", *OCTAVE, "--eval", "ctl_make(); " + 2 * first_step)
    return "Under an iteration limit, the page's start and the MEX file prepare the first plan."


def check_page_and_a_wrong_number() -> str:
    folder = export(PROBLEMS / "mayne.yaml", "--name", "page")
    page = (folder / "page.md").read_text()
    (folder / "your.c").write_text(example_on(page) + "int main(void) { start(); return 0; }\n")
    commands = re.findall(r"^    (c[cm].*)", page, re.MULTILINE)
    require(len(commands) == 3, f"the page has the commands {commands}")
    for command in commands:
        run(folder, "sh", "-ec", command)
    tables = folder / "page_tables.c"
    tables.write_text(re.sub(r"(\.gain = \{\s*\{-?\d\.\d{5})\d", r"\g<1>00", tables.read_text()))
    failing = subprocess.run(commands[1], shell=True, cwd=folder, capture_output=True, text=True)
    require(failing.returncode == 1 and "FAILED" in failing.stdout, "the self-test missed a wrong gain")
    return "The page's commands work, and the self-test notices a gain that is wrong in its sixth digit."


def check_on_board(plant: str) -> str:
    folder = export(PROBLEMS / f"{plant}.yaml", "--format", "c")
    run(folder, *ARM, *STRICT, "-c", *sources(folder))
    objects = sorted(folder.glob("*.o"))
    run(folder, *ARM, "-nostartfiles", "-Wl,-e,ctl_step", *objects, "-lm", "-o", "alone.elf")
    code, data = run(folder, "arm-none-eabi-size", "alone.elf").splitlines()[1].split()[:2]
    tests = [file for file in sources(folder / "test", HERE) if "main" not in file.name]
    linking = ["--specs=rdimon.specs", "-T", HERE / "link.ld", "-Wl,--wrap=ctl_step"]
    run(folder, *ARM, "-I.", *linking, *tests, *objects, "-lm", "-o", "test.elf")
    took = json.loads(run(folder, *QEMU, "test.elf"))
    require(took["failed"] == 0, f"{plant} fails its self-test on the board: {took}")

    needed = (int(code) + int(data), took["workspace"] + took["stack"])
    promised = re.findall(r"([\d.]+) kB", (folder / "ctl.md").read_text())
    for size, most, said in zip(needed, BOARD[plant], promised, strict=True):
        require(size < most, f"{plant} takes {size} bytes, but may take {most}")
        require(abs(1e3 * float(said) / size - 1) < ESTIMATE_TOLERANCE, f"{size} bytes are not {said} kB")
    return f"{plant} on a Cortex-M7: flash {needed[0]}, {took}"


def check_octave() -> str:
    folder = export(PROBLEMS / "tracking.yaml", "--format", "mex")
    return run(folder / "mex", *OCTAVE, HERE / "closed_loop.m").strip()


def check_tables_in_octave() -> str:
    problem = SCRATCH / "forecast.yaml"
    problem.write_text(FORECAST)
    return run(export(problem, "--format", "mex") / "mex", *OCTAVE, HERE / "look_ahead.m").strip()


def check_filter() -> str:
    folder = export(PROBLEMS / "joystick.yaml", "--format", "mex")
    examples = re.findall(r"```c\n(.*?)```", (folder / "ctl.md").read_text(), re.DOTALL)
    (folder / "your.c").write_text("".join(examples) + FILTERED_STEPS)
    run(folder, "cc", *STRICT, *sources(folder), "-lm", "-o", "filter")
    run(folder, "./filter")
    return run(folder / "mex", *OCTAVE, HERE / "filter.m").strip()


def check_fmu(growing: pathlib.Path, limited: pathlib.Path) -> str:
    problems = (PROBLEMS / "double-integrator.yaml", growing, limited, PROBLEMS / "joystick.yaml")
    units = [export(problem, "--format", "fmu") / "fmu" / "ctl.fmu" for problem in problems]
    unpacked = SCRATCH / "unpacked"
    run(SCRATCH, sys.executable, "-m", "zipfile", "-e", units[1], unpacked)
    run(unpacked, "cc", *STRICT, "-fsyntax-only", *sources(unpacked / "sources"))
    run(unpacked, *CPPCHECK, *unpacked.glob("sources/ctl_fmu*.c"))
    libraries = SCRATCH / "importer.txt"
    run(HERE, "mvn", "--batch-mode", "dependency:build-classpath", f"-Dmdep.outputFile={libraries}")
    return run(HERE, "java", "-cp", libraries.read_text(), "ImportedLoop.java", *units).strip()


def main() -> None:
    SCRATCH.mkdir()
    growing = SCRATCH / "growing.yaml"
    growing.write_text(GROWING, encoding="utf-8")
    limited = SCRATCH / "limited.yaml"
    limited.write_text(LIMITED)
    plants = [file for file in sorted(PROBLEMS.glob("*.yaml")) if "\nnetwork:" not in file.read_text()]
    with ThreadPoolExecutor(2) as pool:
        checks = [pool.submit(check_on_host, file) for file in plants + [growing]]
        checks += [pool.submit(check_on_board, plant) for plant in BOARD]
        checks += [pool.submit(check_two_in_one_program, growing), pool.submit(check_fmu, growing, limited)]
        checks += [pool.submit(check_prepared_start, limited), pool.submit(check_unsafe_flags)]
        checks += [pool.submit(check) for check in (check_page_and_a_wrong_number, check_octave)]
        checks += [pool.submit(check_tables_in_octave), pool.submit(check_filter)]
        for done in checks:
            print(done.result())


if __name__ == "__main__":
    main()
