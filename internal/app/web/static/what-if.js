// Moves the ships of the what-if chart, by pointer or by keyboard. A move only fills in the form that
// pins a ship, and sends it.

const form = document.getElementById("pin"), status = document.getElementById("moving");
const chart = document.querySelector("#forecast-chart .chart");
const field = (key) => form.elements[`pins.${key}`];

// A ship's time moves by stepS seconds, and its position by stepM metres. With Shift a key goes bigStep
// times as far. A pointer that has gone less than slackPx one way has not moved that way.
const stepS = 15 * 60, stepM = 5, bigStep = 8, slackPx = 6;
const quayM = Number(form.dataset.quay);
const lanes = [...(chart?.querySelectorAll(".lane") ?? [])].map((lane) => lane.getBBox());
const axis = chart?.querySelector(".axis[data-from]");
const clamp = (value, low, high) => Math.max(low, Math.min(value, high));

// move is the ship in hand: its handle, where it was (from), and where it is now (to).
let move = null;

const optionOf = (handle) => field("call").querySelector(`[data-key="${handle.dataset.key}"]`);
const unitsPerSecond = () => axis.getBBox().width / (axis.dataset.until - axis.dataset.from);

function placeOf({ dataset }) {
  return { time: Number(dataset.berthing), lane: Number(dataset.lane), position: Number(dataset.position) };
}

// localTime writes a time in the terminal's zone, as 2025-03-01 06:00.
function localTime(seconds) {
  const write = (s, timeZone) => new Date(s * 1000).toLocaleString("sv", { timeZone, dateStyle: "short", timeStyle: "short" });
  try {
    return write(seconds, form.dataset.zone);
  } catch { // The browser does not know the zone's name.
    return write(seconds + Number(form.dataset.offset), "UTC");
  }
}

function words(handle, { time, lane, position }) {
  const place = quayM ? `${position} m` : `berth ${field("berth").options[lane + 1].text}`;
  return `${optionOf(handle).text}: ${place}, ${localTime(time)}`;
}

function take(handle) {
  if (move?.handle === handle) return;
  putBack();
  move = { handle, from: placeOf(handle), to: placeOf(handle) };
}

// shift puts the ship at a distance from a place, within the chart and not before now.
function shift(base, { seconds = 0, lanesDown = 0, metres = 0 }) {
  const { handle, from } = move, to = { ...base }, onStep = (value, step) => Math.round(value / step) * step;
  if (seconds) to.time = clamp(onStep(base.time + seconds, stepS), Math.ceil(form.dataset.now / stepS) * stepS, onStep(axis.dataset.until - stepS, stepS));
  if (metres) to.position = clamp(onStep(base.position + metres, stepM), 0, Math.floor(quayM - handle.dataset.length));
  to.lane = clamp(base.lane + lanesDown, 0, lanes.length - 1);
  move.to = to;
  const down = quayM ? (to.position - from.position) / quayM * lanes[0].height : lanes[to.lane].y - lanes[from.lane].y;
  handle.setAttribute("transform", `translate(${(to.time - from.time) * unitsPerSecond()} ${down})`);
  handle.classList.add("moved");
  status.textContent = words(handle, to);
}

function putBack() {
  if (move?.handle.classList.contains("moved")) status.textContent = "Not moved.";
  move?.handle.removeAttribute("transform");
  move?.handle.classList.remove("moved");
  move = null;
}

// pin binds the ship to its place, and to its time if that has been moved, now or before.
function pin() {
  const { handle, from, to } = move, option = optionOf(handle);
  option.selected = true;
  if (quayM) field("position_m").value = to.position;
  else field("berth").selectedIndex = to.lane + 1;
  field("berthing").value = to.time === from.time ? option.dataset.pinned : localTime(to.time).replace(" ", "T");
  sessionStorage.setItem("moved", option.value);
  move = null;
  form.requestSubmit();
}

function drag(event) {
  if (!move?.pointer || move.pointer.pointerId !== event.pointerId) return;
  const beyondSlack = (px) => (Math.abs(px) < slackPx ? 0 : px / chart.getScreenCTM().a);
  const across = beyondSlack(event.clientX - move.pointer.clientX), down = beyondSlack(event.clientY - move.pointer.clientY);
  if (!across && !down && !move.handle.classList.contains("moved")) return;
  const heights = down / lanes[move.from.lane].height;
  shift(move.from, { seconds: across / unitsPerSecond(), ...(quayM ? { metres: heights * quayM } : { lanesDown: Math.round(heights) }) });
}

function drop() {
  if (!move?.pointer) return;
  if (Object.keys(move.to).some((key) => move.to[key] !== move.from[key])) pin();
  else putBack();
}

function press(event) {
  const size = event.shiftKey ? bigStep : 1;
  const across = { ArrowLeft: -1, ArrowRight: 1 }[event.key], down = { ArrowUp: -1, ArrowDown: 1 }[event.key];
  if (event.altKey || event.ctrlKey || event.metaKey || !(across || down || event.key === "Enter" || event.key === " ")) return;
  event.preventDefault();
  take(event.target);
  if (across) shift(move.to, { seconds: across * size * stepS });
  else if (down) shift(move.to, quayM ? { metres: down * size * stepM } : { lanesDown: down });
  else pin();
}

function makeMovable(handle) {
  const marks = ["pinned", "conflicting"].filter((mark) => handle.classList.contains(mark));
  const attributes = { tabindex: 0, role: "application", "aria-roledescription": "movable ship", "aria-describedby": "how-to-move" };
  Object.entries(attributes).forEach(([name, value]) => handle.setAttribute(name, value));
  handle.setAttribute("aria-label", [words(handle, placeOf(handle)), ...marks].join(", "));
  handle.addEventListener("pointerdown", (event) => {
    if (event.button !== 0 || !event.isPrimary) return;
    putBack();
    take(handle);
    move.pointer = event;
    handle.setPointerCapture(event.pointerId);
  });
  handle.addEventListener("pointermove", drag);
  handle.addEventListener("pointerup", drop);
  handle.addEventListener("pointercancel", putBack);
  handle.addEventListener("keydown", press);
  handle.addEventListener("blur", () => move?.handle === handle && putBack());
  // Not every browser heeds touch-action inside a drawing.
  handle.addEventListener("touchstart", (event) => event.preventDefault(), { passive: false });
}

const handles = [...(chart?.querySelectorAll(".handle") ?? [])];
handles.forEach(makeMovable);
if (handles.length > 0) {
  chart.setAttribute("role", "group");
  document.getElementById("how-to-move").hidden = false;
}
document.addEventListener("keydown", ({ key }) => key === "Escape" && putBack());

// The page that follows a move has the focus on the same ship, and says what came of it.
const moved = handles.find((handle) => optionOf(handle).value === sessionStorage.getItem("moved"));
sessionStorage.removeItem("moved");
if (moved && !document.getElementById("refused")) {
  moved.focus();
  status.textContent = moved.getAttribute("aria-label");
}

// A what-if may take some seconds, and the server runs one at a time.
for (const step of document.querySelectorAll('form[action="/live/what-if"]')) {
  step.addEventListener("submit", (event) => {
    if (document.body.ariaBusy === "true") return event.preventDefault();
    document.body.ariaBusy = "true";
    status.textContent = "Planning…";
    if (event.submitter) event.submitter.textContent = "Running…";
  });
}
addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
