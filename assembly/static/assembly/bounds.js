// Adds and removes the rows of a blueprint's bounds. The server drops a row that is empty.
"use strict";
addEventListener("DOMContentLoaded", () => {
  for (const bounds of document.querySelectorAll("[data-bounds]")) {
    const table = bounds.querySelector("table");
    const adder = bounds.querySelector("[data-add]");
    const total = bounds.querySelector("[name$=TOTAL_FORMS]");

    adder?.addEventListener("click", () => {
      table.insertAdjacentHTML("beforeend", table.querySelector("template").innerHTML.replaceAll("__prefix__", total.value++));
      table.hidden = false;
      table.lastElementChild.querySelector("input").focus();
    });
    table.addEventListener("click", (event) => {
      if (!event.target.matches("[data-remove]")) return;
      const row = event.target.closest("tbody");
      row.querySelectorAll("input").forEach((input) => (input.value = ""));
      row.hidden = true;
      row.dispatchEvent(new Event("input", { bubbles: true }));
      adder.focus();
    });
    // These were worked out from the saved numbers.
    table.addEventListener("input", (event) => {
      event.target.closest("tbody").querySelectorAll("[data-stored]").forEach((cell) => cell.replaceChildren());
    });
  }
});
