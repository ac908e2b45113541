function U = suffmat_columns(vectors, n)
%SUFFMAT_COLUMNS A JSON list of exact vectors of length N, as columns of doubles.
U = zeros(n, numel(vectors));
for k = 1:numel(vectors)
    U(:, k) = suffmat_double(vectors{k});
end
end
