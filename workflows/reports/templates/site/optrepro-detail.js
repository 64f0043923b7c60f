// The panel on one value. All text goes in as text, never as HTML.
"use strict";

const dialog = control("detail");
const WORDS = JSON.parse(dialog.dataset.words);
let opened = null; // the id of the value on show

const linkTo = (id) => "#" + encodeURIComponent(id).replaceAll("%2F", "/");
const linkOf = (id) => all("a.value").find((each) => decoded(each.hash) === id);

function factsOf(value) {
  const [what] = value.spread;
  const inferredChoice = value.choices.some(([, , inferred]) => inferred);
  return {
    ...value,
    runs: value.runs ? value.runs.toLocaleString("en") : "",
    ofRuns: what === "runs",
    ofRepeats: what === "repeats",
    ofResamples: what === "resamples",
    noBars: !what,
    summarises: !value.method.startsWith("prediction for 1 run,"),
    predicts: value.interval && value.method.startsWith("prediction"),
    confidence: value.interval && value.method.startsWith("confidence"),
    hasChoices: value.choices.length,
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
  control("choices").replaceChildren(...value.choices.map(choiceItem));
  control("permalink").href = linkTo(id);
  control("other").href = value.otherLink ?? "";
  opened = id;
  if (!dialog.open) dialog.showModal();
  dialog.scrollTop = 0;
  redraw();
}

/** The address alone says what is shown: a value's panel, a place on this page, or one on another. */
function followAddress() {
  const name = decoded(location.hash);
  const isValue = Object.hasOwn(OPTREPRO.values, name);
  if (Object.hasOwn(OPTREPRO.elsewhere, name)) return location.replace(OPTREPRO.elsewhere[name]);
  const left = opened && linkOf(opened);
  opened = null;
  dialog.close();
  left?.focus({ preventScroll: true });
  control("missing").hidden = !name || isValue || Boolean(control(name));
  control("missing").querySelector("code").textContent = name;
  control("missing").focus();
  const place = isValue ? linkOf(name) : control(name);
  for (const folded of all("details")) folded.open ||= folded.contains(place);
  if (isValue && !history.state?.clicked) place?.scrollIntoView({ block: "center", inline: "center" });
  if (isValue) openValue(name);
}

/** A click that opened the panel made a step in the history, and closing takes that step back. */
function closeValue() {
  if (history.state?.clicked) return history.back();
  history.replaceState(null, "", linkTo(linkOf(opened)?.closest("section").id ?? ""));
  followAddress();
}

async function copy(button) {
  const source = button.previousElementSibling;
  getSelection().selectAllChildren(source); // if the browser refuses, the reader can still press Ctrl-C
  try {
    await navigator.clipboard.writeText(source.textContent);
  } catch {
    return;
  }
  button.textContent = "Copied";
  setTimeout(() => (button.textContent = "Copy"), 1500);
}

document.addEventListener("click", (event) => {
  const link = event.target.closest("a.value");
  if (link && !(event.ctrlKey || event.metaKey || event.shiftKey)) {
    event.preventDefault();
    history.pushState({ clicked: true }, "", link.hash);
    followAddress();
  } else if (event.target.matches(".copy button")) {
    copy(event.target);
  }
});

dialog.addEventListener("mousedown", ({ target, clientX: x, clientY: y }) => {
  const box = dialog.getBoundingClientRect();
  if (target === dialog && (x < box.left || x > box.right || y < box.top || y > box.bottom)) dialog.close();
});

// If the address closed it, no value is open any more, or another is.
dialog.addEventListener("close", () => opened && !dialog.open && closeValue());
addEventListener("popstate", followAddress);
addEventListener("resize", redraw);
followAddress();
