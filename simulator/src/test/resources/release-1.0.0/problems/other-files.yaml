# Matrices from a MAT file and from tables, and the solvers of ojAlgo.
system:
  A: {file: model.mat, variable: A}
  B: {file: B.csv, decimal: comma}
constraints:
  state: {lower: [-10, -2], upper: [10, 2]}
  input: {lower: -1, upper: 1}
disturbance: {lower: [-0.05, -0.05], upper: [0.05, 0.05]}
cost: {Q: {file: Q.csv, decimal: point}, R: 1}
horizon: 6
tube: {normals: {polygon: 16}}
solver: {qp: ojalgo, lp: ojalgo}
simulation: {initialState: [-3, 0], steps: 6, sampling: worst-case}
