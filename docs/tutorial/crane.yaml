name: Gantry crane
system:
  A: {file: crane.mat, variable: sys.A}
  B: {file: crane.mat, variable: sys.B}
  continuous: true
  sampleTime: 0.2
  states: [position, speed, sway, sway rate]
  inputs: [force]
constraints:
  state: {lower: [-2, -1.2, -0.1, null], upper: [10, 1.2, 0.1, null]}
  input: {lower: [-300], upper: [300]}
disturbance:
  map: {file: crane.mat, variable: wind}
  set: {lower: [-25], upper: [25]}
cost: {Q: [1, 1, 1, 1], R: 1.0e-4}
horizon: auto
tracking: {C: [1, 0, 0, 0], weight: 1000}
simulation:
  steps: 150
  runs: 100
  sampling: vertex
  events:
    - {step: 5, reference: [8]}
