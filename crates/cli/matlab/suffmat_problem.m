function [P, result] = suffmat_problem(family, n, varargin)
%SUFFMAT_PROBLEM Make a whole benchmark problem, exact in doubles.
%   P = SUFFMAT_PROBLEM(FAMILY, N, NAME, VALUE, ...) passes options of
%   "suffmat problem", such as 'kappa', 100 or 'rank', 30 or 'kind', 'steep' or
%   'sparse', true. P has the fields M, q, kappa_lower, kappa_upper and witness,
%   and start, solution or y as the kind has them.
%
%   See also SUFFMAT_PROBLEMS, SUFFMAT_SOLVE.
file = [tempname() '.mat'];
cleanup = onCleanup(@() suffmat_remove({file}));
result = suffmat_run('problem', {char(family)}, [{'n', n, 'output', file}, varargin]);
if ~isfield(result, 'sha256')
    error('suffmat:failed', 'The time limit passed before there was a problem.');
end
P = load(file);
end
