# x+ = Ax + w, with given normals.
system: {A: [[0.5, 0.2], [-0.1, 0.4]]}
constraints: {state: {lower: [-Inf, -1], upper: [1, 1]}}
disturbance: {F: [[1, 0], [0, 1], [-1, -1]], g: [0.1, 0.1, 0.1]}
tube:
  normals: {rows: [[1, 0], [0, 1], [-1, 0], [0, -1], [1, 1], [-1, -1]]}
