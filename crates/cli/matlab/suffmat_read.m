function [M, result] = suffmat_read(file, varargin)
%SUFFMAT_READ Read a matrix or a vector in any format that the command does.
%   [M, R] = SUFFMAT_READ(FILE, NAME, VALUE, ...) passes options such as 'var'
%   and 'decimal'. M is sparse if it is large and mostly zero. R.labels has the
%   names of the rows, if the file has any.
%
%   A warning tells when an entry is not a double. The other functions take a
%   file's name in place of a matrix, and then use its exact entries.
%
%   See also SUFFMAT_WRITE.
run = @(stored) suffmat_run('convert', {char(file), stored}, [{'sparse', true}, varargin]);
[M, result] = suffmat_matrix(run);
if size(M, 1) <= 100 || nnz(M) > size(M, 1)^2 / 4
    M = full(M);
end
end
