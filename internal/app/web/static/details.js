// Shows the details of a chart's mark, for the pointer and for the keyboard. A mark is a <g> with a
// <title>, and the keyboard reaches those within a .panels. All listeners are on the document, so
// charts that are swapped in later need nothing more.

const box = document.getElementById("details");
const anyMark = "g:has(> title), g[data-details]";
let current = null;

// The browser would show the <title> as well, a moment later.
function detailsOf(mark) {
  const title = mark.querySelector(":scope > title");
  if (title) {
    mark.dataset.details = title.textContent;
    title.remove();
  }
  return mark.dataset.details;
}

function hide() {
  current?.classList.remove("current");
  current = null;
  box.hidden = true;
}

// show puts the details under a rectangle of the window, or over it where there is no room.
function show(mark, { left, top, bottom }) {
  if (mark !== current) {
    hide();
    current = mark;
    mark.classList.add("current");
    box.hidden = false;
    box.textContent = detailsOf(mark);
  }
  box.style.left = 0; // so that it is measured with room to spare
  const size = box.getBoundingClientRect(), gap = 12, zoom = box.currentCSSZoom ?? 1;
  const y = bottom + gap + size.height < innerHeight ? bottom + gap : top - gap - size.height;
  box.style.left = `${Math.max(gap, Math.min(left, innerWidth - size.width - 2 * gap)) / zoom}px`;
  box.style.top = `${Math.max(gap, y) / zoom}px`;
}

// marksOf gives a chart's ships, or its other marks where it has no ships.
function marksOf(panels) {
  const ships = panels.querySelectorAll("g.visit, g.point");
  return [...(ships.length > 0 ? ships : panels.querySelectorAll(anyMark))];
}

function select(mark) {
  if (!mark) return;
  mark.scrollIntoView({ block: "nearest", inline: "nearest" });
  show(mark, mark.getBoundingClientRect());
}

// currentShip is the name of the ship whose details are shown, if they are a ship's.
export function currentShip() {
  return current?.matches(".visit, .point") ? detailsOf(current).split("\n")[0] : "";
}

function point(event) {
  const mark = event.target.closest?.(anyMark);
  if (!mark) return hide();
  show(mark, { left: event.clientX + 12, top: event.clientY, bottom: event.clientY + 6 });
}

document.addEventListener("pointermove", point);
document.addEventListener("pointerdown", point, true); // A finger does not hover.

document.addEventListener("focusin", ({ target }) => {
  if (target.matches(".panels:focus-visible")) select(marksOf(target)[0]);
});

document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") return hide();
  if (!event.target.matches(".panels") || event.altKey || event.ctrlKey || event.metaKey) return;
  const marks = marksOf(event.target), at = marks.indexOf(current), stride = event.shiftKey ? 10 : 1;
  const next = { ArrowRight: at + stride, ArrowLeft: at - stride, Home: 0, End: Infinity }[event.key];
  if (next === undefined) return;
  event.preventDefault();
  select(marks[Math.max(0, Math.min(next, marks.length - 1))]);
});

document.addEventListener("focusout", () => current?.matches(":hover") || hide());
document.documentElement.addEventListener("pointerleave", hide);
document.addEventListener("scroll", () => {
  if (current?.closest(".panels:focus-visible")) show(current, current.getBoundingClientRect());
  else if (!current?.matches(":hover")) hide();
}, true);

// Details must not outlive a chart that has been replaced.
new MutationObserver(() => current && !current.isConnected && hide())
  .observe(document.getElementById("content"), { childList: true, subtree: true });
