# The limits change at step 10, and are out of view before and after.
version: 1
name: Narrow
system:
  A: [[1, 1], [0, 1]]
  B: [0.5, 1]

constraints:
  state: {lower: [-10, -2], upper: [10, 2]}
  input: {lower: [-1], upper: [1]}

disturbance: {lower: [-0.02, -0.02], upper: [0.02, 0.02]}
cost: {Q: 1, R: 1}
horizon: 15
simulation: {initialState: [-0.2, 0], steps: 30, events: [{step: 10, constraints: {state: {lower: [-5,-1.5], upper: [5,1.5]}}}]}
