function ctl_make()
% ctl_make  Builds ctl_mex beside this file. Written by tubempc export.
before = cd(fileparts(mfilename('fullpath')));
restore = onCleanup(@() cd(before));
sources = strcat('../', strsplit('@SOURCES@'));
mex('ctl_mex.c', sources{:});
end
