function [lower, upper, result] = suffmat_margin(M, varargin)
%SUFFMAT_MARGIN Enclose the least real eigenvalue of any principal submatrix.
%   [LOWER, UPPER, R] = SUFFMAT_MARGIN(M, NAME, VALUE, ...) returns proved ends,
%   rounded outward. M - t*I is a P-matrix for every t < LOWER, and for no
%   t >= UPPER, as R.x shows. Options include 'tolerance' and 'certificate'.
%
%   See also SUFFMAT_CHECK, SUFFMAT_HORIZON.
result = suffmat_witness(suffmat_run('margin', {M}, varargin));
lower = suffmat_double(result.lower, -1);
upper = suffmat_double(result.upper, 1);
end
