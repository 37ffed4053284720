function ctl_make()
% ctl_make  Builds ctl_mex beside this file. Written by tubempc export.
before = cd(fileparts(mfilename('fullpath')));
restore = onCleanup(@() cd(before));
sources = strcat('../', strsplit('@SOURCES@'));
% Once loaded, the MEX file and this list of sources would stay in use after a new export.
clear('ctl_mex', 'ctl_make');
mex('ctl_mex.c', sources{:});
end
