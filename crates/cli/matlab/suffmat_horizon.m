function [holds, fails, result] = suffmat_horizon(M, varargin)
%SUFFMAT_HORIZON Find the largest leading submatrix that has a property.
%   [HOLDS, FAILS, R] = SUFFMAT_HORIZON(M, 'property', 'p') returns the largest
%   order that is proved to have it, and the least that is refuted, or [].
%   With 'step', K, both count periods of K rows.
%
%   See also SUFFMAT_CHECK, SUFFMAT_MARGIN.
result = suffmat_witness(suffmat_run('horizon', {M}, varargin));
holds = result.holds;
fails = result.fails;
end
