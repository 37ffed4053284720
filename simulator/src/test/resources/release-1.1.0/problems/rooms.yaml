# A network whose subsystems differ in shape, and follow references under a measured disturbance.
network:
  subsystems:
    - &room
      name: left
      system: {A: 0.9, B: 0.5}
      constraints:
        state: {lower: [-5], upper: [5]}
        input: {lower: [-2], upper: [2]}
      disturbance: {lower: [-0.02], upper: [0.02]}
      measuredDisturbance: {E: 0.1, range: {lower: [-1], upper: [1]}}
      cost: {Q: 1, R: 1}
      horizon: 8
      tracking: {C: 1, weight: 100}
      initialState: [2]
    - {<<: *room, name: right, tube: {shape: growing}, connected: false}
  couplings:
    - {from: left, to: right, A: 0.02, own: -0.02}
    - {from: right, to: left, A: 0.02, own: -0.02}
simulation:
  steps: 30
  events:
    - {step: 3, subsystem: left, reference: [1]}
    - {step: 5, subsystem: right, measured: [0.5]}
    - {step: 10, plug: right}
    - {step: 20, unplug: right}
