// Draws one item's series in the detail panel.

const DAY = 86400000;
const MARGIN = { left: 42, right: 8, top: 12, bottom: 22 };
const formatNumber = new Intl.NumberFormat("en", { maximumSignificantDigits: 6 }).format;
const formatTick = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 }).format;

function formatDay(day, parts) {
  return new Date(day * DAY).toLocaleDateString("en-GB", { timeZone: "UTC", ...parts });
}

function addShape(svg, tag, attributes, text = "") {
  const shape = document.createElementNS(svg.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, value);
  shape.textContent = text;
  svg.append(shape);
}

// Returns 1, 2 or 5 times a power of ten, so that about four steps reach `top`.
function gridStep(top) {
  const power = 10 ** Math.floor(Math.log10(top / 4));
  return power * [1, 2, 5, 10].find((factor) => 5 * factor * power >= top);
}

// Undoes what charts.py does to keep the page small.
function unpackChart({ steps, scale, series }) {
  let day = 0;
  const chart = { steps, days: steps.map((step) => (day += step)) };
  for (const [name, values] of Object.entries(series)) chart[name] = values.map((x) => (x < 0 ? null : x / scale));
  return chart;
}

function drawChart(svg, chart, onPoint) {
  svg.replaceChildren();
  const { days } = chart;
  const known = (name) => days.map((_, i) => i).filter((i) => chart[name]?.[i] != null);
  const heights = ["sales", "high", "expected", "order", "stock", "shop"].flatMap((name) => chart[name] ?? []);
  const demand = (i) => (chart.sales?.[i] ?? 0) + (chart.lost?.[i] ?? 0);
  const top = Math.max(...heights, ...known("lost").map(demand)) * 1.05 || 1;

  const { width, height } = svg.getBoundingClientRect();
  const period = days.length > 1 ? Math.min(...chart.steps.slice(1)) : 1;
  const span = days.at(-1) - days[0] + period;
  const perDay = (width - MARGIN.left - MARGIN.right) / span;
  const x = (i) => MARGIN.left + (days[i] - days[0] + period / 2) * perDay;
  const y = (value) => height - MARGIN.bottom - (Math.max(value, 0) / top) * (height - MARGIN.top - MARGIN.bottom);
  const half = Math.min(Math.max(0.36 * period * perDay, 0.5), 12);

  const path = (name, pieces) => pieces.length && addShape(svg, "path", { class: name, d: pieces.join("") });
  const bar = (i, from, to) => `M${x(i) - half},${y(from)}h${2 * half}V${y(to)}h${-2 * half}z`;
  const line = (name, points) => points.map((i, n) => `${n ? "L" : "M"}${x(i)},${y(chart[name][i])}`);

  const edge = known("low");
  path("low", [...line("low", edge), ...[...edge].reverse().map((i) => `L${x(i)},${y(chart.high[i])}`)]);
  for (let n = 0, step = gridStep(top); n * step <= top; n++) {
    path("grid", [`M${MARGIN.left},${y(n * step)}H${width - MARGIN.right}`]);
    addShape(svg, "text", { x: MARGIN.left - 6, y: y(n * step) + 4, "text-anchor": "end" }, formatTick(n * step));
  }
  path("sales", known("sales").map((i) => bar(i, 0, chart.sales[i])));
  path("lost", known("lost").map((i) => bar(i, chart.sales[i], demand(i))));
  for (const name of ["shop", "stock", "expected"]) path(name, line(name, known(name)));
  path("out", known("out").filter((i) => chart.out[i]).map((i) => `M${x(i)},${y(demand(i)) - 2}l-3.5,-6h7z`));
  path("order", known("order").map((i) => `M${x(i) - 4},${y(chart.order[i])}a4,4 0 1 0 8,0a4,4 0 1 0 -8,0`));

  const parts = span > 300 ? { month: "short", year: "numeric" } : { day: "numeric", month: "short" };
  for (let i = days.length - 1, taken = Infinity; i >= 0; i--) {
    const at = Math.min(x(i), width - 24);
    if (taken - at < 72) continue;
    addShape(svg, "text", { x: (taken = at), y: height - 5, "text-anchor": "middle" }, formatDay(days[i], parts));
  }

  svg.onpointermove = svg.onpointerdown = (event) => {
    const distances = days.map((_, i) => Math.abs(x(i) + svg.getBoundingClientRect().left - event.clientX));
    const nearest = distances.indexOf(Math.min(...distances));
    onPoint(nearest, formatDay(days[nearest], { weekday: "short", day: "numeric", month: "short" }));
  };
}
