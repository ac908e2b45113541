function [U, results] = suffmat_solve_many(M, Q, varargin)
%SUFFMAT_SOLVE_MANY Solve the problem for each column of Q.
%   [U, R] = SUFFMAT_SOLVE_MANY(M, Q, NAME, VALUE, ...) takes the options of
%   SUFFMAT_SOLVE, such as 'digits', 9. U has one solution a column, and NaN
%   where there is none. R is a row of cells with the result of each column.
%
%   See also SUFFMAT_SOLVE.
results = suffmat_run('solve', {M, Q}, [{'many', true}, varargin]);
if ~iscell(results)
    error('suffmat:failed', 'The time limit passed before the columns were read.');
end
U = NaN(results{1}.n, numel(results));
for k = 1:numel(results)
    if isfield(results{k}, 'u')
        U(:, k) = suffmat_double(results{k}.u);
    end
end
end
