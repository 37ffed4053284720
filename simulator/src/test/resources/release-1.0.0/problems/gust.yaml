# From step 20 the true disturbance is larger than the controller was told. It notices, widens W
# and recomputes its tube. A gust larger than any before can still throw the state out of the tube,
# so this simulation ends with exit code 1. All numbers are ours.
version: 1
name: Unannounced gusts
system:
  A: [[1, 1], [0, 1]]
  B: [0.5, 1]
constraints:
  state: {lower: [-10, -2], upper: [10, 2]}
  input: {lower: [-1], upper: [1]}
disturbance: {lower: [-0.05, -0.05], upper: [0.05, 0.05]}
cost: {Q: 1, R: 1}
horizon: 12
adaptive: {margin: 0.25}
simulation:
  initialState: [-5, -2]
  steps: 80
  runs: 100
  events:
    - {step: 20, trueDisturbance: {lower: [-0.1, -0.2], upper: [0.1, 0.2]}}
