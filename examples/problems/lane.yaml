# A car at 25 m/s. Road works push it 0.35 m aside, and a bend of 250 m follows. Both are known ahead: the works as a
# schedule of limits, and the road's curvature as a forecast. Every step is guaranteed, whatever the wind does.
name: Lane keeping
system:
  A:
    - [1, 1.25, 0.04376337634, 0.004017783267]
    - [0, 1, 0.000913646358, 0.04271224088]
    - [0, 0, 0.7400316341, -0.8708877698]
    - [0, 0, 0.03294138136, 0.7165608999]
  B: [0.07408273877, 0.05108451071, 1.636666398, 1.955424714]
  sampleTime: 0.05
  states: [offset, heading, side speed, yaw rate]
  inputs: [steering]
measuredDisturbance:
  E: [-0.78125, -1.25, 0, 0]
  forecastError: {lower: [-5.0e-5], upper: [5.0e-5]}
constraints:
  state: {lower: [-0.85, -0.2, -2, -0.6], upper: [0.85, 0.2, 2, 0.6]}
  input: {lower: [-0.2], upper: [0.2]}
  inputRate: {lower: [-0.02], upper: [0.02]}
disturbance: {center: [0, 0, 0, 0], generators: [[0.0002, 0, 0.01, 0.002]]}
cost: {Q: [10, 100, 0.1, 1], R: 100, inputRate: 3000}
horizon: 40
tube: {shape: growing, gain: auto}
tracking: {C: [[1, 0, 0, 0]], weight: 1000}
simulation:
  steps: 400
  sampling: worst-case
  events:
    - {step: 0, forecast: {file: lane-curvature.csv, header: true}}
    - {step: 0, schedule: {state: {lower: {file: lane-works.csv, header: true}}}}
