// Both models for exponential noise. The formulas are in `library`, which the build generates
// from the Python package; this file integrates and searches.
globalThis.model = (() => {
  const { library } = globalThis;
  const steps = (low, high, n) => Array.from({ length: n }, (_, i) => low + ((high - low) * i) / (n - 1));
  const clamp = (x, low, high) => Math.min(Math.max(x, low), high);
  const within = (xs, low, high) => [...new Set(xs.map((x) => clamp(x, low, high)))].sort((a, b) => a - b);
  const base = (s, p) => s.demand_intercept - s.demand_slope * p;
  const topPrice = (s) => s.demand_intercept / s.demand_slope;
  const fixedPrice = (s) => (s.markup === null ? s.price : s.markup * s.cost);
  const lostSaleCost = (s, p) => s.goodwill_cost + (s.charge_lost_margin ? p - s.cost : 0);
  const meanDemand = (s, p) => library.shortage(s, -base(s, p));

  // The defective share: a constant, or panel edges and a density that need not be normalised.
  function share({ defects, defect_rate: rate, defect_sd: sd }) {
    if (defects === "none") return { constant: 0 };
    if ((defects === "normal" ? sd : rate) <= 1e-10) return { constant: rate };
    return defects === "normal"
      ? { edges: within(library.bell.map((u) => rate + u * sd), 0, 1), density: (z) => Math.exp(-0.5 * ((z - rate) / sd) ** 2) }
      : { edges: within(library.decay.map((u) => u * rate), 0, 1), density: (z) => Math.exp(-z / rate) };
  }

  // Calls visit(z, weight) at Gauss nodes, on panels that are also cut at `cuts`.
  function eachLot({ constant, edges, density }, cuts, visit) {
    if (!edges) return visit(constant, 1);
    const all = [...edges, ...cuts].sort((a, b) => a - b);
    for (let i = 1; i < all.length; i++) {
      const width = all[i] - all[i - 1];
      for (const [t, weight] of library.gauss) {
        const z = all[i - 1] + t * width;
        visit(z, weight * width * density(z));
      }
    }
  }

  function expect(s, Q, p, lots = share(s)) {
    const d = base(s, p);
    const waits = s.impatience * (s.demand_intercept + s.noise_mean) < 1e13;
    const margins = library.decay.map((u) => u * s.noise_mean);
    if (waits) margins.push(...library.decay.slice(1).map((u) => -u / s.impatience));
    const cuts = lots.edges && margins.map((q) => 1 - (q + d) / Q).filter((z) => z > lots.edges[0] && z < lots.edges.at(-1));
    let [total, G, S, B] = [0, 0, 0, 0];
    eachLot(lots, cuts, (z, weight) => {
      const good = Q * (1 - z);
      total += weight;
      G += weight * good;
      S += weight * library.shortage(s, good - d);
      if (waits) B += weight * library.backorders(s, good - d);
    });
    return settle(s, Q, p, G / total, clamp((G + S) / total - meanDemand(s, p), 0, G / total), S / total, B / total);
  }

  function settle(s, Q, p, G, H, S, B) {
    const wasted = s.cost * (1 - s.defect_refund) * (Q - G);
    const profit = library.accounts(s, p, lostSaleCost(s, p), G, H, S, B) - wasted;
    return { quantity: Q, price: p, markup: p / s.cost, profit, good_units: G, overstock: H, shortage: S, backorders: B, lost_sales: Math.max(S - B, 0) };
  }

  // The best result of f: every peak among the points is refined by golden-section search.
  function maximise(f, points) {
    const found = points.map(f);
    let best = found.reduce((a, b) => (b.profit > a.profit ? b : a));
    found.forEach((here, i) => {
      if (found[i - 1]?.profit >= here.profit || found[i + 1]?.profit > here.profit) return;
      let [low, x, high, top] = [points[i - 1] ?? points[i], points[i], points[i + 1] ?? points[i], here];
      for (let n = 0; n < 36 && high > low; n++) {
        const trial = x + 0.382 * (high - x > x - low ? high - x : low - x);
        const result = f(trial);
        if (result.profit > top.profit + 1e-14 * Math.abs(top.profit)) [low, x, high, top] = trial > x ? [x, trial, high, result] : [low, trial, x, result];
        else if (trial > x) high = trial;
        else low = trial;
      }
      if (top.profit > best.profit) best = top;
    });
    return best;
  }

  function corrected(s) {
    const lots = share(s);
    const meanYield = expect(s, 1, s.cost, lots).good_units;
    const atPrice = (p) => {
      const f = (Q) => expect(s, Q, p, lots);
      if (s.quantity !== null) return f(s.quantity);
      const [M, d] = [meanDemand(s, p), base(s, p)];
      const stocks = [...steps(0, M, 7), d, d - 1 / s.impatience, ...[0.3, 2, 4].map((u) => d + u * s.noise_mean), 1.3 * M, 2 * M];
      const orders = within(stocks.map((y) => y / meanYield), 0, Infinity);
      do orders.push(2 * orders.at(-1));
      while (f(orders.at(-1)).profit > f(orders.at(-2)).profit);
      return maximise(f, orders);
    };
    if (fixedPrice(s) !== null) return atPrice(fixedPrice(s));
    const [low, high] = [s.cost, topPrice(s)];
    const stock = (s.quantity ?? 0) * meanYield;
    const clearing = [0, ...[0.25, 1, 3].map((u) => u / s.impatience)].map((gap) => high - (stock + gap) / s.demand_slope);
    return maximise(atPrice, within([...steps(low, high, 21), low + 0.01 * (high - low), ...clearing], low, high));
  }

  // Where f falls through zero between two points, by the Illinois method.
  function root(f, a, b) {
    let [fa, fb] = [f(a), f(b)];
    for (let n = 0; n < 200 && fb !== 0 && Math.abs(b - a) > 1e-11 * Math.abs(b); n++) {
      const x = n % 4 === 3 ? (a + b) / 2 : b - (fb * (b - a)) / (fb - fa);
      const fx = f(x);
      if (fx * fb < 0) [a, fa] = [b, fb];
      else fa /= 2;
      [b, fb] = [x, fx];
    }
    return b;
  }

  // The paper's computation, or the reason why it has no answer.
  function published(s) {
    if (s.defect_refund !== 1 || !s.charge_lost_margin) return "The published model needs a full refund, and the lost margin charged.";
    const [lots, nodes] = [share(s), []];
    if (lots.edges) lots.edges = within([...lots.edges, ...steps(0, 1, 17), ...library.ladder.map((gap) => 1 - gap)], 0, 1);
    eachLot(lots, [], (z, weight) => weight > 0 && nodes.push({ z, weight, log: Math.log(weight) }));
    const total = nodes.reduce((sum, node) => sum + node.weight, 0);
    // A formula gives [steady, factor], for steady + factor × exp(−λq). Scaling keeps a slope finite.
    const average = (formula, Q, p, scaled) => {
      const exponent = (node) => node.log + (base(s, p) - Q * (1 - node.z)) / s.noise_mean;
      const shift = scaled ? nodes.reduce((top, node) => Math.max(top, exponent(node)), 0) : 0;
      const unit = Math.exp(-shift);
      let sum = 0;
      for (const node of nodes) {
        const pair = formula(s, Q, p, node.z);
        sum += pair[0] * node.weight * unit + pair[1] * Math.exp(exponent(node) - shift);
      }
      return sum / total;
    };
    const order = (p) => {
      const slope = (Q) => average(library.publishedByQuantity, Q, p, true);
      if (s.quantity !== null || slope(0) <= 0) return s.quantity ?? 0;
      let [low, high] = [0, s.noise_mean];
      while (slope(high) > 0) [low, high] = [high, 2 * high];
      return root(slope, low, high);
    };
    let prices = [fixedPrice(s)];
    if (prices[0] === null) {
      const slope = (p) => average(library.publishedByPrice, order(p), p, true);
      const nearTop = steps(0.5, 4, 8).map((u) => topPrice(s) - (u * s.noise_mean) / s.demand_slope);
      const scan = within([...steps(s.cost, topPrice(s), 17), ...nearTop], s.cost, topPrice(s));
      const slopes = scan.map(slope);
      prices = scan.flatMap((p, i) => (slopes[i] > 0 && slopes[i + 1] <= 0 ? [root(slope, p, scan[i + 1])] : []));
    }
    const results = prices
      .map((price) => ({ price, markup: price / s.cost, quantity: order(price) }))
      .map((r) => ({ ...r, profit: average(library.publishedProfit, r.quantity, r.price, false) }))
      .filter((r) => Number.isFinite(r.profit) && (r.quantity > 0 || s.quantity !== null));
    return results.sort((a, b) => b.profit - a.profit)[0] ?? "The published model has no solution for these parameters.";
  }

  function drawShare(s) {
    const [{ constant, edges, density }, rate] = [share(s), s.defect_rate];
    if (!edges) return constant;
    if (s.defects === "exponential") return -rate * Math.log1p(Math.random() * Math.expm1(-1 / rate));
    for (;;) {
      const z = edges[0] + Math.random() * (edges.at(-1) - edges[0]);
      if (Math.random() < density(z)) return z;
    }
  }

  // One random season, and the accounts of each policy in it.
  function playSeason(s, policies) {
    const [noise, z] = [-s.noise_mean * Math.log1p(-Math.random()), drawShare(s)];
    return policies.map(({ quantity, price }) => {
      const [demand, good] = [Math.max(0, base(s, price) + noise), quantity * (1 - z)];
      const short = Math.max(demand - good, 0);
      const waiting = short && short * Math.exp(-s.impatience * short);
      return { demand, ...settle(s, quantity, price, good, Math.max(good - demand, 0), short, waiting) };
    });
  }

  return { corrected, published, expect, playSeason, fixedPrice, lostSaleCost, meanDemand, topPrice, steps, clamp };
})();
