// The item and stimulus editor: live preview, buttons for markup, only the fields that apply, and a guard on unsaved text.
"use strict";

document.addEventListener("DOMContentLoaded", () => {
  const editor = document.querySelector(".itembank-editor");
  if (!editor) return;
  const form = editor.closest("form");
  const field = (name) => editor.querySelector(`.field-${name}`);

  function showWhatApplies() {
    if (!form.elements.kind) return;
    const { value: kind, dataset } = form.elements.kind;
    const keyFields = JSON.parse(dataset.fields);
    const show = (box, wanted) => { box.hidden = !wanted && !box.classList.contains("errors"); };
    for (const name of Object.values(keyFields)) show(field(name), name === (keyFields[kind] ?? "options"));
    // A number that the model does not take stays in sight until it is cleared.
    for (const input of editor.querySelectorAll("[data-models]")) {
      show(field(input.name), input.value !== "" || input.dataset.models.split(" ").includes(form.elements.model.value));
    }
  }

  // Logging in again, in another tab, makes this page's CSRF token invalid.
  async function renewToken() {
    const response = await fetch(editor.dataset.previewUrl, { redirect: "manual" }).catch(() => null);
    if (response?.ok) form.elements.csrfmiddlewaretoken.value = await response.text();
    return response?.ok;
  }
  if (editor.dataset.previewUrl) addEventListener("focus", renewToken);

  let timer;
  let asked = 0;
  async function refreshPreview() {
    const turn = ++asked;
    const ask = () => fetch(editor.dataset.previewUrl, { method: "POST", body: new FormData(form) }).catch(() => null);
    let response = await ask();
    if (response?.status === 403 && (await renewToken())) response = await ask();
    const html = response?.ok && !response.redirected ? await response.text() : null;
    if (turn !== asked) return;
    editor.querySelector("[data-preview-failed]").hidden = html !== null;
    if (html !== null) document.getElementById("preview").innerHTML = html;
  }

  // The page may open with text that the server has refused, or with an earlier version.
  const typed = () => JSON.stringify([...new FormData(form)].filter(([name, value]) => value !== "" && name !== "csrfmiddlewaretoken"));
  const saved = "refused" in editor.dataset ? null : typed();
  let isSaving = false;
  const showUnsaved = () => form.querySelector("[data-unsaved-note]")?.toggleAttribute("hidden", typed() === saved);
  form.addEventListener("submit", () => (isSaving = true));
  addEventListener("pageshow", () => (isSaving = false));
  addEventListener("beforeunload", (event) => !isSaving && typed() !== saved && event.preventDefault());

  function changed() {
    isSaving = false;
    showUnsaved();
    clearTimeout(timer);
    if (editor.dataset.previewUrl) timer = setTimeout(refreshPreview, 300);
  }

  function addRow(button) {
    const row = button.previousElementSibling.cloneNode(true);
    for (const input of row.querySelectorAll("input, textarea")) {
      input.checked = false;
      input.value = "";
    }
    button.before(row);
    return row;
  }

  function letter(place) {
    return (place >= 26 ? letter(Math.floor(place / 26) - 1) : "") + String.fromCharCode(65 + (place % 26));
  }

  function addOption(button) {
    const place = button.parentElement.querySelectorAll(".itembank-row").length;
    const [box, label, text, { firstElementChild: pin }] = addRow(button).children;
    box.value = pin.value = place;
    pin.setAttribute("aria-label", button.dataset.pinLabel.replace("#", letter(place)));
    box.id = label.htmlFor = box.id.replace(/\d+$/, place);
    label.textContent = letter(place);
    box.setAttribute("aria-label", button.dataset.rightLabel.replace("#", letter(place)));
    text.setAttribute("aria-label", button.dataset.optionLabel.replace("#", letter(place)));
    text.focus();
  }

  let writingIn = editor.querySelector("[data-markdown]:enabled");

  // In place of the selection, and so that Undo takes it back.
  function insert(text, selectFrom, selectTo) {
    const start = writingIn.selectionStart;
    writingIn.focus();
    if (!document.execCommand("insertText", false, text)) writingIn.setRangeText(text);
    writingIn.setSelectionRange(start + selectFrom, start + selectTo);
    changed();
  }

  function markUp({ before, after, typeOver }) {
    const selected = writingIn.value.slice(writingIn.selectionStart, writingIn.selectionEnd);
    if (!selected.trim()) {
      const inside = selected.length + before.length;
      return insert(selected + before + after, inside, inside);
    }
    // Markup may neither hold outer spaces nor run over a blank line.
    const text = selected.replace(/\S(?:.*\S)?/g, (words) => before + words + after);
    const from = typeOver ? text.lastIndexOf(typeOver) : text.length;
    insert(text, from, from + (typeOver?.length ?? 0));
  }

  function insertTable() {
    writingIn.selectionStart = writingIn.selectionEnd;
    insert("\n\n| x | y |\n|---|---|\n| 1 | 2 |\n\n", 4, 5);
  }

  async function insertImage(button, chooser) {
    const body = new FormData();
    for (const name of ["csrfmiddlewaretoken", "bank"]) body.set(name, form.elements[name].value);
    body.set("file", chooser.files[0]);
    chooser.value = "";
    const answer = await fetch(button.dataset.uploadUrl, { method: "POST", body })
      .then((response) => response.json())
      .catch(() => ({ error: button.dataset.failure }));
    chooser.nextElementSibling.textContent = answer.error ?? "";
    if (answer.error) return;
    writingIn.selectionStart = writingIn.selectionEnd;
    // The description is selected, ready to be typed over.
    insert(answer.markdown, 2, answer.markdown.indexOf("]"));
  }

  editor.addEventListener("focusin", ({ target }) => {
    if (target.matches("[data-markdown]")) writingIn = target;
  });
  editor.addEventListener("input", changed);
  editor.addEventListener("change", ({ target }) => {
    if (target.type === "file" && target.files.length) insertImage(target.previousElementSibling, target);
    if (target.name === "options-right" && target.checked && form.elements.kind.value === "single") {
      for (const box of editor.querySelectorAll("[name=options-right]")) box.checked = box === target;
    }
    showWhatApplies();
  });
  editor.addEventListener("click", ({ target }) => {
    if (target.matches("[data-pin-all]")) {
      for (const pin of editor.querySelectorAll("[name=options-pinned]:not(:checked)")) pin.click();
    }
    if (target.matches("[data-add-option]")) addOption(target);
    if (target.matches("[data-add-attribute]")) addRow(target).firstElementChild.focus();
    if (!writingIn) return;
    if (target.closest("[data-before]")) markUp(target.closest("[data-before]").dataset);
    if (target.matches("[data-table]")) insertTable();
    if (target.matches("[data-upload-url]")) target.nextElementSibling.click();
  });
  showWhatApplies();
  showUnsaved();
  editor.querySelector(".errors textarea[name=comment]")?.focus();
});
