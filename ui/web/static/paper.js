// The two keys above a paper.
"use strict";

document.getElementById("print")?.addEventListener("click", () => print());
document.getElementById("back").addEventListener("click", event => {
  if (history.length > 1) {
    event.preventDefault();
    history.back();
  }
});
