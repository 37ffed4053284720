% ctl_mex  A tube model predictive controller. Build it with ctl_make.
%
%   ctl_mex('init') starts it again.
%   [u, status, guaranteed, exceeded, reason] = ctl_mex('step', x) takes a step. Under output
%       feedback give y. The status is 0 for optimal, 1 for fallback and 2 for recovering.
%       The reason is 0, or the CTL_REASON_ in ctl.h why the step is not guaranteed or optimal.
%   found = ctl_mex('prepare', x) searches for the next plan now. With an iteration limit,
%       the first step after 'init' does so by itself.
%   ctl_mex('applied', u) reports an input that differs from the one returned.
%   ctl_mex('prices', rows) sets the cost of a unit of each input, one row for each next step.
%   ctl_mex('schedule', 'state.lower', rows, 'input.upper', rows, ...) narrows the limits, one row
%       for each next step. A name is state, input or soft, with .lower, .upper or .g.
%
%   If the design has them:
%   accepted = ctl_mex('disturbance', lower, upper) announces a new box W, unless W is fixed.
%   ctl_mex('reference', r) sets the reference.
%   ctl_mex('preview', rows) sets the references of the next steps, one a row.
%   ctl_mex('measured', d) sets the measured disturbance.
%   ctl_mex('forecast', rows) sets it for the next steps, one a row.
%   ctl_mex('estimate', x) starts the observer again.
%   ctl_mex('wanted', u) sets the input that the safety filter is to let through. [] hands
%       control back to the MPC.
%   changed = ctl_mex('filtered') says whether the last step returned another than that.
%
%   All numbers are doubles, and the controller computes in @REAL@.
%   Bad input is an error, and changes nothing. ctl.h tells more. Written by tubempc export.
