function d = distances(a, b, metric)
  % Between each row of A and each row of B.
  gap = abs(permute(a, [1, 3, 2]) - permute(b, [3, 1, 2]));
  switch lower(metric)
    case 'euclidean'
      d = sqrt(sumsq(gap, 3));
    case 'squaredeuclidean'
      d = sumsq(gap, 3);
    case 'cityblock'
      d = sum(gap, 3);
    case 'chebychev'
      d = max(gap, [], 3);
    otherwise
      error('whalebench has no stand-in for the distance ''%s''', metric);
  end
end
