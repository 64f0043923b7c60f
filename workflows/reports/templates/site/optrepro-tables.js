// The filter, the arrow keys, and headings that stay in sight.
"use strict";

const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const control = (id) => document.getElementById(id);
const OPTREPRO = JSON.parse(control("optrepro-data").textContent);

function decoded(hash) {
  try {
    return decodeURIComponent(hash.slice(1));
  } catch {
    return hash.slice(1);
  }
}

/** The words that a cell adds. Numbers are left out, so that "10" finds the problem Rb10 and not every rate of 100. */
function namesIn(cell) {
  const hidden = all("a.value", cell).map((each) => OPTREPRO.values[decoded(each.hash)].problem ?? "");
  return [cell.matches(".paired, .number") ? "" : cell.textContent, ...hidden].join(" ");
}

/** Keeps the rows and the columns of numbers that have a cell with all the words, and with the verdict. */
function filterTable(table, words, verdict) {
  const heads = [...table.tHead.rows[0].cells];
  const isNumbers = (cell) => cell.matches(".paired, .number");
  const wanted = new Set();
  for (const row of table.tBodies[0].rows) {
    const cells = [...row.cells];
    const ofRow = [table.caption?.textContent ?? "", ...cells.filter((cell) => !isNumbers(cell)).map(namesIn)].join(" ");
    const found = cells.filter((cell) => {
      const head = heads[cell.cellIndex];
      const own = isNumbers(cell) ? `${(head.querySelector(".head") ?? head).textContent} ${namesIn(cell)}` : "";
      const text = `${ofRow} ${own}`.toLowerCase();
      return words.every((word) => text.includes(word));
    });
    for (const each of all("[data-verdict]", row)) each.classList.toggle("dim", Boolean(verdict) && each.dataset.verdict !== verdict);
    const verdicts = found.flatMap((cell) => all("[data-verdict]", cell)).map((each) => each.dataset.verdict);
    row.hidden = verdict ? !verdicts.includes(verdict) : !found.length;
    for (const cell of found) wanted.add(cell.cellIndex);
  }
  for (const row of table.rows) {
    for (const cell of row.cells) cell.hidden = isNumbers(heads[cell.cellIndex]) && !wanted.has(cell.cellIndex);
  }
}

function filterRows() {
  const words = control("filter").value.toLowerCase().split(/\s+/).filter(Boolean);
  const verdict = control("verdict")?.value ?? "";
  for (const table of all("table.data")) {
    filterTable(table, words, verdict);
    table.closest(".scroll").hidden = !table.querySelector("tbody tr:not([hidden])");
    keepOneTabStop(table, table.querySelector("tr:not([hidden]) > :not([hidden]) > a.value"));
  }
  for (const section of all("section.table")) section.hidden = all(".scroll", section).every((each) => each.hidden);
  const rows = all("table.data tbody tr");
  control("shown").textContent = `${rows.filter((row) => !row.hidden).length} of ${rows.length} rows`;
}

/** Tab passes a table in one step, and the arrow keys move within it. */
function keepOneTabStop(table, stop) {
  for (const each of all("a.value", table)) each.tabIndex = each === stop ? 0 : -1;
}

/** CSS cannot hold a heading at the top of the window inside a box that scrolls sideways. */
function holdHeadings() {
  const bar = document.querySelector(".toolbar")?.getBoundingClientRect();
  const edge = bar && bar.top <= 0 ? Math.max(bar.bottom, 0) : 0;
  for (const head of all("thead")) {
    const body = head.nextElementSibling?.getBoundingClientRect();
    const hidden = body ? Math.min(edge + head.offsetHeight - body.top, body.height - head.offsetHeight) : 0;
    head.style.transform = hidden > 0 ? `translateY(${hidden}px)` : "";
  }
}

function neighbour(value, key) {
  const cell = value.closest("td");
  const rows = [...cell.closest("tbody").rows].filter((row) => !row.hidden);
  const cells = key === "ArrowUp" || key === "ArrowDown" ? rows.map((row) => row.cells[cell.cellIndex]) : [cell.parentElement];
  const line = cells.flatMap((each) => all("a.value", each)).filter((each) => !each.closest("[hidden]"));
  return line[line.indexOf(value) + (key === "ArrowUp" || key === "ArrowLeft" ? -1 : 1)];
}

document.addEventListener("keydown", (event) => {
  if (!event.target.matches?.("a.value") || event.altKey || event.ctrlKey || event.metaKey) return;
  if (event.key === " ") event.target.click();
  else if (event.key.startsWith("Arrow")) neighbour(event.target, event.key)?.focus();
  else return;
  event.preventDefault();
});

document.addEventListener("focusin", ({ target }) => target.matches("a.value") && keepOneTabStop(target.closest("table"), target));
for (const table of all("table.data")) keepOneTabStop(table, table.querySelector("a.value"));

for (const toolbar of all(".toolbar")) {
  toolbar.hidden = false;
  toolbar.addEventListener("submit", (event) => event.preventDefault());
  toolbar.addEventListener("input", filterRows);
  // A browser restores the controls when the reader comes back to the page.
  addEventListener("pageshow", () => [...toolbar.elements].some((each) => each.id !== "shown" && each.value) && filterRows());
}
addEventListener("scroll", holdHeadings, { passive: true });
