// Keeps each [data-live] part of a page current. Its address answers with the part's new HTML,
// or with 204 once the work is over and the whole page should be loaded again.
"use strict";
{
  const PAUSE = 1000;
  let unsaved = false;
  // A reload would cancel whatever a click has begun: from the press until the next page comes, which may be long.
  let [isPressed, isLeaving, lastAction] = [false, false, -Infinity];
  addEventListener("pointerdown", () => (isPressed = true), true);
  for (const name of ["pointerup", "pointercancel", "keydown"]) {
    addEventListener(name, () => ([isPressed, lastAction] = [false, performance.now()]), true);
  }
  addEventListener("beforeunload", () => (isLeaving = true));
  const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

  async function showResult(part) {
    while (isPressed || performance.now() - lastAction < PAUSE) await pause(PAUSE / 10);
    // Loading the page again would throw away what has been typed meanwhile.
    if (unsaved) part.textContent = part.dataset.whenUnsaved;
    else if (isLeaving) part.parentElement.querySelector("[data-live-ready]").hidden = false;
    else location.reload();
  }

  function swap(part, html) {
    const opened = [...part.querySelectorAll("details")].map((details) => details.open);
    const stops = () => [...part.querySelectorAll("a, button, summary, [tabindex]")];
    const focused = stops().find((stop) => stop === document.activeElement);
    const scrolled = stops().map((stop) => stop.scrollTop);
    part.innerHTML = html;
    part.querySelectorAll("details").forEach((details, place) => (details.open = opened[place] ?? false));
    stops().forEach((stop, place) => (stop.scrollTop = scrolled[place] ?? 0));
    // Once a button has gone, its place belongs to another, which Enter must not press.
    stops().find((stop) => stop.textContent === focused?.textContent)?.focus({ preventScroll: true });
    // Screen readers hear the phase when it changes, and not every count.
    const announcer = document.getElementById("as-announcer");
    const phase = part.querySelector("[data-announce]")?.textContent;
    if (announcer && phase && announcer.textContent !== phase) announcer.textContent = phase;
  }

  async function watch(part) {
    const warning = part.parentElement.querySelector("[data-live-lost]");
    let shown = null;
    for (;;) {
      await pause(PAUSE);
      if (document.hidden) continue;
      const response = await fetch(part.dataset.live, { redirect: "manual" }).catch(() => null);
      if (warning) warning.hidden = Boolean(response?.ok);
      // Not found: the work was to delete what this page shows.
      if ([204, 404].includes(response?.status)) break;
      const html = response?.ok ? await response.text().catch(() => shown) : shown;
      // Replacing a button between press and release would lose the click.
      if (html !== shown && !isPressed && !part.matches(":active")) swap(part, (shown = html));
    }
    await showResult(part);
  }

  // The note names the form whose unsaved changes it warns of.
  function guard(note) {
    const form = document.getElementById(note.dataset.unsaved);
    const mark = () => {
      unsaved = true;
      note.hidden = false;
    };
    form.addEventListener("input", mark);
    form.addEventListener("submit", () => (unsaved = false));
    if ("refused" in form.dataset) mark();
    addEventListener("beforeunload", (event) => unsaved && event.preventDefault());
  }

  addEventListener("DOMContentLoaded", () => {
    document.querySelectorAll("[data-live]").forEach(watch);
    document.querySelectorAll("[data-unsaved]").forEach(guard);
    document.querySelectorAll("[data-print]").forEach((button) => button.addEventListener("click", () => print()));
    // The answer to a second click would replace the page that shows a secret once.
    document.querySelector("[data-one-click]")?.addEventListener("click", (event) => event.detail > 1 && event.preventDefault());
    for (const all of document.querySelectorAll("[data-tick-all]")) {
      const boxes = all.form.querySelectorAll(`[name="${all.dataset.tickAll}"]`);
      all.addEventListener("change", () => boxes.forEach((box) => (box.checked = all.checked)));
    }
    // Of the parts marked data-when="field:value value", only those for the field's present value are shown.
    const follow = () => {
      for (const part of document.querySelectorAll("[data-when]")) {
        const [name, values] = part.dataset.when.split(":");
        part.hidden = !values.split(" ").includes(part.closest("form").elements[name].value);
      }
    };
    document.addEventListener("change", follow);
    follow();
  });
}

// Once the choices differ from those of a preview, the form that confirms that preview would ignore them.
document.addEventListener("input", (event) => {
  const outdated = document.getElementById(event.target.form?.dataset.outdates);
  for (const button of outdated?.querySelectorAll("button") ?? []) button.disabled = true;
});
