function values = suffmat_double(texts, direction)
%SUFFMAT_DOUBLE Exact numbers, given as 'p/q', decimals or 'inf', as a column of doubles.
%   With a DIRECTION of -1 or 1, each double is a true lower or upper bound.
%   With 'scaled', all share a factor that keeps the largest in range.
if nargin < 2
    direction = 0;
end
texts = cellstr(texts);
shift = 0;
if ischar(direction)
    shift = max(0, max(cellfun(@numel, texts)) - 300);
    direction = 0;
end
texts = texts(:);
% Integers and decimals are read all at once, which counts in a long vector.
is_plain = cellfun('isempty', strfind(texts, '/')) & direction == 0 & shift == 0;
values = nan(size(texts));
values(is_plain) = str2double(texts(is_plain));
values(strcmp(texts, '0')) = 0;
left = isnan(values);
values(left) = cellfun(@(text) fraction(text, direction, shift), texts(left));
end

function value = fraction(text, direction, shift)
if text(1) == '-'
    value = -fraction(text(2:end), -direction, shift);
    return
elseif strcmp(text, 'inf')
    value = Inf;
    return
end
% A decimal comes here only when its whole part is beyond the range of a double.
parts = [strsplit(strtok(text, '.'), '/'), {'1'}];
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
end
