% Exports mayne.yaml again while its MEX file is loaded, now in single precision with a fixed W.
% The environment variable EXPORT_AGAIN holds the command.
ctl_make();
before = ctl_mex('step', [-3 -1]);
ctl_mex('prices', 1);
priced = ctl_mex('step', [0 0]);
assert(abs(priced) > 0.01);
assert(ctl_mex('disturbance', [-0.1 -0.1], [0.1 0.1]));
[failed, printed] = system(getenv('EXPORT_AGAIN'));
assert(failed == 0, printed);
ctl_make();
fail("ctl_mex('disturbance', [-0.1 -0.1], [0.1 0.1])", 'no such command');
fail("ctl_mex('step', [1e13 0])", 'far too large');
[after, ~, guaranteed] = ctl_mex('step', [-3 -1]);
assert(guaranteed && after == double(single(after)));
assert(after, before, 1e-3);
ctl_mex('prices', 1);
assert(ctl_mex('step', [0 0]), priced, 1e-3);
disp('After a new export in single precision, Octave runs the new controller.');
