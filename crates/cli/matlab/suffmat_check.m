function result = suffmat_check(M, varargin)
%SUFFMAT_CHECK Decide exactly whether a matrix is sufficient.
%   R = SUFFMAT_CHECK(M) returns a struct. R.verdict is 'yes', 'no' or
%   'undecided', and R.reason says why. After 'no', R.witness holds the
%   witness as exact text, and R.x holds its vector in doubles, scaled down if
%   they could not hold it.
%
%   R = SUFFMAT_CHECK(M, NAME, VALUE, ...) passes options of "suffmat check",
%   such as 'property', 'p' or 'time_limit', 60 or 'snap', 1e-12.
%
%   See also SUFFMAT_HANDICAP, SUFFMAT_GENERATE, SUFFMAT_SOLVE.
result = suffmat_run('check', {M}, varargin);
if isfield(result, 'witness') && isfield(result.witness, 'x')
    result.x = suffmat_double(result.witness.x, 'scaled');
end
end
