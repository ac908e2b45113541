function [S, d, result] = suffmat_rescale(M, varargin)
%SUFFMAT_RESCALE Scale the rows so that the handicap is least.
%   [S, D, R] = SUFFMAT_RESCALE(M) returns S = diag(D) * M in doubles, or empty
%   arrays if M is not sufficient. R.rescaled has the new handicap. Scale q by D.
%
%   See also SUFFMAT_HANDICAP.
[S, result] = suffmat_matrix(@(file) suffmat_run('handicap', {M}, [{'rescale', file}, varargin]));
d = [];
if isfield(result, 'row_scaling')
    d = suffmat_double(result.row_scaling);
end
end
