# A growing tube under output feedback, with an iteration limit and every call of the C interface.
system: {A: [[1, 1], [0, 1]], B: [0.5, 1]}
measuredDisturbance: {E: [[0.1], [0]], range: {lower: [-0.1], upper: [0.1]}}
constraints:
  state: {lower: [-10, -2], upper: [10, 2]}
  input: {lower: [-1], upper: [1]}
disturbance: {map: [[0.5], [1]], set: {lower: [-0.01], upper: [0.01]}}
cost: {Q: 1, R: 1}
horizon: 12
solver: {iterationLimit: 200}
tube: {shape: growing, gain: [-0.6, -1.2]}
tracking: {C: [1, 0], D: [0.1], weight: 100}
measurement: {C: [1, 0], noise: {lower: [-0.005], upper: [0.005]}}
simulation: {initialState: [-3, 0], steps: 30}
