function [M, result] = suffmat_generate(family, n, varargin)
%SUFFMAT_GENERATE Make a matrix of a seeded family.
%   M = SUFFMAT_GENERATE(FAMILY, N, NAME, VALUE, ...) passes options of
%   "suffmat generate", such as 'seed', 3 or 'kappa', 100 or 'sparse', true.
%
%   A warning tells when an entry is not a double. Then 'scale_rows', true
%   gives integers, which keeps sufficiency and changes the handicap.
%
%   See also SUFFMAT_CHECK.
run = @(file) suffmat_run('generate', {char(family)}, [{'n', n, 'output', file}, varargin]);
[M, result] = suffmat_matrix(run);
end
