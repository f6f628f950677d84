// The item and stimulus editor: live preview, image upload, and only the fields that apply.
"use strict";

document.addEventListener("DOMContentLoaded", () => {
  const editor = document.querySelector(".itembank-editor");
  if (!editor) return;
  const form = editor.closest("form");
  const field = (name) => editor.querySelector(`.field-${name}`);

  function showWhatApplies() {
    if (!form.elements.kind) return;
    const kind = form.elements.kind.value;
    const show = (box, wanted) => { box.hidden = !wanted && !box.classList.contains("errors"); };
    show(field("options"), kind !== "short" && kind !== "open");
    show(field("answers"), kind === "short");
    show(field("guide"), kind === "open");
    // A number that the model does not take stays in sight until it is cleared.
    for (const input of editor.querySelectorAll("[data-models]")) {
      show(field(input.name), input.value !== "" || input.dataset.models.split(" ").includes(form.elements.model.value));
    }
  }

  let timer;
  let asked = 0;
  async function refreshPreview() {
    const turn = ++asked;
    const response = await fetch(editor.dataset.previewUrl, { method: "POST", body: new FormData(form) }).catch(() => null);
    const html = response?.ok && !response.redirected ? await response.text() : null;
    if (turn !== asked) return;
    editor.querySelector("[data-preview-failed]").hidden = html !== null;
    if (html !== null) document.getElementById("preview").innerHTML = html;
  }

  function changed() {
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
    const [box, label, text] = addRow(button).children;
    box.value = place;
    box.id = label.htmlFor = box.id.replace(/\d+$/, place);
    label.textContent = letter(place);
    box.setAttribute("aria-label", button.dataset.rightLabel.replace("#", letter(place)));
    text.setAttribute("aria-label", button.dataset.optionLabel.replace("#", letter(place)));
    text.focus();
  }

  let writingIn = editor.querySelector("[data-markdown]");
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
    const start = writingIn.selectionEnd;
    writingIn.setRangeText(answer.markdown, start, start);
    writingIn.focus();
    // The description is selected, ready to be typed over.
    writingIn.setSelectionRange(start + 2, start + answer.markdown.indexOf("]"));
    changed();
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
    if (target.matches("[data-add-option]")) addOption(target);
    if (target.matches("[data-add-attribute]")) addRow(target).firstElementChild.focus();
    if (target.matches("[data-upload-url]")) target.nextElementSibling.click();
  });
  showWhatApplies();
});
