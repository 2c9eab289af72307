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
      for (let k = 0; k < library.nodes.length; k++) {
        const z = all[i - 1] + library.nodes[k] * width;
        visit(z, library.weights[k] * width * density(z));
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

  // Brent's method: climbs from x to the peak between low and high, by parabolas where they help.
  function refine(f, low, x, high, top) {
    const grain = 1e-7 * (high - low);
    let [w, v, fw, fv, step, older] = [x, x, top.profit, top.profit, 0, 0];
    for (let n = 0; n < 80 && Math.max(high - x, x - low) > 2 * grain + 2e-15 * x; n++) {
      const [r, q] = [(x - w) * (top.profit - fv), (x - v) * (top.profit - fw)];
      const parabola = ((x - w) * r - (x - v) * q) / (2 * (q - r));
      const room = high - x > x - low ? high - x : low - x;
      const helps = Math.abs(parabola) < Math.abs(older) / 2 && x + parabola > low && x + parabola < high;
      older = helps ? step : room;
      step = helps ? parabola : 0.382 * room;
      if (Math.abs(step) < grain) step = Math.sign(room) * (grain + 1e-15 * x);
      const trial = x + step;
      const result = f(trial);
      if (result.profit > top.profit + 1e-14 * Math.abs(top.profit)) {
        [low, high] = trial > x ? [x, high] : [low, x];
        [v, fv, w, fw, x, top] = [w, fw, x, top.profit, trial, result];
      } else {
        [low, high] = trial > x ? [low, trial] : [trial, high];
        if (result.profit >= fw || w === x) [v, fv, w, fw] = [w, fw, trial, result.profit];
        else if (result.profit >= fv || v === x || v === w) [v, fv] = [trial, result.profit];
      }
    }
    return top;
  }

  // The best result of f, after every peak among the points is refined.
  function maximise(f, points) {
    const found = points.map(f);
    const tops = found.map((here, i) => {
      const beside = [found[i - 1] ?? here, found[i + 1] ?? here].map((r) => r.profit - here.profit);
      // Between points that nearly coincide, rounding can hide which way is up.
      if (Math.max(...beside) > 1e-7 * Math.abs(here.profit) || !beside.some(Boolean)) return here;
      return refine(f, points[i - 1] ?? points[i], points[i], points[i + 1] ?? points[i], here);
    });
    return tops.reduce((a, b) => (b.profit > a.profit ? b : a));
  }

  function corrected(s) {
    const lots = share(s);
    const meanYield = expect(s, 1, s.cost, lots).good_units;
    const atPrice = (p) => {
      const f = (Q) => expect(s, Q, p, lots);
      if (s.quantity !== null) return f(s.quantity);
      const [M, d] = [meanDemand(s, p), base(s, p)];
      const stocks = [...steps(0, M, 7), ...[-1, 0, 0.5, 2, 5].map((u) => Math.min(d - (u && u / s.impatience), M)), ...[0.3, 2, 4].map((u) => d + u * s.noise_mean), 1.3 * M, 2 * M];
      const orders = within(stocks.map((y) => y / meanYield), 0, Infinity);
      do orders.push(2 * orders.at(-1));
      while (f(orders.at(-1)).profit > f(orders.at(-2)).profit);
      return maximise(f, orders);
    };
    if (fixedPrice(s) !== null) return atPrice(fixedPrice(s));
    const [low, high] = [s.cost, topPrice(s)];
    const stock = (s.quantity ?? 0) * meanYield;
    const gaps = [0, s.noise_mean, 30 * s.noise_mean, ...[0.25, 1, 3].map((u) => u / s.impatience)];
    const clearing = gaps.map((gap) => high - (stock + gap) / s.demand_slope);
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
    const meanYield = nodes.reduce((sum, node) => sum + node.weight * (1 - node.z), 0) / total;
    // A formula gives [steady, factor], for steady + factor × E[exp(−λq)]. It takes the mean yield,
    // and the means of the yield and its square weighted by exp(−λq). Scaling keeps a slope finite.
    const average = (formula, Q, p, scaled) => {
      const tilt = Q / s.noise_mean;
      let [top, mass, once, twice] = [-Infinity, 0, 0, 0];
      for (const { z, log } of nodes) top = Math.max(top, log - tilt * (1 - z));
      for (const { z, log } of nodes) {
        const weight = Math.exp(log - tilt * (1 - z) - top);
        mass += weight;
        once += weight * (1 - z);
        twice += weight * (1 - z) * (1 - z);
      }
      const logChance = top + Math.log(mass / total) + base(s, p) / s.noise_mean;
      const shift = scaled ? Math.max(logChance, 0) : 0;
      const [steady, factor] = formula(s, Q, p, meanYield, once / mass, twice / mass);
      return steady * Math.exp(-shift) + factor * Math.exp(logChance - shift);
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
    return results.at(-1) ?? "The published model has no solution for these parameters.";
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
