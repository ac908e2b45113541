function [u, v, result] = suffmat_solve(M, q, varargin)
%SUFFMAT_SOLVE Solve v = M*u + q with u, v >= 0 and u .* v = 0.
%   [U, V, R] = SUFFMAT_SOLVE(M, Q) returns the solution rounded to doubles, or
%   empty arrays when there is none. R.status is 'solved', 'infeasible',
%   'not-sufficient' or 'undecided', and R holds the answer as exact text.
%
%   Options follow as NAME, VALUE, such as 'method', 'ipm'.
%
%   See also SUFFMAT_CHECK.
result = suffmat_run('solve', {M, q}, varargin);
u = [];
v = [];
if strcmp(result.status, 'solved')
    u = suffmat_double(result.u);
    v = suffmat_double(result.v);
end
end
