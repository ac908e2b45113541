function files = suffmat_problems(folder, names, varargin)
%SUFFMAT_PROBLEMS Write the standard set of benchmark problems.
%   FILES = SUFFMAT_PROBLEMS(FOLDER) writes them all with an index.tsv, and
%   returns their paths in a row of cells. LOAD gives each as a struct.
%
%   SUFFMAT_PROBLEMS(FOLDER, NAMES, NAME, VALUE, ...) writes those whose names
%   start with one of NAMES, or all for {}, and passes options such as
%   'max_order', 100.
%
%   See also SUFFMAT_PROBLEM.
if nargin < 2
    names = {};
end
result = suffmat_run('problems', cellstr(names), [{'output', folder}, varargin]);
if ~isfield(result, 'files')
    error('suffmat:failed', 'The time limit passed before the set was written.');
end
files = reshape(result.files, 1, []);
end
