# A house over three days: kW, degrees and hours. The weather, the price of a step at 1 kW and the comfort band are
# known a day ahead. The controller keeps the band, and buys its heat when that is cheap.
name: Heat pump
system:
  A: [[-0.5666666667, 0.5], [0.06, -0.06]]
  B: [1.066666667, 0]
  continuous: true
  sampleTime: 0.25
  states: [air, mass]
  inputs: [power]
measuredDisturbance:
  E: [[0.06666666667, 0.3333333333], [0, 0]]
  forecastError: {lower: [-1, -0.1], upper: [1, 0.1]}
constraints:
  state: {lower: [17, null], upper: [23.5, null]}
  input: {lower: [0], upper: [3]}
disturbance: {lower: [-0.03, -0.003], upper: [0.03, 0.003]}
cost: {Q: [1.0e-4, 0], R: 1.0e-3}
horizon: 96
tube: {shape: growing, gain: [[-1.5, -0.5]]}
tracking: {C: [[1, 0]], weight: 1.0e-4}
simulation:
  initialState: [21, 20.5]
  steps: 288
  events:
    - {step: 0, reference: [21]}
    - {step: 0, forecast: {file: heat-pump-weather.csv, header: true}}
    - {step: 0, prices: {file: heat-pump-prices.csv, header: true}}
    - step: 0
      schedule:
        state:
          lower: {file: heat-pump-lower.csv, header: true}
          upper: {file: heat-pump-upper.csv, header: true}
