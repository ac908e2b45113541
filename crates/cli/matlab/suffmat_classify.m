function classes = suffmat_classify(M, varargin)
%SUFFMAT_CLASSIFY Decide every class of matrices at once.
%   C = SUFFMAT_CLASSIFY(M, NAME, VALUE, ...) returns a struct with a verdict
%   for skew, pd, psd, p, p0, column, row and sufficient.
%
%   See also SUFFMAT_CHECK.
result = suffmat_run('classify', {M}, varargin);
classes = result.classes;
end
