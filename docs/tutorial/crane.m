% A gantry crane, linearised about a hanging load. Writes crane.mat, in MATLAB or Octave.
trolley = 200;  % kg
payload = 100;  % kg
rope = 4;       % m
g = 9.81;

% The states are position, speed, sway angle and sway rate. The input is the force on the trolley.
sys.A = [0 1 0 0
         0 0 payload*g/trolley 0
         0 0 0 1
         0 0 -(trolley + payload)*g/(trolley*rope) 0];
sys.B = [0; 1/trolley; 0; -1/(trolley*rope)];

% What one newton of wind on the load does to the state in one sample of 0.2 s.
sampled = expm([sys.A, [0; 0; 0; 1/(payload*rope)]; zeros(1, 5)] * 0.2);
wind = sampled(1:4, 5);

save('-v7', 'crane.mat', 'sys', 'wind');
