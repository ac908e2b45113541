function [M, result] = suffmat_build(recipe, varargin)
%SUFFMAT_BUILD Make a matrix from a recipe.
%   [M, R] = SUFFMAT_BUILD(FILE) builds a TOML recipe. R.lower and R.upper bound
%   the handicap, as exact text. Rounding is as in SUFFMAT_GENERATE.
%
%   See also SUFFMAT_GENERATE.
[M, result] = suffmat_matrix(@(file) suffmat_run('build', {char(recipe)}, [{'output', file}, varargin]));
end
