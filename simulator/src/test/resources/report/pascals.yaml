# A pressure that moves only in its sixth digit.
name: Pressure
system: {A: [[0.9,0],[0,0.8]], B: [[0],[1]], sampleTime: 0.001, states: [pressure, flow], inputs: [valve], operatingPoint: {state: [101325, 0], input: [0]}}
constraints:
  state: {lower: [101320, -0.0005], upper: [101330, 0.0005]}
  input: {lower: [-0.0002], upper: [0.0002]}
disturbance: {lower: [-0.1,-0.00001], upper: [0.1,0.00001]}
cost: {Q: 1, R: 1}
horizon: 20
simulation: {initialState: [101328, 0.0003], steps: 50}
