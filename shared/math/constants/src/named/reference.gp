\\ Every computed constant from its definition, by PARI's own methods where it has them.
\\ The caller sets realprecision and then calls quick() or slow().
out(name, value) = printf("%s %.*f\n", name, default(realprecision) + 5, real(value) * 1.);
largest(f) = vecmax(polrootsreal(f));
listed(v) = my(s = concat(apply(n -> Str(n), v))); eval(s) / 10.^#s;
N() = default(realbitprecision) + 64;
quick() = {
  out("pi", Pi); out("e", exp(1)); out("phi", quadgen(5) * 1.);
  out("sqrt2", sqrt(2)); out("sqrt3", sqrt(3)); out("ln2", log(2));
  out("zeta2", zeta(2)); out("zeta3", zeta(3)); out("zeta5", zeta(5));
  out("catalan", Catalan); out("C1", besseli(1, 2) / besseli(0, 2)); out("C2", (exp(2) - 7) / 2);
  out("R2", sqrt(Pi * exp(1) / 2) * (1 - erfc(1 / sqrt(2))));
  out("cbrt2", 2^(1/3)); out("cbrt3", 3^(1/3)); out("root12of2", 2^(1/12));
  out("euler_gamma", Euler);
  my(g = gamma(1/4));
  out("lemniscate_a", g^2 / (4 * sqrt(2 * Pi))); out("lemniscate_b", gamma(3/4)^2 / sqrt(2 * Pi));
  out("gauss", g^2 / (2 * Pi)^(3/2)); out("gamma_quarter", g);
  out("supergolden", largest(x^3 - x^2 - 1)); out("wallis", largest(x^3 - 2*x - 5));
  out("tribonacci", largest(x^3 - x^2 - x - 1)); out("plastic", largest(x^3 - x - 1));
  out("lehmer_salem", largest(x^10 + x^9 - x^7 - x^6 - x^5 - x^4 - x^3 + x + 1));
  out("devicci", polrootsreal(4*x^8 - 28*x^6 - 7*x^4 + 16*x^2 + 16, [1, 2])[1]);
  out("connective", 2 * cos(Pi / 8)); out("erdos_borwein", suminf(n = 1, 1. / (2^n - 1)));
  out("omega", lambertw(1)); out("dottie", solve(t = 0, 1, cos(t) - t));
  out("laplace_limit", solve(t = 0, 1, t * exp(sqrt(1 + t^2)) / (1 + sqrt(1 + t^2)) - 1));
  out("soldner", solve(t = 1.4, 1.5, real(eint1(-log(t)))));
  out("liouville", sum(n = 1, 7, 10.^-n!)); out("ramanujan", exp(Pi * sqrt(163)));
  out("glaisher", exp(1/12 - zeta'(-1))); out("parabolic", log(1 + sqrt(2)) + sqrt(2));
  my(s = 2); out("cahen", sum(k = 0, 14, my(t = (-1)^k / (s - 1.)); s = s^2 - s + 1; t));
  out("gelfond", exp(Pi)); out("gelfond_schneider", 2^sqrt(2));
  out("golden_angle", 2 * Pi / quadgen(5)^2);
  out("sierpinski", Pi * (2 * log(2) + 3 * log(Pi) + 2 * Euler - 4 * log(g)));
  out("gieseking", imag(dilog(exp(I * Pi / 3))));
  out("z975", solve(t = 1.9, 2, erfc(t / sqrt(2)) - 1/20));
  out("thue_morse", sum(n = 0, N(), hammingweight(n) % 2 / 2.^(n + 1)));
  out("champernowne", listed([1 .. N()])); out("copeland_erdos", listed(primes(N())));
  out("levy_beta", Pi^2 / (12 * log(2))); out("levy", exp(Pi^2 / (12 * log(2))));
  my(q = 2); for(n = 2, 8, q = nextprime(q^3)); out("mills", q^(1 / 3.^8));
  out("gompertz", exp(1) * eint1(1)); out("van_der_pauw", Pi / log(2));
  out("magic_angle", acos(1 / sqrt(3))); out("lochs", 6 * log(2) * log(10) / Pi^2);
  out("porter", 6 * log(2) / Pi^2 * (3 * log(2) + 4 * Euler - 24 / Pi^2 * zeta'(2) - 2) - 1/2);
  out("paperfolding", sum(k = 0, 13, 8.^2^k / (2^2^(k + 2) - 1)));
  out("reciprocal_fibonacci", suminf(n = 1, 1. / fibonacci(n)));
  out("robbins", (4 + 17*sqrt(2) - 6*sqrt(3) - 7*Pi) / 105 + log(1 + sqrt(2)) / 5 + 2 * log(2 + sqrt(3)) / 5);
  out("weierstrass", ellsigma([1, I], 1/2));
  out("erdos_tenenbaum_ford", 1 - (1 + log(log(2))) / log(2));
  out("prime_constant", vecsum([2.^-q | q <- primes([2, N()])]));
  out("somos", exp(suminf(n = 2, log(n) / 2^n))); out("square_capacity", g^2 / (4 * Pi^(3/2)));
  my(a = solve(t = 2, 3, t * sin(t) + cos(t) - 1)); out("goemans_williamson", 2 * a / (Pi * (1 - cos(a))));
  out("mrb", sumalt(n = 1, (-1)^n * (sqrtn(n, n) - 1)));
  my(f = Polrev(concat(1, primes(2 * N())))); out("backhouse", -1 / solve(t = -0.69, -0.68, subst(f, x, t)));
  f = Polrev(vector(2 * N(), n, hammingweight(n - 1) % 2));
  out("komornik_loreti", solve(t = 1.78, 1.79, subst(f, x, 1 / t) - 1));
  a = 100.; forstep(n = N(), 1, -1, a = 1 / (sqrtn(a, n) - 1)); out("foias", a);
}
slow() = {
  out("twin_prime", prodeulerrat(1 - 1 / (x - 1)^2, 1, 3));
  out("artin", prodeulerrat(1 - 1 / (x * (x - 1))));
  out("stephens", prodeulerrat(1 - x / (x^3 - 1)));
  out("feller_tornier", (1 + prodeulerrat(1 - 2 / x^2)) / 2);
  out("heath_brown_moroz", prodeulerrat((1 - 1 / x)^7 * (1 + (7 * x + 1) / x^2)));
  out("taniguchi", prodeulerrat(1 - 3 / x^3 + 2 / x^4 + 1 / x^5 - 1 / x^6));
  out("mertens", Euler + sum(k = 2, N(), moebius(k) * log(zeta(k)) / k));
  out("niven", 1 + sum(k = 2, N(), 1 - 1 / zeta(k)));
  out("landau_ramanujan", prod(k = 1, 10, my(s = 2^k);
    ((1 - 2^-s) * zeta(s) / sumalt(n = 0, (-1)^n / (2. * n + 1)^s))^(1 / (2 * s))) / sqrt(2));
  out("kepler_bouwkamp", exp(sumnum(n = 20, log1p(-2 * sin(Pi / (2 * n))^2))) * prod(n = 3, 19, cos(Pi / n)));
  out("khinchin", exp(sumnum(n = 1, log1p(1 / (n * (n + 2))) * log(n)) / log(2)));
  out("lebesgue", (8 * sumnum(n = 1, log(n) / (4 * n^2 - 1)) - 4 * psi(1/2)) / Pi^2);
  my(nodes = intnumgaussinit(120));
  out("golomb_dickman", sum(k = 0, 16, intnumgauss(t = k^2, (k + 1)^2, exp(-t - eint1(t)), nodes)));
  out("fransen_robinson", sum(k = 0, 9, intnumgauss(t = k^2, (k + 1)^2, 1 / gamma(t), nodes)));
  my(m = N() \ 8); out("madelung",
    12 * Pi * sum(j = 0, m, sum(k = 0, m, cosh(Pi / 2 * sqrt((2*j + 1)^2 + (2*k + 1)^2))^-2)));
  my(small = primes([2, 100]), K = N() \ 5, f = log(1 - (1 - eta(x + O(x^(K + 1))))^2));
  out("hafner_sarnak_mccurley", vecprod([1 - (1 - prodinf(n = 1, 1 - 1. / q^n))^2 | q <- small])
    * exp(sum(k = 2, K, polcoef(f, k) * sumeulerrat(1 / x^k, 1, 101))));
}
