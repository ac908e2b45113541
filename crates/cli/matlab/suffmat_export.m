function result = suffmat_export(M, file, format, varargin)
%SUFFMAT_EXPORT Write a nonlinear model for a global solver.
%   R = SUFFMAT_EXPORT(M, FILE, FORMAT, NAME, VALUE, ...) takes 'ampl', 'bar',
%   'nl' or 'lp', and options such as 'model', 6. R.outputs names the files.
%
%   See also SUFFMAT_IMPORT.
result = suffmat_run('export', {M}, [{'output', file, 'format', format}, varargin]);
end
