function [Best_score, Best_pos, curve] = Greedy(N, Max_iter, lb, ub, dim, fobj)
% WOA with a differential kick, in which a whale keeps only the moves that help it.

X = lb + (ub - lb) .* rand(N, dim);
fitness = zeros(N, 1);
for i = 1:N
    fitness(i) = fobj(X(i, :));
end
[Best_score, leader] = min(fitness);
Best_pos = X(leader, :);
curve = zeros(1, Max_iter);

for t = 1:Max_iter
    a = 2 * (1 - (t - 1) / Max_iter);
    for i = 1:N
        A = a * (2 * rand - 1);
        C = 2 * rand;
        l = 1 - (3 - a / 2) * rand;
        if rand >= 0.5
            trial = Best_pos + abs(Best_pos - X(i, :)) * exp(l) * cos(2 * pi * l);
        elseif abs(A) < 1
            trial = Best_pos - A * abs(C * Best_pos - X(i, :));
        else
            other = X(ceil(N * rand), :);
            trial = other - A * abs(C * other - X(i, :));
        end
        kick = X(i, :) + 0.5 * (X(ceil(N * rand), :) - X(ceil(N * rand), :));
        kicked = rand(1, dim) < 0.5;
        trial(kicked) = kick(kicked);
        trial = min(max(trial, lb), ub);
        value = fobj(trial);
        if value < fitness(i)
            X(i, :) = trial;
            fitness(i) = value;
        end
    end
    [Best_score, leader] = min(fitness);
    Best_pos = X(leader, :);
    curve(t) = Best_score;
    fprintf('Iteration %d: %g\n', t, Best_score);
end
end
