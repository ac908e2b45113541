function values = suffmat_double(texts, direction)
%SUFFMAT_DOUBLE Exact numbers, given as 'p/q' or 'inf', as a column of doubles.
%   With a DIRECTION of -1 or 1, each number must not be negative, and its
%   double is a true lower or upper bound. With 'scaled', all share a factor
%   that keeps the largest in range.
if nargin < 2
    direction = 0;
end
texts = cellstr(texts);
shift = 0;
if ischar(direction)
    shift = max(0, max(cellfun(@numel, texts)) - 300);
    direction = 0;
end
values = cellfun(@(text) fraction(text, direction, shift), texts(:));
end

function value = fraction(text, direction, shift)
if strcmp(text, 'inf')
    value = Inf;
    return
end
parts = [strsplit(strrep(text, '-', ''), '/'), {'1'}];
lengths = cellfun(@numel, parts(1:2));
if max(lengths) <= 15 && shift == 0
    % Both parts are doubles, so the quotient is rounded once, or not at all.
    denominator = str2double(parts{2});
    value = str2double(parts{1}) / denominator;
    slack = double(bitand(denominator, denominator - 1) ~= 0);
else
    % Either part may be beyond the range of a double when their ratio is not.
    leading = @(digits) str2double(['0.' digits(1:min(end, 30))]);
    exponent = lengths(1) - lengths(2) - shift;
    value = str2double(sprintf('%.17fe%d', leading(parts{1}) / leading(parts{2}), exponent));
    if isnan(value)
        value = Inf^sign(exponent);
    end
    slack = 8;
end
if direction < 0
    value = max(0, min(value, realmax) - slack * eps(min(value, realmax)));
elseif direction > 0 && isfinite(value)
    value = value + slack * eps(value);
end
if text(1) == '-'
    value = -value;
end
end
