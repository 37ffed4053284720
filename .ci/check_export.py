"""Builds and runs exported controllers: on this machine, on two Cortex-M boards, in Octave and as an FMU.

Its arguments are a scratch folder, and a Python that has FMPy.
"""

import itertools
import json
import pathlib
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

ROOT = pathlib.Path(__file__).resolve().parent.parent
HERE = ROOT / ".ci" / "export"
PROBLEMS = ROOT / "examples" / "problems"
CRAZYFLIE = ROOT.parent / "shared" / "published" / "crazyflie.yaml"
SCRATCH = pathlib.Path(sys.argv[1]).resolve() / "export"
FMPY_PYTHON = pathlib.Path(sys.argv[2]).absolute()
TUBEMPC = ["java", "-XX:TieredStopAtLevel=1", "-jar", str(ROOT / "simulator" / "target" / "tubempc.jar")]

STRICT = "-std=c99 -Wall -Wextra -pedantic -Werror".split()
SANITIZED = "-fsanitize=address,undefined -fno-sanitize-recover=all".split()
CPPCHECK = (
    "cppcheck --quiet --std=c99 --enable=warning,style,performance,portability --error-exitcode=1".split()
)
ARM = "arm-none-eabi-gcc -O2 -ffp-contract=off -mthumb -mfloat-abi=hard".split()
M7 = ARM + "-mcpu=cortex-m7 -mfpu=fpv5-d16".split()
M4F = ARM + "-mcpu=cortex-m4 -mfpu=fpv4-sp-d16".split()
QEMU = (
    "qemu-system-arm -nographic -monitor none -serial none -nic none"
    " -semihosting-config enable=on,target=native -icount shift=0"
).split()
ON_BOARD = ["-I.", "--specs=rdimon.specs", "-T", str(HERE / "link.ld"), str(HERE / "start.c")]
OCTAVE = "octave-cli --no-init-file --no-history".split()
SINGLE = ("--precision", "single")
FIXED = "--fixed-disturbance"

# The targets: bytes of flash and of RAM, and the instructions of the mean and of the slowest step.
FIGURES = ("flash", "ram", "mean", "slowest")
ON_M7 = {
    "double-integrator": (32_000, 16_000),
    "cart-pole": (512_000, 256_000),
    "quadrotor": (512_000, 256_000),
}
ON_M4F = {
    "double-integrator": (32_000, 8_000, 6_000, 50_000),
    "quadrotor": (160_000, 64_000, 130_000, 1_600_000),
    "crazyflie": (400_000, 96_000, 250_000, 3_000_000),
}
# These figures miss their targets, and may not grow beyond what was measured.
MISSED = {
    ("double-integrator on a Cortex-M7", "flash"): 37_900,
    ("double-integrator on a Cortex-M7", "ram"): 16_300,
    ("crazyflie on a Cortex-M4F", "slowest"): 3_080_000,
}
# What board_loop.c needs besides the start.
RUNS = {
    "double-integrator": ["-DSTEPS=25"],
    "quadrotor": ["-DSTEPS=60"],
    "crazyflie": ["-DSTEPS=700", "-DREFERENCE=0,0,2,0"],
}
ESTIMATE_TOLERANCE = 0.05
OUTSIDE_SYMBOLS = {"memcmp", "memcpy", "memmove", "memset", "sqrt", "_GLOBAL_OFFSET_TABLE_"}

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


def check_on_host(problem: pathlib.Path, *options: str) -> str:
    folder = export(problem, *options)
    run(folder, "cc", *STRICT, *SANITIZED, *sources(folder, folder / "test"), "-lm", "-o", "self_test")
    run(folder, *CPPCHECK, *sources(folder, folder / "test"))
    return f"{folder.name}: {run(folder, './self_test').strip()}"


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


def check_a_wrong_number_in_single_precision() -> str:
    folder = export(PROBLEMS / "mayne.yaml", *SINGLE)
    tables = folder / "ctl_tables.c"
    tables.write_text(re.sub(r"\.gain = \{\s*\{", r"\g<0>1.1f * ", tables.read_text()))
    run(folder, "cc", *sources(folder, folder / "test"), "-lm", "-o", "self_test")
    failing = subprocess.run("./self_test", cwd=folder, capture_output=True, text=True)
    require(failing.returncode == 1 and "FAILED" in failing.stdout, "the self-test missed a wrong gain")
    return "In single precision, the self-test notices a gain that is wrong by a tenth."


def check_reserved_names() -> str:
    for name in ("test", "all", "install", "m"):
        folder = export(PROBLEMS / "mayne.yaml", "--name", name)
        run(folder, "cmake", "-S", f"cmake/{name}", "-B", "build", "-DCMAKE_BUILD_TYPE=None")
        run(folder, "cmake", "--build", "build")
        run(folder, "ctest", "--test-dir", "build", "--no-tests=error")
    return "CMake builds exports with the names of its own targets, and with that of the maths library."


def flash_of(folder: pathlib.Path, compiler: list[str], *linking: str) -> int:
    """Compiles a controller, and links it with what it needs of the C library as alone.elf."""
    run(folder, *compiler, *STRICT, "-c", *sources(folder))
    alone = ["-nostartfiles", "-Wl,-e,ctl_step", *linking]
    run(folder, *compiler, *alone, *sorted(folder.glob("*.o")), "-lm", "-o", "alone.elf")
    code, data = run(folder, "arm-none-eabi-size", "alone.elf").splitlines()[1].split()[:2]
    return int(code) + int(data)


def on_board(folder: pathlib.Path, compiler: list[str], *program: object) -> dict[str, float]:
    """Runs a program with the compiled controller on the emulated board, and returns its figures."""
    run(folder, *compiler, *ON_BOARD, *program, *sorted(folder.glob("*.o")), "-lm", "-o", "test.elf")
    board = "mps2-an386" if compiler == M4F else "mps2-an500"
    return dict(json.loads(run(folder, *QEMU, "-M", board, "-kernel", "test.elf")))


def self_test_on_board(folder: pathlib.Path, compiler: list[str]) -> dict[str, float]:
    tests = [file for file in sources(folder / "test") if "main" not in file.name]
    took = on_board(folder, compiler, "-Wl,--wrap=ctl_step", HERE / "measure.c", *tests)
    require(took["failed"] == 0, f"{folder.name} fails its self-test on the board: {took}")
    return took | {"ram": took["workspace"] + took["stack"]}


def held(subject: str, took: dict[str, float], targets: tuple[int, ...]) -> str:
    """Requires that each figure meets its target, or else is known to miss it and has not grown."""
    report = f"{subject}: {took}"
    for figure, target in zip(FIGURES, targets):
        most = MISSED.get((subject, figure), target)
        require(took[figure] <= most, f"{report}\n  {figure} may be {most}, and its target is {target}")
        if took[figure] > target:
            report += f"\n  {figure} misses its target of {target}"
    return report


def require_true_estimates(folder: pathlib.Path, took: dict[str, float]) -> None:
    printed = re.findall(r"([\d.]+) kB", (folder / "ctl.md").read_text())
    for figure, said in zip(("flash", "ram"), printed, strict=True):
        error = 1e3 * float(said) / took[figure] - 1
        require(abs(error) < ESTIMATE_TOLERANCE, f"{folder.name}: {figure} is not {said} kB in {took}")


def check_on_m7(plant: str) -> str:
    folder = export(PROBLEMS / f"{plant}.yaml", "--format", "c")
    took = {"flash": flash_of(folder, M7)} | self_test_on_board(folder, M7)
    require_true_estimates(folder, took)
    return held(f"{plant} on a Cortex-M7", took, ON_M7[plant])


def check_trimmed_on_m7() -> str:
    folder = export(PROBLEMS / "double-integrator.yaml", FIXED)
    compiler = M7 + ["-ffunction-sections", "-fdata-sections"]
    flash = flash_of(folder, compiler, "-Wl,--gc-sections,-u,ctl_init,-u,ctl_guaranteed,-u,ctl_reason")
    took = {"flash": flash} | self_test_on_board(folder, compiler)
    return held("double-integrator with a fixed W and --gc-sections", took, ON_M7["double-integrator"])


def export_for_m4f(problem: pathlib.Path, *options: str) -> tuple[pathlib.Path, int, list[object]]:
    """Compiles a plant with a growing tube. Returns the folder, the flash, and a closed loop for it."""
    text = re.sub(r"(?m)^tube:\n(  .*\n)*", "", problem.read_text()) + "\ntube: {shape: growing}\n"
    growing = SCRATCH / f"growing-{problem.stem}{len(options)}.yaml"
    growing.write_text(text)
    folder = export(growing, *SINGLE, *options, *([] if problem.stem == "double-integrator" else [FIXED]))
    flash = flash_of(folder, M4F + ["-Wdouble-promotion"])
    routines = re.findall(r"__aeabi_(?:c?d|\w+2d)\w*", run(folder, "arm-none-eabi-nm", "alone.elf"))
    require(not routines, f"{problem.stem} links routines for doubles: {routines}")
    start = re.findall(r"initialState: \[(.*)]", text)[0]
    return folder, flash, [HERE / "board_loop.c", f"-DSTART={start}", *RUNS[problem.stem]]


def check_on_m4f(problem: pathlib.Path) -> str:
    if not problem.exists():
        return f"Skipped {problem.name}: there is no folder ../shared/published."
    folder, flash, loop = export_for_m4f(problem)
    self_test_on_board(folder, M4F)
    took = {"flash": flash} | on_board(folder, M4F, *loop, "-DJUMP=0")
    require(took["unguaranteed"] == 0 and took["furthest"] <= 1, f"{problem.stem} is not safe: {took}")
    require_true_estimates(folder, took)
    return held(f"{problem.stem} on a Cortex-M4F", took, ON_M4F[problem.stem])


def check_jumps(plant: str) -> str:
    """Throws every state to a fifth of its limit, and to far more, under a limit of 50 iterations."""
    folder, flash, loop = export_for_m4f(PROBLEMS / f"{plant}.yaml", "--iteration-limit", "50")
    bound = int(re.findall(r"([\d,]+) instructions", (folder / "ctl.md").read_text())[0].replace(",", ""))
    report = f"{plant} under a limit of 50 may take {bound} instructions."
    for jump in (0.2, 0.5, 3):
        took = {"flash": flash} | on_board(folder, M4F, *loop, f"-DJUMP={jump}")
        report += f"\n  After jumps of {jump}: {took}"
        require(took["slowest"] <= bound, report)
        require(jump > 0.2 or plant != "quadrotor" or took["beyondLqr"] <= 1, report)
    require(took["unguaranteed"] > 0, f"{report}\n  No step recovered.")
    require_true_estimates(folder, took)
    return report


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


def check_new_export_in_octave() -> str:
    problem = PROBLEMS / "mayne.yaml"
    folder = export(problem, "--format", "mex")
    again = [*TUBEMPC, "export", str(problem), "--to", str(folder), "--format", "mex", *SINGLE, FIXED]
    environment = f"EXPORT_AGAIN={shlex.join(again)}"
    return run(folder / "mex", "env", environment, *OCTAVE, HERE / "export_again.m").strip()


def check_fmpy(growing: pathlib.Path) -> str:
    timed = SCRATCH / "timed.yaml"
    timed.write_text(LIMITED.replace("1]}", "1], sampleTime: 0.1}", 1).replace("Limit: 1", "Limit: 50"))
    units = []
    for problem in (growing, timed):
        options = [*SINGLE, FIXED] if problem == timed else []
        folder = SCRATCH / f"fmpy-{problem.stem}"
        without_compiler = ["env", "CC=./no-compiler", *TUBEMPC]
        run(SCRATCH, *without_compiler, "export", problem, "--to", folder, "--format", "fmu", *options)
        units.append(folder / "fmu" / "ctl.fmu")
    run(folder, sys.executable, "-m", "zipfile", "-e", units[1], ".")
    prefixes = {"-UNONE": "ctl_", "-DFMI2_FUNCTION_PREFIX=my_": "my_", "-DFMI2_OVERRIDE_FUNCTION_PREFIX": ""}
    for flag, prefix in prefixes.items():
        run(folder, "cc", *STRICT, flag, "-c", "sources/ctl_fmu.c")
        require(f"T {prefix}fmi2Instantiate\n" in run(folder, "nm", "ctl_fmu.o"), f"{flag} has no effect")
    return run(SCRATCH, FMPY_PYTHON, HERE / "in_fmpy.py", *units).strip().splitlines()[-1]


def main() -> None:
    SCRATCH.mkdir()
    growing = SCRATCH / "growing.yaml"
    growing.write_text(GROWING, encoding="utf-8")
    limited = SCRATCH / "limited.yaml"
    limited.write_text(LIMITED)
    plants = [file for file in sorted(PROBLEMS.glob("*.yaml")) if "\nnetwork:" not in file.read_text()]
    on_m4f = [PROBLEMS / "double-integrator.yaml", PROBLEMS / "quadrotor.yaml", CRAZYFLIE]
    with ThreadPoolExecutor(2) as pool:
        checks = [pool.submit(check_fmpy, growing), pool.submit(check_new_export_in_octave)]
        checks += [pool.submit(check_on_m4f, problem) for problem in on_m4f]
        checks += [pool.submit(check_jumps, plant) for plant in ("double-integrator", "quadrotor")]
        checks += [pool.submit(check_on_m7, plant) for plant in ON_M7] + [pool.submit(check_trimmed_on_m7)]
        checks += [pool.submit(check_two_in_one_program, growing), pool.submit(check_fmu, growing, limited)]
        checks += [pool.submit(check_prepared_start, limited), pool.submit(check_unsafe_flags)]
        checks += [pool.submit(check) for check in (check_page_and_a_wrong_number, check_octave)]
        checks += [pool.submit(check_a_wrong_number_in_single_precision), pool.submit(check_reserved_names)]
        checks += [pool.submit(check_tables_in_octave), pool.submit(check_filter)]
        checks += [pool.submit(check_on_host, file, *SINGLE) for file in (PROBLEMS / "lane.yaml", growing)]
        checks += [pool.submit(check_on_host, PROBLEMS / "joystick.yaml", *SINGLE, FIXED)]
        checks += [pool.submit(check_on_host, file) for file in plants + [growing]]
        for done in checks:
            print(f"FAILED: {done.exception()}" if done.exception() else done.result(), flush=True)
    require(not any(done.exception() for done in checks), "Some checks of the export have failed.")


if __name__ == "__main__":
    main()
