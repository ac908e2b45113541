function result = suffmat_run(command, operands, options)
%SUFFMAT_RUN Run the binary and decode its JSON.
%   Arrays travel in .mat files, so that every double keeps its exact value.
if mod(numel(options), 2) ~= 0
    error('suffmat:options', 'Options come in pairs of a name and a value.');
end
stem = tempname();
files = strcat(stem, {'.err', '-1.mat', '-2.mat', '.out', '.sh', '-start.mat', '-witness.mat', '-lower.mat', '-upper.mat'});
cleanup = onCleanup(@() suffmat_remove(files));

words = {binary(), command, '--json'};
for k = 1:2:numel(options)
    value = options{k + 1};
    slot = find(strcmp(char(options{k}), {'start', 'witness', 'lower', 'upper'}));
    if isnumeric(value) && ~isempty(slot)
        if slot > 2 && isscalar(value) && isnumeric(operands{1})
            % A bound for all is a double like any other, and not its shortest decimal.
            value = repmat(value, size(operands{1}, 1), 1);
        end
        if slot <= 2 || ~isscalar(value) || isnumeric(operands{1})
            save(files{5 + slot}, 'value', '-v6');
            value = files{5 + slot};
        end
    end
    words = [words, option(options{k}, value)]; %#ok<AGROW>
end
words{end + 1} = '--';
for k = 1:numel(operands)
    value = operands{k};
    if ischar(value) || isa(value, 'string')
        words{end + 1} = char(value); %#ok<AGROW>
    else
        save(files{k + 1}, 'value', '-v6');
        words{end + 1} = files{k + 1}; %#ok<AGROW>
    end
end

line = strjoin(cellfun(@quoted, words, 'UniformOutput', false), ' ');
status = execute([line ' >' quoted(files{4}) ' 2>' quoted(files{1})], files{5});
output = fileread(files{4});
messages = strtrim(fileread(files{1}));
has_columns = ~isempty(regexp(output, '^[^\n]*,"column":1,', 'once'));
if ~has_columns && (~any(status == [0 1 3]) || isempty(output))
    error('suffmat:failed', '%s', messages);
elseif ~isempty(messages)
    warning('suffmat:note', '%s', messages);
end
lines = strsplit(strtrim(output), newline());
result = cellfun(@(line) rmfield(jsondecode(line), 'file'), lines, 'UniformOutput', false);
if ~has_columns
    result = result{1};
end
end

function status = execute(line, script)
% MATLAB uses the login shell, and tcsh has other rules for quotes and for 2>.
if ~ispc()
    file = fopen(script, 'w', 'n', 'UTF-8');
    fprintf(file, 'exec %s\n', line);
    fclose(file);
    line = ['/bin/sh ' quoted(script)];
end
[status, ~] = system(line);
end

function path = binary()
% The variable SUFFMAT comes first, then the archive's layout, then the PATH.
beside = fullfile(fileparts(mfilename('fullpath')), '..', '..', 'bin', 'suffmat');
path = getenv('SUFFMAT');
for candidate = {beside, [beside '.exe']}
    if isempty(path) && exist(candidate{1}, 'file') == 2
        path = candidate{1};
    end
end
if isempty(path)
    path = 'suffmat';
end
end

function words = option(name, value)
flag = ['--' strrep(char(name), '_', '-')];
if islogical(value)
    words = repmat({flag}, 1, double(value));
elseif isnumeric(value)
    % The shortest decimal, so that 0.1 means one tenth.
    text = sprintf('%.15g', value);
    if str2double(text) ~= value
        text = sprintf('%.17g', value);
    end
    words = {[flag '=' text]};
else
    words = {[flag '=' char(value)]};
end
end

function word = quoted(word)
if ~ispc()
    word = ['''' strrep(word, '''', '''\''''') ''''];
elseif any(ismember(word, '"%!'))
    error('suffmat:options', 'On Windows an argument cannot hold ", %% or !.');
else
    word = ['"' word '"'];
end
end
