// The admin labels its search box with a picture alone, which some screen readers pass over.
"use strict";

document.addEventListener("DOMContentLoaded", () => {
  const box = document.getElementById("searchbar");
  box?.setAttribute("aria-label", box.form.querySelector("[type=submit]").value);
});
