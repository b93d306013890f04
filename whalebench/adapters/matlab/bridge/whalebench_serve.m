function whalebench_serve(name, arguments_for, dimension, seed, scores)
  % Calls the function NAME with an objective that asks whalebench. conversation.py has the
  % protocol. SCORES are the places of the outputs that may hold the best value.
  crash_dumps_octave_core(false);
  sighup_dumps_octave_core(false);
  sigterm_dumps_octave_core(false);
  missing_function_hook('');  % its advice on packages takes seconds

  % Keep the pipes for ourselves, and send whatever the code prints to the log.
  nowhere = {'/dev/null', 'NUL'}{1 + ispc};
  requests = fopen(nowhere, 'wb');
  answers = fopen(nowhere, 'rb');
  dup2(stdout, requests);
  dup2(stdin, answers);
  dup2(stderr, stdout);
  dup2(fopen(nowhere, 'rb'), stdin);
  fwrite(requests, ["whalebench\n", 10, 13, 26]);

  generators = {'rand', 'randn', 'rande', 'randg', 'randp'};
  for k = 1:numel(generators)
    builtin(generators{k}, 'twister', [floor(seed / 65536); mod(seed, 65536); k]);
  end

  try
    given = arguments_for(@(x, varargin) evaluate(x, varargin, requests, answers, dimension));
    outputs = cell(1, max([0, scores]));
    if isempty(outputs)
      feval(name, given{:});
    else
      [outputs{:}] = feval(name, given{:});
    end
    is_number = cellfun(@(y) isfloat(y) && isscalar(y) && isreal(y), outputs(scores));
    reported = [outputs{scores(is_number)}, NaN];
    fwrite(requests, [0, double(reported(1))], 'double');
  catch fault
    frames = arrayfun(@(f) sprintf('%s:%d', f.file, f.line), fault.stack, 'UniformOutput', false);
    report = [strjoin(frames(:)', "\t"), "\n", fault.message];
    fflush(stdout);
    fwrite(requests, [-1, numel(report)], 'double');
    fwrite(requests, report);
  end
  fflush(requests);
end

function y = evaluate(x, extra, requests, answers, dimension)
  % Each call of a function costs microseconds, so one real point takes as few as possible.
  if numel(x) == dimension && isreal(x)
    fwrite(requests, [1; x(:)], 'double');
    fflush(requests);
    [y, count] = fread(answers, 1, 'double');
    if ~count
      exit(1);  % whalebench is gone
    end
  else
    y = evaluate_many(x, ~isempty(extra), requests, answers, dimension);
  end
end

function y = evaluate_many(x, has_extra, requests, answers, dimension)
  if ~isnumeric(x) && ~islogical(x)
    error('the objective takes numbers, not a %s', class(x));
  elseif any(imag(x(:)))
    error('the objective was given a complex point. A power of a negative number gives one');
  end
  % A square comes in columns only from code in the CEC style, which adds a function's number.
  in_rows = size(x, 2) == dimension && ~(has_extra && size(x, 1) == dimension);
  if ndims(x) > 2 || (~in_rows && size(x, 1) ~= dimension)
    error('the objective takes a point of %d numbers, or a matrix of such points, not %s', ...
          dimension, strjoin(arrayfun(@num2str, size(x), 'UniformOutput', false), 'x'));
  elseif in_rows
    x = x.';
  end
  y = zeros(0, 1);
  if ~isempty(x)
    fwrite(requests, [size(x, 2); double(real(x(:)))], 'double');
    fflush(requests);
    y = fread(answers, size(x, 2), 'double');
    if isempty(y)
      exit(1);
    end
  end
  if ~in_rows
    y = y.';
  end
end
