function [lower, upper, result] = suffmat_handicap(M, varargin)
%SUFFMAT_HANDICAP Enclose the handicap of a matrix.
%   [LOWER, UPPER] = SUFFMAT_HANDICAP(M) returns the ends of a proved interval,
%   rounded outward to doubles. Both are Inf when M is not sufficient.
%
%   [LOWER, UPPER, R] = SUFFMAT_HANDICAP(M, NAME, VALUE, ...) passes options
%   such as 'tolerance', 1e-3, and returns the exact ends and the witness in R.
%
%   With 'kappa', K, R.verdict says whether M is P*(K).
%
%   See also SUFFMAT_CHECK, SUFFMAT_RESCALE.
result = suffmat_witness(suffmat_run('handicap', {M}, varargin));
lower = suffmat_double(result.lower, -1);
upper = suffmat_double(result.upper, 1);
end
