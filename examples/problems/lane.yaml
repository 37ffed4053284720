# A car at 25 m/s whose front and rear tyres are each known to 15 %. Road works push it 0.35 m aside, and a bend of 250 m
# follows. Both are known ahead: the works as a schedule of limits, and the road's curvature as a forecast. All figures
# are ours. Every step is guaranteed, whatever the tyres and the wind do.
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
  models:
    - A:
        - [1, 1.25, 0.04462275048, 0.003499524448]
        - [0, 1, 0.0007994391512, 0.04370559924]
        - [0, 0, 0.7740467478, -0.9195589237]
        - [0, 0, 0.02928463028, 0.7531814488]
      B: [0.06347078929, 0.04396010356, 1.403785287, 1.693570621]
    - A:
        - [1, 1.25, 0.04375148399, 0.00517007369]
        - [0, 1, 0.001585296194, 0.04220099086]
        - [0, 0, 0.7244954087, -0.8171216318]
        - [0, 0, 0.0568079595, 0.6938799763]
      B: [0.06370656489, 0.04374938083, 1.425876961, 1.678478515]
    - A:
        - [1, 1.25, 0.04380052597, 0.00284614698]
        - [0, 1, 0.0002304415133, 0.04325569344]
        - [0, 0, 0.7572535859, -0.926639735]
        - [0, 0, 0.008362231111, 0.7411353854]
      B: [0.08421067536, 0.05831470167, 1.835764997, 2.227409538]
    - A:
        - [1, 1.25, 0.0429285321, 0.004509588107]
        - [0, 1, 0.001020807818, 0.04175078634]
        - [0, 0, 0.7075666402, -0.8247388713]
        - [0, 0, 0.03622197215, 0.6817584851]
      B: [0.08452508998, 0.0580331643, 1.865149196, 2.207299642]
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
