# An input delay, a weight on the rate, a measured disturbance and a preview.
system: {A: [[1, 0.5], [0, 0.9]], B: [0.125, 0.5], inputDelay: 2}
measuredDisturbance: {E: [[0], [0.1]], range: {lower: [-0.2], upper: [0.2]}}
constraints:
  state: {lower: [-10, -2], upper: [10, 2]}
  input: {lower: [-1], upper: [1]}
disturbance: {lower: [-0.01, -0.01], upper: [0.01, 0.01]}
cost: {Q: 1, R: 1, inputRate: 0.5}
horizon: 15
tracking: {C: [1, 0], weight: 100}
simulation:
  initialState: [-2, 0]
  steps: 40
  events:
    - {step: 5, preview: [[0], [0], [0], [1], [2], [3]]}
    - {step: 20, measured: [0.15]}
