function [u, v, result] = suffmat_solve(M, q, varargin)
%SUFFMAT_SOLVE Solve v = M*u + q with u, v >= 0 and u .* v = 0.
%   [U, V, R] = SUFFMAT_SOLVE(M, Q) returns the solution rounded to doubles, or
%   empty arrays when there is none. R.status is 'solved', 'infeasible',
%   'not-sufficient' or 'undecided', and R holds the answer as exact text.
%
%   Options follow as NAME, VALUE, such as 'method', 'ipm' or 'start', U0. With
%   'lower', L and 'upper', H, u lies between those instead. Each is a vector or
%   one number, and may be infinite; -Inf and Inf make an equation. With
%   'digits', D, R.status is 'enclosed', and a solution is within R.radii of
%   the decimals in R.u. With 'all', true, U has each solution as a column, and
%   V is empty.
%
%   See also SUFFMAT_SOLVE_MANY, SUFFMAT_CHECK, SUFFMAT_INSTANCE.
result = suffmat_run('solve', {M, q}, varargin);
u = [];
v = [];
if isfield(result, 'nonbasic')
    u = [suffmat_columns(result.solutions, result.n), suffmat_columns(result.nonbasic, result.n)];
elseif isfield(result, 'u')
    u = suffmat_double(result.u);
    v = suffmat_double(result.v);
end
end
