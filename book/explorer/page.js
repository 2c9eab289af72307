// The explorer's form: reads the fields and the address, and keeps the results in step with them.
(() => {
  const { library, model, drawing } = globalThis;
  const { format, element } = drawing;
  const byId = (name) => document.getElementById(`nv-${name}`);
  const root = byId("explorer");
  const TRIAL = {
    try_quantity: { ...library.limits.quantity, optional: true },
    try_price: { ...library.limits.price, optional: true },
    seasons: { low: 1, high: 100_000, whole: true, allowed: "a whole number from 1 to 100,000" },
  };
  const START = { ...library.start, try_quantity: "", try_price: "", seasons: "10" };
  let current = null; // the scenario and its results, while the fields are valid
  let unread = {}; // values from the address that a list or a tick box cannot show

  const textOf = (name) => unread[name] ?? (byId(name).type === "checkbox" ? String(byId(name).checked) : byId(name).value.trim());
  const show = (name, text) => (root.querySelector(`output[name="${name}"]`).value = text);

  function parse(text) {
    const word = text.toLowerCase().replace("−", "-");
    if (/^\+?(\.?inf(inity)?|∞)$/.test(word)) return Infinity;
    const match = /^([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)\s*(%?)$/.exec(word);
    return match ? Number(match[1]) / (match[2] ? 100 : 1) : NaN;
  }

  function readNumbers(limits, faults) {
    const values = {};
    for (const [name, { low, high, allowed, optional, whole }] of Object.entries(limits)) {
      const x = (values[name] = optional && textOf(name) === "" ? null : parse(textOf(name)));
      if (x === null || (low <= x && x <= high && (!whole || Number.isInteger(x)))) continue;
      const hint = high <= 1 && x > 1 && x < 100 ? ` For ${x} per cent, write ${x / 100} or ${x}%.` : "";
      faults[name] = `${name} must be ${allowed}.${hint}`;
    }
    return values;
  }

  function readScenario(faults) {
    const s = { ...readNumbers(library.limits, faults), defects: textOf("defects"), charge_lost_margin: textOf("charge_lost_margin") === "true" };
    for (const [name, text] of Object.entries(unread)) faults[name] = `The address gives ${name} as “${text}”. Choose it again.`;
    if (Object.keys(faults).length) return null;
    if (s.salvage >= s.cost) faults.salvage = faults.cost = `salvage (${s.salvage}) must be below cost (${s.cost}).`;
    if (s.price !== null && s.markup !== null) faults.price = faults.markup = "Give price or markup, not both.";
    if (model.fixedPrice(s) === null && !(s.demand_slope > 0 && model.topPrice(s) > s.cost)) {
      faults.demand_slope = faults.demand_intercept = "The demand curve leaves no price to choose. Fix price, or change the curve.";
    }
    return Object.keys(faults).length ? null : s;
  }

  function showResults(s, trial) {
    const [best, paper] = [model.corrected(s), model.published(s)];
    if (!Object.values(best).every(Number.isFinite)) return show("note", "These parameters differ too much in size to be solved here.");
    const [notes, marks] = [[], [{ ...best, glyph: "●", colour: "#0072b2" }]];
    for (const [name, value] of Object.entries(best)) show(name, format(value, name === "profit" ? 7 : 6));
    show("really_earns", format(best.profit));
    if (s.quantity === null && best.quantity === 0) notes.push("It is best to order nothing.");
    if (model.fixedPrice(s) === null && [s.cost, model.topPrice(s)].includes(best.price)) notes.push("The best price is at the end of its range.");
    if (typeof paper === "string") notes.push(paper);
    else {
      for (const [name, value] of Object.entries(paper)) show(`published_${name}`, format(value, name === "profit" ? 7 : 6));
      show("published_really_earns", format(model.expect(s, paper.quantity, paper.price).profit));
      marks.push({ ...paper, glyph: "■", colour: "#d55e00" });
    }
    if (trial) marks.push({ ...trial, glyph: "▲", colour: "#009e73" });
    const { range, policyAt } = drawing.map(byId("map"), s, best, marks);
    show("scale", `Darkest: ${format(range[0], 3)} or less. Lightest: up to ${format(range[1], 3)}.`);
    show("note", notes.join(" "));
    drawing.sources(byId("sources"), s, best);
    current = { s, best, trial, policyAt };
  }

  function update() {
    const [faults, trialFaults] = [{}, {}];
    const s = readScenario(faults);
    const { try_quantity: quantity, try_price: price, seasons } = readNumbers(TRIAL, trialFaults);
    const ready = quantity !== null && price !== null && !Object.keys(trialFaults).length;
    for (const name of Object.keys(START)) {
      const message = faults[name] ?? trialFaults[name] ?? "";
      byId(`${name}-message`).textContent = message;
      byId(name).setAttribute("aria-invalid", Boolean(message));
    }
    for (const output of root.querySelectorAll("output")) output.value = output.closest("table") ? "–" : "";
    byId("sources").replaceChildren();
    byId("log").replaceChildren();
    current = null;
    if (s) showResults(s, ready ? { quantity, price, seasons } : null);
    else show("note", `No result until ${Object.keys(faults).join(" and ")} can be read.`);
    for (const name of ["quantity", "price", "markup"]) if (textOf(name) === "") moveSlider(name);
    byId("map").style.visibility = current ? "" : "hidden";
    byId("download").disabled = !current;
    byId("play").disabled = !current?.trial;
  }

  function play() {
    const { s, best, trial } = current;
    const seasons = Array.from({ length: trial.seasons }, () => model.playSeason(s, [trial, best]));
    const mean = (side) => format(seasons.reduce((sum, season) => sum + season[side].profit, 0) / seasons.length, 5);
    const wins = seasons.filter(([yours, other]) => yours.profit > other.profit).length;
    const expected = format(model.expect(s, trial.quantity, trial.price).profit, 5);
    show("verdict", `Simulated seasons: ${format(seasons.length)}. You averaged ${mean(0)}, and the optimum ${mean(1)} in the same seasons. You did better in ${format(wins)}. In the long run you would average ${expected}, and the optimum ${format(best.profit, 5)}.`);
    const row = (tag, cells) => element("tr", {}, ...cells.map((cell) => element(tag, {}, cell)));
    const rows = seasons.slice(0, 10).map(([yours, other], i) => row("td", [i + 1, ...[yours.demand, yours.good_units, yours.profit, other.profit].map((x) => format(x, 3))]));
    byId("log").replaceChildren(element("thead", {}, row("th", ["Season", "Your demand", "Good units", "Your profit", "Optimum’s profit"])), element("tbody", {}, ...rows));
  }

  // Sliders span what is sensible for the product's size. A typed value may lie beyond them.
  function placeSliders() {
    const [c, a, b] = ["cost", "demand_intercept", "demand_slope"].map((name) => Math.abs(parse(textOf(name))) || 1);
    const ranges = { cost: [c / 10, 2 * c], salvage: [-c / 2, c], backorder_cost: [0, 3 * c], goodwill_cost: [0, 2 * c], impatience: [0, 10 / a], demand_intercept: [0, 3 * a], demand_slope: [0, 3 * b], noise_mean: [a / 100, 1.5 * a], defect_rate: [0, 0.9], defect_sd: [0, 0.3], defect_refund: [0, 1], quantity: [0, 3 * a], price: [c, Math.max(a / b, 2 * c)], markup: [1, Math.max(a / b / c, 2)] };
    for (const [name, [low, max]] of Object.entries(ranges)) {
      const step = 10 ** Math.floor(Math.log10((max - low) / 100));
      Object.assign(byId(`${name}-slider`), { step, min: Number((Math.ceil(low / step - 1e-9) * step).toPrecision(12)), max });
      moveSlider(name);
    }
  }

  function moveSlider(name) {
    const slider = byId(`${name}-slider`);
    const value = textOf(name) === "" ? current?.best[name] : parse(textOf(name)); // a free decision shows its best value
    if (slider && value >= -Infinity) slider.value = model.clamp(value, slider.min, slider.max);
  }

  // The address holds every field that differs from where this build starts.
  function remember() {
    const changed = Object.keys(START).filter((name) => textOf(name) !== START[name]);
    const query = new URLSearchParams(changed.map((name) => [name, textOf(name)])).toString();
    try {
      history.replaceState(null, "", location.pathname + (query && `?${query}`));
    } catch {
      setTimeout(remember, 2000); // browsers ration these calls
    }
  }

  function load(pairs) {
    const given = Object.fromEntries(pairs);
    unread = {};
    for (const [name, text] of Object.entries({ ...START, ...given }).filter(([key]) => Object.hasOwn(START, key))) {
      const field = byId(name);
      if (field.type === "checkbox") field.checked = text === "true";
      else field.value = text;
      if (field.type !== "text" && textOf(name) !== text) unread[name] = text;
    }
    const unknown = Object.keys(given).filter((name) => !Object.hasOwn(START, name) && `${name}=${given[name]}` !== "noise=exponential");
    byId("notice").textContent = [
      library.coversBuild ? "" : "This build’s distributions are beyond the explorer, so it starts from the paper’s example.",
      unknown.length ? `Not used from the address: ${unknown.join(", ")}.` : "",
    ].join(" ").trim();
    placeSliders();
    update();
  }

  function download() {
    const lines = Object.entries(current.s).filter(([, value]) => value !== null).map(([name, value]) => `${name}: ${value === Infinity ? ".inf" : value}\n`);
    const href = URL.createObjectURL(new Blob(["# Rebuild the book with: newsvendor build parameters.yml\n", ...lines], { type: "text/yaml" }));
    element("a", { href, download: "parameters.yml" }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  function edited(name) {
    delete unread[name];
    moveSlider(name);
    update();
    remember();
  }

  root.addEventListener("input", ({ target }) => {
    const name = target.name || target.id.slice("nv-".length, -"-slider".length);
    if (target.type === "range") byId(name).value = Number(Number(target.value).toPrecision(12));
    edited(name);
  });
  root.addEventListener("change", ({ target }) => target.type === "text" && current && placeSliders());
  byId("map").addEventListener("click", ({ target, offsetX, offsetY }) => {
    const policy = current.policyAt(offsetX / target.clientWidth, offsetY / target.clientHeight);
    for (const [name, value] of Object.entries(policy)) byId(`try_${name}`).value = Number(value.toPrecision(4));
    edited("try_price");
  });
  byId("play").addEventListener("click", play);
  byId("download").addEventListener("click", download);
  byId("reset").addEventListener("click", () => {
    load([]);
    remember();
  });
  const fromAddress = () => load([...new URLSearchParams(location.search), ...new URLSearchParams(location.hash.includes("=") ? location.hash.slice(1) : "")]);
  addEventListener("hashchange", fromAddress);
  fromAddress();
})();
