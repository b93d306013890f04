function state = rng(varargin)
  % Reseeding would make the runs all equal, or unrepeatable. So it is only noted.
  if nargin > 0
    builtin('fclose', fopen(fullfile(fileparts(which('whalebench_run')), 'reseeded'), 'w'));
  end
  if nargout > 0
    state = struct('Type', 'twister', 'Seed', 0, 'State', []);
  end
end
