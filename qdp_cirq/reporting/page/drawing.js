// Draws the chart and the map at the width of their boxes, in the manner of charts.py.

const LEFT = 46, TOP = 34, BOTTOM = 284, BLUE = "#0072b2", GREY = "#777";

function add(parent, tag, attributes = {}, text = "") {
  const space = tag === "svg" ? "http://www.w3.org/2000/svg" : parent.namespaceURI;
  const node = parent.appendChild(document.createElementNS(space, tag));
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = text;
  return node;
}

/** Whole ticks at a round step, from below the values to above them. */
function ticks(values, most) {
  const low = Math.min(...values), high = Math.max(...values, low + 1);
  const steps = [1, 10, 100, 1000].flatMap(power => [power, 2 * power, 5 * power]);
  const count = step => Math.ceil(high / step) - Math.floor(low / step);
  const step = steps.find(each => count(each) <= most);
  return Array.from({length: count(step) + 1}, (_, k) => step * (Math.floor(low / step) + k));
}

const scale = (marks, start, end) => value =>
  start + (end - start) * (value - marks[0]) / (marks.at(-1) - marks[0]);

/** Replaces a box's drawing with axes around the values. The key has a fixed room below them. */
function frame(box, title, xs, ys, keyRows) {
  box.replaceChildren();
  const width = Math.max(280, box.clientWidth), right = width - 16;
  const height = BOTTOM + 46 + 18 * keyRows;
  const svg = add(box, "svg", {width, height, viewBox: `0 0 ${width} ${height}`, role: "img"});
  const across = ticks([0, ...xs], width < 400 ? 5 : 8);
  const up = ticks([0, ...ys], 8);
  const x = scale(across, LEFT, right), y = scale(up, BOTTOM, TOP);
  const text = (left, top, words, anchor = "start", more = {}) =>
    add(svg, "text", {x: left, y: top, "text-anchor": anchor, ...more}, words);
  const path = (d, stroke, more = {}, parent = svg) =>
    add(parent, "path", {d, stroke, fill: "none", ...more});
  add(svg, "title", {}, title);
  text(0, 16, title, "start", {class: "title"});
  for (const power of up) {
    path(`M${LEFT} ${y(power)}H${right}`, "#e3e3e3");
    const label = text(LEFT - 8, y(power) + 5, power ? "10" : "1", "end");
    if (power && power !== 1) add(label, "tspan", {dy: -5}, String(power).replace("-", "−"));
  }
  for (const n of across) {
    path(`M${x(n)} ${TOP}V${BOTTOM}`, "#e3e3e3");
    text(x(n), BOTTOM + 19, n, "middle");
  }
  text((LEFT + right) / 2, BOTTOM + 36, "n", "middle");
  let keys = 0;
  const key = label => {
    const top = BOTTOM + 52 + 18 * keys++;
    text(LEFT + 32, top + 4, label);
    return top;
  };
  return {svg, x, y, up, right, text, path, key};
}

/** `faint` lines stand behind the others, and are cut off at the axes. */
function drawChart(box, title, {series, faint, crossing, picked, keyRows, pick}) {
  const all = series.flatMap(each => each.points);
  const {svg, x, y, right, text, path, key} =
    frame(box, title, all.map(({n}) => n), all.map(({lead}) => lead), keyRows);
  const spots = points => points.map(({n, lead}) => `${x(n).toFixed(1)} ${y(lead).toFixed(1)}`);
  const firm = points => points.filter(point => !point.atLeast);
  const line = points => spots(firm(points)).map((spot, at) => (at ? "L" : "M") + spot).join("");
  const bound = spot => path(`M${spot}m0 -4l4 7h-8z`, BLUE, {fill: "#fff"});
  const area = {x: LEFT, y: TOP, width: right - LEFT, height: BOTTOM - TOP};
  add(svg, "rect", {...area, height: y(0) - TOP, fill: BLUE, opacity: 0.06});
  const inside = add(svg, "svg", {...area, viewBox: Object.values(area).join(" ")});
  for (const points of faint.lines) path(line(points), "#b4b4b4", {}, inside);
  path(`M${LEFT} ${y(0)}H${right}`, GREY, {"stroke-dasharray": "6 4"});
  if (y(0) > TOP + 18) text(LEFT + 5, y(0) - 6, "quantum wins", "start", {class: "aside"});
  if (y(0) < BOTTOM - 18) text(right - 5, y(0) + 15, "classical wins", "end", {class: "aside"});
  if (crossing) {
    const place = x(crossing.n), [side, anchor] = place > LEFT + 115 ? [-5, "end"] : [5, "start"];
    path(`M${place} ${TOP}V${BOTTOM}`, "#222", {"stroke-dasharray": "2 3"});
    text(place + side, y(0) > TOP + 40 ? TOP + 15 : BOTTOM - 7, crossing.label, anchor,
      {class: "callout"});
  }
  for (const {colour, points} of series.toReversed()) {
    const dots = spots(firm(points)).map(spot => `M${spot}h0`).join("");
    path(line(points), colour, {"stroke-width": 2});
    path(dots, colour, {"stroke-width": points.length > 1 ? 5 : 10, "stroke-linecap": "round"});
  }
  for (const {colour, label} of series) {
    path(`M${LEFT} ${key(label)}h24`, colour, {"stroke-width": 2});
  }
  if (faint.lines.length) path(`M${LEFT} ${key(faint.label)}h24`, "#b4b4b4");
  const bounds = spots([...all, picked].filter(point => point?.atLeast));
  bounds.forEach(bound);
  if (bounds.length) bound(`${LEFT + 12} ${key("at least: a better plan may exist")}`);
  if (picked) add(svg, "circle", {cx: x(picked.n), cy: y(picked.lead), r: 6.5, class: "picked"});
  svg.addEventListener("click", ({clientX, clientY}) => {
    const {left, top} = svg.getBoundingClientRect();
    if (clientY - top < BOTTOM) pick(n => Math.abs(x(n) - clientX + left));
  });
}

/** `columns` has each n with its changes of winner, and `memory` is a logarithm or null. */
function drawMap(box, title, {columns, shades, memory}) {
  const top = Math.max(1, ...columns.map(({found}) => found.at(-1).logWords));
  const {x, y, up, right, text, path, key} =
    frame(box, title, columns.map(({n}) => n), [top], shades.length);
  const bar = (d, shade, width) => path(d, shade.colour, {"stroke-width": shade.width * width});
  const height = change => (change ? y(Math.max(0, change.logWords)) : TOP);
  for (const {n, found} of columns) {
    const gaps = columns.filter(each => each.n !== n).map(each => Math.abs(x(each.n) - x(n)));
    const width = Math.min(20, ...gaps.map(gap => Math.max(2, gap - 1.5)));
    shades.forEach((shade, place) => {
      for (const {first, next} of runs(found, change => change.shade === place)) {
        bar(`M${x(n)} ${height(first)}V${height(next)}`, shade, width);
      }
    });
  }
  for (const each of shades.toReversed()) bar(`M${LEFT + 12} ${key(each.label) - 7}v14`, each, 16);
  if (memory !== null && memory >= 0 && memory <= up.at(-1)) {
    path(`M${LEFT} ${y(memory)}H${right}`, "#222", {"stroke-width": 1.5});
    text(LEFT + 3, y(memory) - 5, "your limit", "start", {class: "callout"});
  }
}
