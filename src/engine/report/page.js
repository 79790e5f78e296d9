"use strict";
const search = /** @type {HTMLInputElement} */ (document.querySelector("#search"));
const wrongOnly = /** @type {HTMLInputElement} */ (document.querySelector("#wrong-only"));
const form = /** @type {HTMLFormElement} */ (document.querySelector("#filters"));
const showing = /** @type {HTMLElement} */ (document.querySelector("#showing"));

/**
 * The cell of the rule matrix that was clicked.
 * @type {{rule: string, adapter: string} | undefined}
 */
let cell;

/** @type {(selector: string, within?: ParentNode) => HTMLElement[]} */
const all = (selector, within = document) => Array.from(within.querySelectorAll(selector));

/** @type {(element: Element | null) => boolean} */
const matches = (element) =>
  (element?.textContent ?? "").toLowerCase().includes(search.value.trim().toLowerCase());

function apply() {
  for (const row of all("#rules tbody tr")) {
    row.hidden = !matches(row) || (wrongOnly.checked && !row.querySelector("a"));
  }
  for (const adapter of all(".adapter")) {
    for (const group of all(".group", adapter)) {
      for (const item of all(".case", group)) {
        const inCell = !cell || JSON.parse(item.dataset.rules ?? "[]").includes(cell.rule);
        const isOurs = !cell || cell.adapter === adapter.dataset.adapter;
        item.hidden = !inCell || !isOurs || !(matches(item) || matches(group.firstElementChild));
      }
      for (const more of all(".more", group)) {
        more.hidden = !more.querySelector(".case:not([hidden])");
        more.toggleAttribute("open", Boolean(cell || search.value));
      }
      group.hidden = !group.querySelector(".case:not([hidden])");
    }
    adapter.hidden = Boolean(cell || search.value) && !adapter.querySelector(".case:not([hidden])");
  }
  const shown = `${all(".case:not([hidden])").length} of ${all(".case").length} cases shown`;
  showing.textContent = cell ? `${shown}, for rule ${cell.rule}` : shown;
}

for (const link of all("#rules a")) {
  link.addEventListener("click", () => {
    cell = { rule: link.closest("tr")?.dataset.rule ?? "", adapter: link.dataset.adapter ?? "" };
    apply();
    all(".case:not([hidden])")[0]?.setAttribute("open", "");
  });
}
for (const link of all(".findings a")) {
  link.addEventListener("click", () => form.reset());
}
wrongOnly.addEventListener("change", () => all("#rules-fold")[0]?.setAttribute("open", ""));
form.addEventListener("input", () => {
  cell = undefined;
  apply();
});
form.addEventListener("submit", (event) => event.preventDefault());
form.addEventListener("reset", () => {
  [cell, search.value, wrongOnly.checked] = [undefined, "", false];
  apply();
});
apply();
