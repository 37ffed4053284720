% Pushes the stick of joystick.yaml against the wall, through the MEX file.
ctl_make();
ctl_mex('wanted', 0.3);
fail("ctl_mex('wanted', NaN)", 'not finite');
fail("ctl_mex('wanted', [1 2])", 'vector of 1');
x = [0; 0];
for k = 1:40
  [u, ~, guaranteed] = ctl_mex('step', x);
  assert(guaranteed && ctl_mex('filtered') == (u ~= 0.3) && (k > 3 || u == 0.3));
  x = [1 1; 0 1] * x + [0.5; 1] * u + 0.1;
  assert(all(x <= [10; 2] + 1e-8));
end
assert(x(1) > 9.5);
ctl_mex('wanted', []);
assert(ctl_mex('step', x) < -0.5 && ~ctl_mex('filtered'));
disp('Octave stopped a pilot short of the wall, through the MEX file.');
