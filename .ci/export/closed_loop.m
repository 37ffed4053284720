% Runs the controller of tracking.yaml through its MEX file. The working folder is the export's mex.
ctl_make();
A = [1 1; 0 1];
B = [0 0.5; 1 0.5];
rand('seed', 1);
x = [0; 0];
width = 0.1;
ctl_mex('init');
ctl_mex('reference', 4);
for k = 1:150
  if k == 60
    assert(abs(x(1) - 4) < 1);
    ctl_mex('preview', linspace(4, -4, 30)');
  elseif k == 100
    width = 0.001;
    assert(ctl_mex('disturbance', -[width width], [width width]));
  end
  [u, status, guaranteed, exceeded] = ctl_mex('step', x);
  assert(status == 0 && guaranteed && ~exceeded && all(abs(u) <= 0.3));
  x = A * x + B * u + width * sign(rand(2, 1) - 0.5);
  assert(all(abs(x) <= 5));
end
assert(x(1), -4, 0.02);

assert(~ctl_mex('disturbance', [-1 -1], [1 1]));
[~, ~, guaranteed, ~, reason] = ctl_mex('step', x);
assert(~guaranteed && reason == 2);
fail("ctl_mex('step', [NaN 0])", 'not finite');
fail("ctl_mex('preview', [1; NaN])", 'not finite');
fail("ctl_mex('step', [1 2 3])", 'vector of 2');
fail("ctl_mex('step', single([1 2]))", 'vector of 2');
fail("ctl_mex('estimate', [1 2])", 'no such command');
fail("ctl_mex(3)", 'must be a command');
disp('Octave kept every limit in a closed loop through the MEX file.');
