% The exact solution has numerators of more than 308 digits, and values near 1e9.
randn('seed', 1); n = 40; B = randn(n); M = B*B' + eye(n) + B - B';
[u, v, r] = suffmat_solve(M, -1e10 * (1 + abs(randn(n, 1))), 'threads', 1);
