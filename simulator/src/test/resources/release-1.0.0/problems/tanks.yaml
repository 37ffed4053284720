# Every key of a subsystem and of a coupling.
network:
  subsystems:
    - &tank
      name: upper
      system: {A: 0.9, B: 1, states: [level]}
      constraints: {state: {lower: -2, upper: 2}, input: {lower: -1, upper: 1}}
      disturbance: {lower: -0.01, upper: 0.01}
      cost: {Q: 1, R: 1}
      horizon: 5
      tube: {gain: -0.6}
      solver: {qp: active-set}
      initialState: 1.5
    - {<<: *tank, name: lower, connected: false}
  couplings:
    - {from: upper, to: lower, A: 0.1, own: -0.05}
simulation:
  steps: 6
  events: [{step: 1, plug: lower}, {step: 4, unplug: lower}]
