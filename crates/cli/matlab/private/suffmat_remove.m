function suffmat_remove(files)
%SUFFMAT_REMOVE Delete those of the temporary files that exist.
for k = 1:numel(files)
    if exist(files{k}, 'file') == 2
        delete(files{k});
    end
end
end
