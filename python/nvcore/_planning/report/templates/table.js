// Sorts and searches the items, and shows the chosen one. Users' text only ever becomes textContent.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const table = byId("items");
const headers = [...table.tHead.rows[0].cells];
const detail = byId("detail");
const rowsAtFirst = Number(table.dataset.rowsAtFirst);
const collator = new Intl.Collator(undefined, { numeric: true });

// Case and accents make no difference to a search.
const fold = (text) => text.normalize("NFD").replace(/[\u0300-\u036f]/g, "").toLowerCase();
const nameOf = (row) => row.cells[0].firstChild.textContent;

const original = [...table.tBodies[0].rows];
const positions = new Map(original.map((row, position) => [row, position]));
const words = new Map(
  original.map((row) => [row, fold([...row.cells].filter((cell) => !cell.matches(".number")).map((cell) => cell.textContent).join(" "))]),
);
let sorted = original;
let mostShown = rowsAtFirst;
let chosen = null;

function showMatches() {
  const wanted = fold(byId("search").value).split(/\s+/);
  let matches = 0;
  for (const row of sorted) {
    row.hidden = !wanted.every((word) => words.get(row).includes(word));
    row.classList.toggle("later", !row.hidden && ++matches > mostShown);
  }
  const all = `${formatNumber(original.length)} ${original.length === 1 ? "row" : "rows"}`;
  byId("count").textContent = matches < original.length ? `${formatNumber(matches)} of ${all}` : all;
  byId("more").hidden = matches <= mostShown;
  byId("more").firstChild.textContent = `Show more (${formatNumber(matches - mostShown)} left)`;
}

// A second click reverses the order, and a third brings back the first. Blanks stay last.
function sortBy(header) {
  const isNumber = header.matches(".number");
  const cycle = isNumber ? ["descending", "ascending"] : ["ascending", "descending"];
  const direction = cycle[cycle.indexOf(header.getAttribute("aria-sort")) + 1];
  for (const each of headers) each.removeAttribute("aria-sort");
  sorted = original;
  if (direction) {
    header.setAttribute("aria-sort", direction);
    const textOf = (row) => (header.cellIndex ? row.cells[header.cellIndex].textContent : nameOf(row));
    const keyOf = (text) => (isNumber ? parseFloat(text.replaceAll(",", "")) : text.replace(/^\w{3} (?=\d{4}-)/, ""));
    const keys = new Map(original.map((row) => [row, keyOf(textOf(row))]));
    const compare = isNumber ? (a, b) => a - b : collator.compare;
    const sign = direction === "ascending" ? 1 : -1;
    sorted = [...original].sort((first, second) => {
      const [a, b] = [keys.get(first), keys.get(second)];
      return Number.isNaN(a) - Number.isNaN(b) || sign * compare(a, b) || 0;
    });
  }
  const body = table.tBodies[0];
  body.replaceChildren();
  for (const row of sorted) body.append(row);
  showMatches();
}

function element(tag, text) {
  return Object.assign(document.createElement(tag), { textContent: text });
}

function choose(row) {
  chosen?.classList.remove("chosen");
  (chosen = row).classList.add("chosen");
  const position = positions.get(row);
  const chart = unpackChart(data.charts[data.chartOfRow[position]]);
  const legend = [...byId("legend").children];
  detail.hidden = false;
  detail.querySelector("h2").textContent = nameOf(row);
  for (const key of legend) key.hidden = !chart[key.dataset.series === "low" ? "high" : key.dataset.series]?.some(Boolean);
  byId("reasons").replaceChildren(...data.reasons[position].map((sentence) => element("li", sentence)));
  byId("facts").replaceChildren(
    ...headers.slice(1).flatMap((header, i) => [element("dt", header.textContent.replace("-\n", "-")), element("dd", row.cells[i + 1].textContent)]),
  );
  byId("reading").textContent = "";
  drawChart(detail.querySelector("svg"), chart, (i, date) => {
    const read = legend.filter((key) => !["low", "out"].includes(key.dataset.series) && !key.hidden && chart[key.dataset.series][i] != null);
    const figures = read.map((key) => `${key.textContent} ${formatNumber(chart[key.dataset.series][i])}`);
    byId("reading").textContent = [date, ...figures].join(" · ");
  });
}

byId("search").oninput = () => {
  mostShown = rowsAtFirst;
  showMatches();
};
byId("more").firstChild.onclick = () => {
  mostShown *= 4;
  showMatches();
};
for (const header of headers) header.onclick = () => sortBy(header);
table.tBodies[0].onclick = (event) => {
  detail.classList.add("open");
  choose(event.target.closest("tr"));
};
byId("close").onclick = () => detail.classList.remove("open");
addEventListener("keydown", (event) => event.key === "Escape" && byId("close").click());
addEventListener("resize", () => choose(chosen));
showMatches();
choose(original[0]);
