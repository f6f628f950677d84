// Builds a rule's condition from lists, keeps it as JSON in a hidden field, and asks the server what matches.
"use strict";
addEventListener("DOMContentLoaded", () => {
  const MOST_SHOWN = 200;
  const form = document.getElementById("as-rule");
  const fields = form.elements;
  const list = document.getElementById("as-filters");
  const adder = document.getElementById("as-add-filter");
  const matches = document.getElementById("as-matches");
  const catalogue = JSON.parse(document.getElementById("as-attributes").textContent);
  const kinds = JSON.parse(document.getElementById("as-kinds").textContent);
  const clauses = new Map();
  let asked = 0;
  let timer;

  const about = () => (kinds[fields.kind.value].alwaysOnStimuli ? "stimulus" : fields.what.value || "item");
  const attributes = () => catalogue[about()];

  // A name that the bank lacks stays on offer, so that opening a rule never changes it.
  function offer(select, choices, chosen) {
    const options = choices.map(({ name, label }) => new Option(label, name));
    if (chosen && !choices.some(({ name }) => name === chosen)) options.push(new Option(chosen, chosen));
    select.replaceChildren(new Option(select.dataset.blank ?? "—", ""), ...options);
    select.value = chosen;
  }

  function offerAttributes() {
    const usable = attributes().filter(({ numeric }) => numeric || !kinds[fields.kind.value].needsNumbers);
    offer(fields.attribute, usable, fields.attribute.value);
    offer(fields.each, attributes().filter(({ name, values }) => values.length && name !== "id"), fields.each.value);
  }

  function changed() {
    fields.clauses.value = JSON.stringify([...clauses.values()].filter(({ attribute }) => attribute));
    clearTimeout(timer);
    timer = setTimeout(count, 200);
  }

  async function count() {
    const turn = ++asked;
    const answer = await fetch(matches.dataset.url, { method: "POST", body: new FormData(form) })
      .then((response) => response.json())
      .catch(() => ({ text: "" }));
    if (turn !== asked) return;
    matches.textContent = answer.text;
    document.getElementById("as-sentence").textContent = answer.sentence ?? "";
    if (!fields.written.checked && "where" in answer) fields.where.value = answer.where;
  }

  function addFilter(clause) {
    const box = document.getElementById("as-filter").content.firstElementChild.cloneNode(true);
    const part = Object.fromEntries([...box.querySelectorAll("[data-part]")].map((one) => [one.dataset.part, one]));
    const known = () => attributes().find(({ name }) => name === clause.attribute);

    function showValues() {
      const counts = new Map([...clause.values.map((value) => [value, 0]), ...(known()?.values ?? [])]);
      const order = [...new Set([...(known()?.values ?? []).map(([value]) => value), ...clause.values])];
      const sought = part.search.value.toLowerCase();
      const found = order.filter((value) => value.toLowerCase().includes(sought));
      const shown = new Set([...found.slice(0, MOST_SHOWN), ...clause.values]);
      part.search.hidden = order.length <= 12;
      part.more.hidden = found.length <= MOST_SHOWN;
      part.values.replaceChildren(...[...shown].map((value) => checkbox(value, counts.get(value))));
    }

    function checkbox(value, holders) {
      const [label, input, small] = ["label", "input", "small"].map((tag) => document.createElement(tag));
      Object.assign(input, { type: "checkbox", checked: clause.values.includes(value) });
      input.addEventListener("input", () => {
        clause.values = input.checked ? [...clause.values, value] : clause.values.filter((other) => other !== value);
      });
      small.textContent = clause.attribute === "id" ? "" : `(${holders})`;
      label.append(input, ` ${value} `, small);
      return label;
    }

    function show() {
      const byRange = part.test.value === "range";
      for (const option of part.test.options) {
        const fits = option.value === "range" ? known()?.numeric : known()?.values.length;
        option.hidden = option.disabled = !fits && !option.selected;
      }
      part.test.hidden = !clause.attribute;
      part.range.hidden = !clause.attribute || !byRange;
      part.list.hidden = !clause.attribute || byRange;
      showValues();
    }

    function read() {
      const byRange = part.test.value === "range";
      const end = (input) => (byRange && input.value !== "" ? Number(input.value) : null);
      Object.assign(clause, { negated: part.test.value === "none", low: end(part.low), high: end(part.high) });
      if (byRange) clause.values = [];
    }

    offer(part.attribute, attributes(), clause.attribute);
    part.test.value = (clause.low ?? clause.high ?? null) !== null ? "range" : clause.negated ? "none" : "one";
    part.low.value = clause.low ?? "";
    part.high.value = clause.high ?? "";
    part.attribute.addEventListener("input", () => {
      Object.assign(clause, { attribute: part.attribute.value, values: [] });
      part.test.value = known()?.values.length === 0 ? "range" : "one";
      part.search.value = part.low.value = part.high.value = "";
      show();
    });
    part.test.addEventListener("input", show);
    part.search.addEventListener("input", showValues);
    // Enter in a search box would send the whole form.
    part.search.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
    part.remove.addEventListener("click", () => {
      clauses.delete(box);
      box.remove();
      adder.focus();
      changed();
    });
    box.addEventListener("input", read);
    clauses.set(box, clause);
    list.append(box);
    show();
    return part.attribute;
  }

  function followKind() {
    offerAttributes();
    for (const [box, clause] of clauses) offer(box.querySelector("select"), attributes(), clause.attribute);
  }

  function followMode() {
    document.getElementById("as-chosen").hidden = fields.written.checked;
    fields.where.closest(".as-field").hidden = !fields.written.checked;
  }

  const blank = () => ({ attribute: "", values: [] });
  const saved = JSON.parse(fields.clauses.value || "null") ?? [];
  (saved.length ? saved : [blank()]).forEach(addFilter);
  adder.addEventListener("click", () => addFilter(blank()).focus());
  fields.kind.addEventListener("input", followKind);
  fields.what.addEventListener("input", followKind);
  fields.written.addEventListener("input", followMode);
  form.addEventListener("input", changed);
  offerAttributes();
  followMode();
  count();
});
