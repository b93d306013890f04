function y = squareform(d)
  if isvector(d)
    y = zeros((1 + sqrt(1 + 8 * numel(d))) / 2);
    y(tril(true(size(y)), -1)) = d;
    y = y + y';
  else
    y = d(tril(true(size(d)), -1))';
  end
end
