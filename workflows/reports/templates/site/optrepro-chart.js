// A histogram of our runs, with our interval under it and the published value across both.
"use strict";

function shape(name, attributes, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  element.textContent = text;
  return element;
}

function roundTicks(low, high, most) {
  const rough = (high - low) / most;
  const unit = 10 ** Math.floor(Math.log10(rough));
  const step = unit * [1, 2, 5, 10].find((each) => each * unit >= rough * 0.999);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, k) => (first + k) * step);
}

function tickText(value) {
  const clean = Number(value.toPrecision(10));
  const plain = clean === 0 || (Math.abs(clean) >= 1e-3 && Math.abs(clean) < 1e6);
  return (plain ? String(clean) : clean.toExponential().replace("e+", "e")).replace(/^-/, "−");
}

/** It holds all the numbers; but a logarithmic one cannot hold those up to zero, which go to its left end. */
function axisOf(numbers, logarithmic, left, right, most) {
  const lift = (value) => (logarithmic ? Math.log10(Math.max(value, 0)) : value);
  const lifted = numbers.map(lift).filter(Number.isFinite);
  let [low, high] = [Math.min(...lifted), Math.max(...lifted)];
  const alike = high - low <= 1e-9 * Math.abs(high);
  const margin = alike ? Math.abs(high) / 10 || 1 : (high - low) * 0.06;
  [low, high] = [low - margin, high + margin];
  const ticks = roundTicks(low, high, most);
  const powers = logarithmic ? roundTicks(low, high, Math.min(most, high - low)).map((each) => 10 ** each) : [];
  return {
    at: (value) => left + (right - left) * Math.min(Math.max((lift(value) - low) / (high - low), 0), 1),
    ticks: logarithmic ? powers : ticks,
  };
}

function drawBars(add, spread, x, box, words) {
  const [what, low, high, logarithmic, counts] = spread;
  const edge = (k) => (logarithmic ? low * (high / low) ** (k / counts.length) : low + ((high - low) * k) / counts.length);
  const tallest = Math.max(...counts);
  const y = (count) => box.floor - ((box.floor - box.top) * count) / tallest;
  for (const tick of roundTicks(0, tallest, Math.min(4, tallest))) {
    add("line", { class: "rule", x1: box.left, x2: box.right, y1: y(tick), y2: y(tick) });
    add("text", { x: box.left - 6, y: y(tick) + 4, "text-anchor": "end" }, tickText(tick));
  }
  counts.forEach((count, k) => {
    const [from, to] = [x.at(edge(k)), x.at(edge(k + 1))];
    const width = Math.max(to - from - 0.5, counts.length > 1 ? 1.5 : 12);
    if (count) add("rect", { class: "count", x: (from + to - width) / 2, y: y(count), width, height: box.floor - y(count) });
  });
  const turn = `translate(12 ${(box.top + box.floor) / 2}) rotate(-90)`;
  add("text", { class: "label y", transform: turn, "text-anchor": "middle" }, words[what]);
}

/** A label stays within the picture by leaning away from the nearer edge. */
function label(add, kind, place, y, box, text) {
  const share = (place - box.left) / (box.right - box.left);
  add("text", { class: kind, x: place, y, "text-anchor": share < 0.3 ? "start" : share > 0.7 ? "end" : "middle" }, text);
}

function drawPublished(add, value, x, box, words) {
  const [low, high] = value.point === null ? value.range : [value.point, value.point];
  if (low === undefined) return;
  const [from, to] = [low === null ? box.left : x.at(low), high === null ? box.right : x.at(high)];
  add("rect", { class: "claimed", x: from, y: box.top - 6, width: to - from, height: box.axis - box.top + 6 });
  for (const end of new Set([low, high].filter((each) => each !== null))) {
    add("line", { class: "published", x1: x.at(end), x2: x.at(end), y1: box.top - 6, y2: box.axis });
  }
  const text = value.claim ? words.claim : `${words.paper}: ${value.published}`;
  label(add, "published-text", (from + to) / 2, box.top - 11, box, text);
}

function drawOurs(add, value, x, box, words) {
  const [estimate, low, high] = value.estimate;
  const y = box.floor + 13;
  if (value.interval) {
    const [x1, x2] = [low === null ? box.left : x.at(low), high === null ? box.right : x.at(high)];
    add("line", { class: "interval", x1, x2, y1: y, y2: y });
  }
  if (estimate === null) return;
  add("circle", { class: "estimate", cx: x.at(estimate), cy: y, r: 5 });
  label(add, "ours-text", x.at(estimate), y + 19, box, `${words.ours}: ${value.ours}`);
}

function drawChart(holder, value, words) {
  const [what, low, high, wide] = value.spread;
  const published = value.point === null ? value.range : [value.point];
  const numbers = [low, high, ...value.estimate, ...published].filter(Number.isFinite);
  holder.replaceChildren();
  if (!numbers.length) return;
  // Without bars of its own scale, an interval of many decades would flatten everything else.
  const spans = Math.min(...numbers) > 0 && Math.max(...numbers) > 100 * Math.min(...numbers);
  const logarithmic = wide || (spans && what !== "repeats");
  const width = holder.clientWidth;
  const floor = what ? 160 : 34;
  const box = { left: what ? 56 : 16, right: width - 16, top: 28, floor, axis: floor + 40 };
  const x = axisOf(numbers, logarithmic, box.left, box.right, Math.max(3, Math.floor(width / 90)));
  const quantity = what === "runs" ? (words.measures[value.measure] ?? value.measure.replaceAll("_", " ")) : value.statistic;
  const svg = shape("svg", { width, height: box.axis + 22, role: "img", "aria-labelledby": "detail-title why" });
  const add = (...parts) => svg.append(shape(...parts));
  if (what) drawBars(add, value.spread, x, box, words);
  drawPublished(add, value, x, box, words);
  drawOurs(add, value, x, box, words);
  add("line", { class: "axis", x1: box.left, x2: box.right, y1: box.axis, y2: box.axis });
  for (const tick of x.ticks) {
    add("line", { class: "axis", x1: x.at(tick), x2: x.at(tick), y1: box.axis, y2: box.axis + 4 });
    add("text", { class: "tick", x: x.at(tick), y: box.axis + 17, "text-anchor": "middle" }, tickText(tick));
  }
  const title = document.createElement("p"); // not in the SVG, so that a long one wraps
  title.className = "label x";
  title.textContent = logarithmic ? `${quantity} (${words.log})` : quantity;
  holder.append(svg, title);
}
