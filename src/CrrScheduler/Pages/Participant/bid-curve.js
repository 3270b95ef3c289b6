// The bid form: adds points one at a time, gives each price per MWh, and draws the curve. Without this it lists every point.
for (const editor of document.querySelectorAll(".bid-curve")) {
  const form = editor.closest("form");
  const hoursBySlot = JSON.parse(editor.dataset.hours);
  const rows = [...editor.querySelectorAll(".point")];
  const add = editor.querySelector(".add-point");
  const warning = editor.querySelector(".note");
  const chart = editor.querySelector("svg");
  const inputsOf = row => [...row.querySelectorAll("input")];
  const dollars = (value, decimals) =>
    value.toLocaleString("en-US", { style: "currency", currency: "USD", minimumFractionDigits: decimals }).replace("-", "−");
  let shown = Math.max(1, rows.findLastIndex(row => inputsOf(row).some(input => input.value)) + 1);

  const draw = (tag, attributes, text = "") => {
    const shape = chart.appendChild(document.createElementNS(chart.namespaceURI, tag));
    for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, value);
    shape.textContent = text;
  };

  // Round numbers from at most the least value to at least the greatest, with 0 among them.
  const ticksFor = values => {
    const least = Math.min(0, ...values);
    const span = Math.max(0, ...values) - least || 1;
    const power = 10 ** Math.floor(Math.log10(span / 4));
    const step = [1, 2, 5, 10].map(factor => factor * power).find(size => span / size <= 5);
    const first = Math.floor(least / step);
    return Array.from({ length: Math.ceil((least + span) / step) - first + 1 }, (_, i) => (first + i) * step);
  };

  const plot = points => {
    chart.replaceChildren();
    if (points.length === 0) {
      draw("text", { x: 200, y: 114, "text-anchor": "middle" }, "Enter MW and a price to see the curve.");
      return;
    }
    const scale = (ticks, from, to) => value => from + (to - from) * (value - ticks[0]) / (ticks.at(-1) - ticks[0]);
    const mws = ticksFor(points.map(point => point.mw));
    const prices = ticksFor(points.map(point => point.price));
    const x = scale(mws, 62, 380);
    const y = scale(prices, 182, 26);
    for (const price of prices) {
      draw("line", { x1: 62, x2: 380, y1: y(price), y2: y(price), class: price === 0 ? "zero" : "" });
      draw("text", { x: 56, y: y(price) + 4, "text-anchor": "end" }, dollars(price, prices.every(Number.isInteger) ? 0 : 2));
    }
    for (const mw of mws) draw("text", { x: x(mw), y: 198, "text-anchor": "middle" }, mw.toLocaleString("en-US"));
    draw("text", { x: 8, y: 15 }, "$/MW for the term");
    draw("text", { x: 221, y: 213, "text-anchor": "middle" }, "MW");
    draw("polyline", { points: [{ ...points[0], mw: 0 }, ...points].map(point => `${x(point.mw)},${y(point.price)}`).join(" ") });
    for (const point of points) draw("circle", { cx: x(point.mw), cy: y(point.price), r: 3.5 });
  };

  const mistakeIn = points => {
    const ever = test => points.some((point, i) => i > 0 && test(points[i - 1], point));
    if (ever((last, next) => next.mw < last.mw)) return "Each point's MW are a total, so they cannot be less than the last point's.";
    if (form.elements.side.value === "Sell") return ever((last, next) => next.price < last.price) ? "An offer's price cannot fall as its MW grow." : "";
    return ever((last, next) => next.price > last.price) ? "A bid's price cannot rise as its MW grow." : "";
  };

  const update = () => {
    const hours = hoursBySlot[`${form.elements.period.value} ${form.elements.tou.value}`];
    const all = rows.map(inputsOf).map(([mw, price]) => ({ mw: mw.valueAsNumber, price: price.valueAsNumber }));
    editor.querySelector(".term-hours").textContent = hours ? ` of ${hours.toLocaleString("en-US")} hours` : "";
    rows.forEach((row, i) => {
      row.hidden = i >= shown;
      row.querySelector("output").value = hours && Number.isFinite(all[i].price) ? `${dollars(all[i].price / hours, 4)}/MWh` : "";
      row.querySelector(".remove").disabled = shown === 1;
    });
    // A first point above 0 MW gets one at 0 MW before it, which counts against the limit too.
    add.disabled = shown >= rows.length - (all[0].mw > 0 ? 1 : 0);
    const points = all.filter(point => Number.isFinite(point.mw) && Number.isFinite(point.price));
    warning.textContent = mistakeIn(points);
    warning.hidden = !warning.textContent;
    plot(points);
  };

  add.addEventListener("click", () => {
    shown++;
    update();
    inputsOf(rows[shown - 1])[0].focus();
  });
  rows.forEach((row, at) => row.querySelector(".remove").addEventListener("click", () => {
    for (let i = at; i < shown; i++)
      inputsOf(rows[i]).forEach((input, which) => input.value = i + 1 < shown ? inputsOf(rows[i + 1])[which].value : "");
    shown--;
    update();
    add.focus();
  }));
  form.addEventListener("input", update);

  editor.querySelector("details").replaceWith(...rows.slice(1));
  for (const part of [add, chart, ...editor.querySelectorAll(".remove")]) part.removeAttribute("hidden");
  update();
}
