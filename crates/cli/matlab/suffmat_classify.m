function [classes, result] = suffmat_classify(M, varargin)
%SUFFMAT_CLASSIFY Decide every class of matrices at once.
%   C = SUFFMAT_CLASSIFY(M, NAME, VALUE, ...) returns a struct with a verdict
%   for skew, pd, psd, p, p0, column, row and sufficient.
%
%   [C, R] = SUFFMAT_CLASSIFY(M, 'all', true) adds s, semimonotone,
%   strictly_semimonotone, copositive and strictly_copositive. R.existence and
%   R.uniqueness then say what is guaranteed.
%
%   See also SUFFMAT_CHECK.
result = suffmat_run('classify', {M}, varargin);
classes = result.classes;
end
