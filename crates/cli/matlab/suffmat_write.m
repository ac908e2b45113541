function result = suffmat_write(M, file, varargin)
%SUFFMAT_WRITE Write a matrix or a vector in the format of the file's extension.
%   SUFFMAT_WRITE(M, FILE, NAME, VALUE, ...) passes options of "suffmat convert".
%   With 'snap', 1e-12, a .txt file holds the simple fractions that the entries
%   stand for, which doubles cannot.
%
%   See also SUFFMAT_READ.
result = suffmat_run('convert', {M, char(file)}, varargin);
end
