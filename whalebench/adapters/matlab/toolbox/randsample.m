function x = randsample(population, k, replace = false, weights = [])
  if isscalar(population)
    population = (1:population)';
  end
  n = numel(population);
  if ~isempty(weights) && ~replace
    error('randsample takes weights only with replacement');
  elseif ~isempty(weights)
    x = population(1 + lookup(cumsum(weights(1:end - 1)) / sum(weights), rand(1, k)));
  elseif replace
    x = population(randi(n, 1, k));
  else
    x = population(randperm(n, k));
  end
end
