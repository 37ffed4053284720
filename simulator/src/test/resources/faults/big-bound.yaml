# A big number stands for "no limit", as it does in most solvers.
# Right: no violation, and the same inputs as with null in its place. The same holds for 1e20.
system:
  A: [[0.5, 0.1, -0.6], [1.2, -1.0, 0.5], [0.5, 1.6, 0.5]]
  B: [[-0.5, 0], [-1.2, 0.3], [0.1, -1.1]]
constraints:
  state: {lower: [-1, -8, -6], upper: [7, 9, 10000]}
  input: {lower: [-2, -8], upper: [1.0e+9, 5]}
disturbance: {lower: [-0.006, -0.001, -0.005], upper: [0.006, 0.001, 0.005]}
cost: {Q: 1, R: 10}
horizon: 7
simulation: {initialState: [4.2, 3.7, 2.5], steps: 25, runs: 50, sampling: vertex}
