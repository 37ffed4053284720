% Gives a forecast, a schedule and prices to the MEX file of the plant FORECAST in check_export.py.
% Each table has two columns that differ, so a table that is read by columns shows.
ctl_make();
A = [1 1; 0 1];
B = [0 0.5; 1 0.5];
steps = (0:59)';
d = [-0.3 * sin(steps / 8), 0.2 * cos(steps / 5)];
lower = [-1 + 5 * (steps >= 30 & steps < 35), -Inf(60, 1)];
upper = [ones(60, 1), 1 - 0.8 * (steps >= 20)];

ctl_mex('init');
ctl_mex('forecast', d);
ctl_mex('schedule', 'state.lower', lower, 'input.upper', upper);
x = [0; 0];
closest = Inf;
for k = 1:59
  if k == 10
    % None of these may replace a table that is in use.
    fail("ctl_mex('forecast', [0 0; 0 NaN])", 'not finite');
    fail("ctl_mex('forecast', [1 2 3])", '2 columns');
    fail("ctl_mex('prices', [1 Inf])", 'not finite');
    fail("ctl_mex('schedule', 'state.lower', [1 0], 'state.upper', [0 0])", 'beyond its opposite');
    fail("ctl_mex('schedule', 'soft.lower', [0 0])", 'no limit');
    fail("ctl_mex('schedule', 'state.least', [0 0])", 'expected a name');
  end
  [u, status, guaranteed, exceeded] = ctl_mex('step', x);
  assert(status == 0 && guaranteed && ~exceeded && all(u <= upper(k, :)'));
  x = A * x + B * (u + d(k, :)' - 0.01) - 0.01;
  closest = min(closest, x(1) - lower(k + 1, 1));
end
assert(closest >= -1e-8 && closest < 0.01);

% A row that cannot be kept ends the guarantee, and an empty schedule brings it back.
ctl_mex('init');
ctl_mex('schedule', 'state.lower', [-Inf -Inf; 9 -Inf]);
[~, status, guaranteed, ~, reason] = ctl_mex('step', [0 0]);
assert(status == 2 && ~guaranteed && reason == 1);
ctl_mex('schedule');
[u, ~, guaranteed] = ctl_mex('step', [0 0]);
assert(guaranteed);
assert(u, [0; 0], 1e-9);

% High prices put each input on a bound for as long as their rows last.
ctl_mex('prices', [1e3 -1e3; 1e3 -1e3]);
assert(ctl_mex('step', [0 0]), [-1; 1], 1e-6);
assert(ctl_mex('step', [0 0]), [-1; 1], 1e-6);
assert(ctl_mex('step', [0 0]), [0; 0], 1e-9);
disp('Octave kept a schedule under a forecast, and answered prices, through the MEX file.');
