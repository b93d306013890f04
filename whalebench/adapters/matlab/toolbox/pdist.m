function d = pdist(x, metric = 'euclidean')
  d = distances(x, x, metric);
  d = d(tril(true(rows(x)), -1))(:)';
end
