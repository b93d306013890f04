function x = random(name, varargin)
  known = struct('normal', @normrnd, 'norm', @normrnd, 'uniform', @unifrnd, 'unif', @unifrnd, ...
                 'unid', @unidrnd, 'exponential', @exprnd, 'exp', @exprnd, 'gamma', @gamrnd, ...
                 'gam', @gamrnd, 'beta', @betarnd, 't', @trnd);
  if ~isfield(known, lower(name))
    error('whalebench has no stand-in for the distribution ''%s''', name);
  end
  x = known.(lower(name))(varargin{:});
end
