function [M, result] = suffmat_matrix(run)
%SUFFMAT_MATRIX The matrix that a command writes, or [] if it writes none.
%   RUN takes the name of the .mat file to write, and returns the result.
file = [tempname() '.mat'];
cleanup = onCleanup(@() suffmat_remove({file}));
result = run(file);
M = [];
if exist(file, 'file') == 2
    stored = load(file);
    names = fieldnames(stored);
    M = stored.(names{1});
end
end
