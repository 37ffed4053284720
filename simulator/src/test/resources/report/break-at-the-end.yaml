# Only the state that ends the run breaks a limit.
version: 1
name: LastBreak
system:
  A: [[1, 1], [0, 1]]
  B: [0.5, 1]

constraints:
  state: {lower: [-10, -2], upper: [10, 2]}
  input: {lower: [-1], upper: [1]}

disturbance: {lower: [-0.02, -0.02], upper: [0.02, 0.02]}
cost: {Q: 1, R: 1}
horizon: 15
simulation: {initialState: [-5, 0], steps: 30, events: [{step: 29, trueDisturbance: {lower: [0,2.2], upper: [0.01,2.3]}}]}
