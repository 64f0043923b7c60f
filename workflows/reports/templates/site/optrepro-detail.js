// The panel on one value. All text goes in as text, never as HTML.
"use strict";

const dialog = control("detail");
const WORDS = JSON.parse(dialog.dataset.words);
let opened = null; // the id of the value on show
let opener = null;

function decoded(hash) {
  try {
    return decodeURIComponent(hash.slice(1));
  } catch {
    return "";
  }
}

const linkTo = (id) => "#" + encodeURIComponent(id).replaceAll("%2F", "/");
const isValue = (id) => Object.hasOwn(OPTREPRO.values, id);

function factsOf(value) {
  const [what] = value.spread;
  const inferredChoice = value.choices.some(([, , inferred]) => inferred);
  return {
    ...value,
    ...OPTREPRO.tables[value.table],
    runs: value.runs ? value.runs.toLocaleString("en") : "",
    commands: value.commands.join("\n"),
    several: value.commands.length > 1,
    otherReading: value.reading !== "default",
    ofRuns: what === "runs",
    ofRepeats: what === "repeats",
    ofResamples: what === "resamples",
    noBars: !what,
    summarises: !value.method.startsWith("prediction for 1 run,"),
    predicts: value.interval && value.method.startsWith("prediction"),
    confidence: value.interval && value.method.startsWith("confidence"),
    noChoices: !value.choices.length,
    inferredChoice,
    inferredMeasure: value.inferred && !inferredChoice,
  };
}

function choiceItem([point, choice, inferred]) {
  const [question, meanings] = OPTREPRO.points[point] ?? [point, {}];
  const item = control("choice").content.cloneNode(true);
  item.querySelector(".question").textContent = question;
  item.querySelector("b").textContent = meanings[choice] ?? choice;
  item.querySelector("em").hidden = !inferred;
  return item;
}

function redraw() {
  if (dialog.open) drawChart(control("chart"), OPTREPRO.values[opened], WORDS);
}

function openValue(id) {
  const value = OPTREPRO.values[id];
  const facts = factsOf(value);
  for (const each of all("[data-field]", dialog)) each.textContent = facts[each.dataset.field] ?? "";
  for (const each of all("[data-if]", dialog)) each.hidden = !each.dataset.if.split(" ").every((name) => facts[name]);
  control("detail-verdict").dataset.verdict = value.verdict;
  control("detail-verdict").textContent = `${OPTREPRO.marks[value.verdict] || "✓"} ${value.verdict}`;
  control("choices").replaceChildren(...value.choices.map(choiceItem));
  control("permalink").href = "index.html" + linkTo(id);
  opened = id;
  if (!dialog.open) dialog.showModal();
  dialog.scrollTop = 0;
  redraw();
}

/** The address names a value, a reading or a table. */
function followHash() {
  const name = decoded(location.hash);
  if (isValue(name)) {
    showReading(OPTREPRO.values[name].reading);
    opener = all("a.value").find((each) => decoded(each.hash) === name && each.offsetParent);
    opener?.scrollIntoView({ block: "center", inline: "center" });
    return openValue(name);
  }
  opened = opener = null;
  dialog.close();
  if (name.startsWith("reading=")) return showReading(name.slice("reading=".length));
  const part = control(name)?.closest("[data-reading][hidden]");
  if (part) {
    showReading(part.dataset.reading);
    control(name).scrollIntoView();
  }
}

async function copy(button) {
  const source = button.previousElementSibling;
  getSelection().selectAllChildren(source); // if the browser refuses, the reader can still press Ctrl-C
  try {
    await navigator.clipboard.writeText(source.innerText);
  } catch {
    return;
  }
  button.dataset.label ??= button.textContent;
  button.textContent = button.dataset.done;
  setTimeout(() => (button.textContent = button.dataset.label), 1500);
}

document.addEventListener("click", (event) => {
  const link = event.target.closest("a.value");
  if (link && !(event.ctrlKey || event.metaKey || event.shiftKey)) {
    event.preventDefault();
    opener = link;
    setHash(link.hash);
    openValue(decoded(link.hash));
  } else if (event.target.matches(".copy button")) {
    copy(event.target);
  }
});

dialog.addEventListener("mousedown", ({ target, clientX: x, clientY: y }) => {
  const box = dialog.getBoundingClientRect();
  if (target === dialog && (x < box.left || x > box.right || y < box.top || y > box.bottom)) dialog.close();
});

dialog.addEventListener("close", () => {
  if (dialog.open) return; // another value was opened before this event came
  if (opened === decoded(location.hash)) setHash(readingHash());
  opener?.focus();
});

addEventListener("hashchange", followHash);
addEventListener("resize", redraw);
followHash();
