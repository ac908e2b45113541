function [q, answer, S, result] = suffmat_instance(M, kind, varargin)
%SUFFMAT_INSTANCE Make a vector q whose answer is known.
%   [Q, ANSWER] = SUFFMAT_INSTANCE(M, KIND, NAME, VALUE, ...) takes 'interior',
%   'planted', 'degenerate' or 'infeasible', and options such as 'seed'. ANSWER
%   is the interior point, the solution or the certificate y. Both are rounded
%   to doubles, and R holds them exactly.
%
%   [Q, START, S, R] = SUFFMAT_INSTANCE(M, 'steep') also makes a matrix S.
%
%   See also SUFFMAT_SOLVE.
options = [{'kind', kind}, varargin];
S = [];
if strcmp(char(kind), 'steep')
    [S, result] = suffmat_matrix(@(file) suffmat_run('instance', {M}, [{'matrix', file}, options]));
else
    result = suffmat_run('instance', {M}, options);
end
if ~isfield(result, 'q')
    error('suffmat:failed', 'The time limit passed before there was an instance.');
elseif isfield(result, 'y')
    answer = suffmat_double(result.y);
else
    answer = suffmat_double(result.u);
end
q = suffmat_double(result.q);
end
