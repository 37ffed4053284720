# The new reference needs more iterations than one step may take.
# Right: a few steps of `fallback`, and then it arrives at 9.
system: {A: [[1, 1], [0, 1]], B: [[0.5], [1]]}
constraints:
  state: {lower: [-10, -2], upper: [10, 2]}
  input: {lower: [-1], upper: [1]}
disturbance: {lower: [-0.1, -0.1], upper: [0.1, 0.1]}
cost: {Q: 1, R: 1}
horizon: 12
tracking: {C: [[1, 0]], weight: 1000}
solver: {iterationBudget: 8}
simulation:
  steps: 200
  events: [{step: 1, reference: [9]}]
