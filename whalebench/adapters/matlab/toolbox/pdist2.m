function d = pdist2(a, b, metric = 'euclidean')
  d = distances(a, b, metric);
end
