// Keeps the ticks in the list of results to two, and searches as soon as a kind is chosen.

let ticked = [];

document.addEventListener("change", ({ target }) => {
  if (target.name === "kind") target.form.requestSubmit();
  if (target.name !== "run") return;
  ticked = [...ticked.filter((box) => box !== target), target].filter((box) => box.checked);
  if (ticked.length > 2) ticked.shift().checked = false;
});
