"""Passes MAT files between SciPy and the runnable jar, in both directions."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal
from scipy import io, linalg, sparse

folder = Path(sys.argv[1])
A = np.array([[1, 0.1], [-0.2, 0.9]])
B = np.array([[0.0], [0.5]])
Q = np.array([[2, 1], [1, 3]])
problem = folder / "from-mat.yaml"
problem.write_text("""
system: {A: {file: model.mat, variable: A}, B: {file: model.mat, variable: B}}
constraints: {state: {upper: {file: model.mat, variable: most}}, input: {lower: -1, upper: 1}}
disturbance: {lower: [-0.01, -0.01], upper: [0.01, 0.01]}
cost: {Q: {file: model.mat, variable: Q}, R: 1}
horizon: 5
""")

for compressed, stored_a in [(False, A), (True, A), (True, sparse.csc_matrix(A))]:
    variables = {"note": "text", "A": stored_a, "B": B.astype(np.float32), "Q": Q.astype(np.int32), "most": [4, np.inf]}
    io.savemat(folder / "model.mat", variables, do_compression=compressed)
    command = ["java", "-jar", "simulator/target/tubempc.jar", "design", problem, "--json", "--export", folder / "out.mat"]
    printed = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    exported = io.loadmat(folder / "out.mat")

    assert_array_equal(exported["A"], A)
    assert_array_equal(exported["B"], B)
    assert_array_equal(exported["P"], printed["P"])
    assert_array_equal(exported["q"][:, 0], printed["q"])
    assert_array_equal(exported["terminal"]["F"][0, 0], printed["terminal"]["F"])
    assert_array_equal(exported["tightened"]["state"][0, 0]["F"][0, 0], [[1, 0]])
    assert_allclose(exported["terminalCost"], linalg.solve_discrete_are(A, B, Q, [[1]]), rtol=1e-10)
    assert exported["method"][0] == "auto"

for name, label in [("greek-labels", "\u03b8 <= 1500"), ("math-letter-label", "\U0001d703 <= 1500")]:
    subprocess.run(["java", "-jar", "simulator/target/tubempc.jar", "design", f"simulator/src/test/resources/files/{name}.yaml",
                    "--export", folder / "out.mat"], check=True, stdout=subprocess.DEVNULL)
    assert io.loadmat(folder / "out.mat", simplify_cells=True)["margins"][0]["limit"] == label
    in_octave = subprocess.run(["octave-cli", "--eval", 'load out.mat; printf("%s", margins{1}.limit)'],
                               cwd=folder, check=True, capture_output=True, encoding="utf-8").stdout
    assert in_octave == label, in_octave

print("MAT files agree with SciPy in both directions, and Octave reads their labels.")
