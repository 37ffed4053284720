# A pressure in pascals, whose only limit is that it is not negative.
# Right: it settles at 101,325. In other units (times 1e-9, say) everything scales with it.
system: {A: [[1]], B: [[0.1]], states: [pressure]}
constraints:
  state: {lower: [0], upper: [null]}
disturbance: {lower: [-0.1], upper: [0.1]}
cost: {Q: 1, R: 1}
horizon: 10
tracking: {C: [[1]], weight: 1000}
simulation:
  initialState: [100000]
  steps: 300
  events: [{step: 0, reference: [101325]}]
