// The explorer's numbers, bars and profit map.
globalThis.drawing = (() => {
  const { model } = globalThis;
  const formats = {};
  const format = (x, digits = 7) => (formats[digits] ??= new Intl.NumberFormat("en-US", { maximumSignificantDigits: digits })).format(x + 0);
  const element = (tag, properties, ...children) => {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  };

  function sources(container, s, r) {
    const lines = [
      ["Sales from stock", r.price * (r.good_units - r.overstock)],
      ["Sales on backorder", r.price * r.backorders],
      [s.salvage < 0 ? "Disposal" : "Salvage", s.salvage * r.overstock],
      ["Purchases", -s.cost * (r.quantity - s.defect_refund * (r.quantity - r.good_units))],
      ["Backorder costs", -s.backorder_cost * r.backorders],
      ["Lost-sale costs", -model.lostSaleCost(s, r.price) * r.lost_sales],
      ["Expected profit", r.profit],
    ];
    const largest = Math.max(...lines.map(([, value]) => Math.abs(value))) || 1;
    const places = model.clamp(4 - Math.floor(Math.log10(largest)), 0, 20);
    const fixed = new Intl.NumberFormat("en-US", { minimumFractionDigits: places, maximumFractionDigits: places });
    const rows = lines.flatMap(([name, value]) => {
      const bar = element("i", { className: value < 0 ? "nv-cost" : "" });
      bar.style.width = `${(100 * Math.abs(value)) / largest}%`;
      return [element("span", {}, name), bar, element("b", {}, fixed.format(value + 0))];
    });
    container.replaceChildren(...rows);
  }

  const AREA = { left: 96, top: 16, width: 520, height: 340 };
  const [COLUMNS, ROWS, BANDS, ZOOM] = [33, 25, 12, 8];
  const [DARK, MIDDLE, LIGHT] = [[0, 34, 78], [124, 123, 120], [254, 232, 56]]; // as in the book's maps
  const mix = (a, b, t) => a + (b - a) * t;
  const shade = (t) => [...MIDDLE.map((middle, k) => (t < 1 ? mix(DARK[k], middle, t) : mix(middle, LIGHT[k], t - 1))), 255];
  const PALETTE = new Uint32Array(Uint8Array.from(model.steps(0, 2, BANDS).flatMap(shade)).buffer);
  const image = new ImageData((COLUMNS - 1) * ZOOM, (ROWS - 1) * ZOOM);
  const scratch = element("canvas", { width: image.width, height: image.height });

  // Bands of colour, interpolated between the grid's points. The lowest quarter shares one.
  function paint(context, grid) {
    const sorted = Float64Array.from(grid.flat()).sort();
    const [low, high] = [sorted[sorted.length >> 2], sorted.at(-1)];
    const [pixels, width, perBand] = [new Uint32Array(image.data.buffer), image.width, (high - low) / BANDS || 1];
    for (let y = 0; y < image.height; y++) {
      const i = Math.floor(y / ZOOM);
      const row = grid[i].map((value, j) => (mix(value, grid[i + 1][j], y / ZOOM - i) - low) / perBand);
      for (let x = 0; x < width; x++) {
        const j = Math.floor(x / ZOOM);
        pixels[y * width + x] = PALETTE[model.clamp(Math.floor(mix(row[j], row[j + 1], x / ZOOM - j)), 0, BANDS - 1)];
      }
    }
    scratch.getContext("2d").putImageData(image, 0, 0);
    context.drawImage(scratch, AREA.left, AREA.top, AREA.width, AREA.height);
    return [low, high];
  }

  // Draws the map with `marks` on it. Returns its range of profit, and the policy under a point.
  function map(canvas, s, best, marks) {
    const most = 2 * (best.quantity || model.meanDemand(s, best.price) || s.noise_mean);
    const top = model.topPrice(s);
    const searched = s.cost <= best.price && best.price <= top && s.cost < top && top < Infinity;
    const [cheap, dear] = searched ? [s.cost, top] : [best.price / 2, best.price * 1.5];
    const grid = model.steps(dear, cheap, ROWS).map((p) => model.steps(0, most, COLUMNS).map((Q) => model.expect(s, Q, p).profit));
    const context = canvas.getContext("2d");
    const x = (quantity) => AREA.left + (AREA.width * quantity) / most;
    const y = (price) => AREA.top + (AREA.height * (dear - price)) / (dear - cheap);
    Object.assign(context, { fillStyle: "white", font: "20px sans-serif", textBaseline: "middle", lineWidth: 3 });
    context.fillRect(0, 0, canvas.width, canvas.height);
    const range = paint(context, grid);

    const bottom = AREA.top + AREA.height;
    Object.assign(context, { fillStyle: "black", textAlign: "right" });
    for (const price of model.steps(cheap, dear, 3)) context.fillText(format(price, 3), AREA.left - 8, y(price), 62);
    context.textAlign = "center";
    for (const quantity of model.steps(0, most * 0.9, 4)) context.fillText(format(quantity, 3), x(quantity), bottom + 20, 140);
    context.fillText("Order quantity (units)", x(most / 2), bottom + 52);
    context.setTransform(0, -1, 1, 0, 16, AREA.top + AREA.height / 2);
    context.fillText("Price (money)", 0, 0);
    context.resetTransform();
    for (const { quantity, price, glyph, colour } of marks) {
      if (!(quantity <= most && cheap <= price && price <= dear)) continue;
      Object.assign(context, { font: "28px sans-serif", fillStyle: colour, strokeStyle: "white" });
      context.strokeText(glyph, x(quantity), y(price));
      context.fillText(glyph, x(quantity), y(price));
    }
    const policyAt = (across, down) => ({
      quantity: most * model.clamp((across * canvas.width - AREA.left) / AREA.width, 0, 1),
      price: dear - (dear - cheap) * model.clamp((down * canvas.height - AREA.top) / AREA.height, 0, 1),
    });
    return { range, policyAt };
  }

  return { format, element, sources, map };
})();
