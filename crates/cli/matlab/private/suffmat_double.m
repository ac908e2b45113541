function values = suffmat_double(texts)
%SUFFMAT_DOUBLE Exact numbers, given as 'p/q' or 'inf', as a column of doubles.
values = cellfun(@fraction, cellstr(texts));
values = values(:);
end

function value = fraction(text)
parts = [strsplit(text, '/'), {'1'}];
% Both parts may be beyond the range of a double when their ratio is not.
excess = max(0, numel(parts{2}) - 300);
scaled = @(digits) str2double(sprintf('%se-%d', digits, excess));
value = scaled(parts{1}) / scaled(parts{2});
if isnan(value)
    value = Inf * (1 - 2 * (text(1) == '-'));
end
end
