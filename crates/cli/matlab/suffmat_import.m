function result = suffmat_import(M, solution, varargin)
%SUFFMAT_IMPORT Repair a global solver's point into an exact witness.
%   R = SUFFMAT_IMPORT(M, FILE) reads the solver's output. R is as for
%   SUFFMAT_CHECK, but its verdict is never 'yes'.
%
%   See also SUFFMAT_EXPORT.
result = suffmat_witness(suffmat_run('import', {M, char(solution)}, varargin));
end
