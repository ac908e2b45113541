function result = suffmat_check(M, varargin)
%SUFFMAT_CHECK Decide exactly whether a matrix is sufficient.
%   R = SUFFMAT_CHECK(M) returns a struct. R.verdict is 'yes', 'no' or
%   'undecided', and R.reason says why. After 'no', R.witness holds the
%   witness as exact text, and R.x holds its vector in doubles, scaled down if
%   they could not hold it.
%
%   R = SUFFMAT_CHECK(M, NAME, VALUE, ...) passes options of "suffmat check",
%   such as 'property', 'p' or 'time_limit', 60 or 'snap', 1e-12 or
%   'certificate', 'm.proof'.
%
%   With 'explain', true, a 'no' has R.explanation with the indices of a minimal
%   failing submatrix. R.q, and the two columns of R.solutions, hold its LCP in
%   doubles.
%
%   See also SUFFMAT_MARGIN, SUFFMAT_HORIZON, SUFFMAT_VERIFY, SUFFMAT_SOLVE.
result = suffmat_witness(suffmat_run('check', {M}, varargin));
if isfield(result, 'explanation') && isfield(result.explanation, 'q')
    result.q = suffmat_double(result.explanation.q);
    result.solutions = suffmat_columns(result.explanation.solutions, result.n);
end
end
