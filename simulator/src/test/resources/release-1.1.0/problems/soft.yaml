# A start beyond a soft limit, and offset-free tracking under a constant disturbance.
system: {A: [[1, 1], [0, 1]], B: [0.5, 1], states: [position, speed], inputs: [force]}
constraints:
  state: {lower: [-10, -2], upper: [10, 2]}
  input: {lower: [-1], upper: [1]}
  soft: {state: {lower: [-5, -1], upper: [5, 1]}, weight: 100}
disturbance: {map: [[0.5], [1]], set: {lower: [-0.05], upper: [0.05]}}
cost: {Q: 1, R: 1}
horizon: 12
tracking: {C: [1, 0], weight: 100, offsetFree: true}
simulation:
  initialState: [-7, 0]
  steps: 40
  events:
    - {step: 0, reference: [2]}
    - {step: 20, trueDisturbance: {lower: [0.02, 0.04], upper: [0.02, 0.04]}}
