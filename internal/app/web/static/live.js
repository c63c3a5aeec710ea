// Keeps the live page up to date. The server sends the whole page's parts with each new forecast,
// and those that have changed are swapped in.

const page = document.getElementById("live");
const lost = document.getElementById("lost");
const pause = document.getElementById("pause");
const silenceMs = 40000; // The server says something every 15 s.
const readingMs = 10000; // How long a chart stays as it is for someone who is looking at its details.
const shown = new Map();
let stream, silence, latest, touched = 0;
let serverAheadMs = 0; // This machine's clock may be wrong.

function showAges() {
  for (const age of page.querySelectorAll("[data-since]")) {
    const minutes = Math.floor((Date.now() + serverAheadMs - age.dataset.since) / 60000), hours = Math.floor(minutes / 60);
    let text = minutes < 1 ? "under a minute" : `${minutes} min`;
    if (hours >= 1) text = hours < 48 ? `${hours} h ${minutes % 60} min` : `${Math.floor(hours / 24)} days`;
    if (age.textContent !== `, ${text} old`) age.textContent = `, ${text} old`;
  }
}

// On a narrow screen the chart scrolls. It starts at the present, and its berths' names stay in sight.
let hasScrolledToNow = false;
function placeChart() {
  const chart = page.querySelector("#forecast-chart .chart"), frame = chart?.closest(".panels");
  if (!frame) return;
  const names = chart.querySelector(".lane-names"), left = (element) => element.getBoundingClientRect().left;
  if (!hasScrolledToNow) frame.scrollLeft = left(chart.querySelector(".now")) - left(chart) - 0.4 * frame.clientWidth;
  hasScrolledToNow = true;
  names.setAttribute("transform", `translate(${frame.scrollLeft * chart.viewBox.baseVal.width / chart.clientWidth})`);
}

function swap(part, newer) {
  const stops = (root) => [...root.querySelectorAll("a, [tabindex]")];
  const focus = stops(part).indexOf(document.activeElement);
  const scrolls = stops(part).map((stop) => [stop.scrollLeft, stop.scrollTop]);
  part.replaceWith(newer);
  stops(newer).forEach((stop, i) => stop.matches("[tabindex]") && scrolls[i] && stop.scrollTo(...scrolls[i]));
  stops(newer)[focus]?.focus({ preventScroll: true });
}

function update() {
  if (!latest || pause.ariaPressed === "true") return;
  for (const newer of latest.querySelectorAll("[data-part]")) {
    const name = newer.dataset.part, part = page.querySelector(`[data-part="${name}"]`);
    const isRead = part.querySelector(".current") && Date.now() - touched < readingMs;
    if (isRead || shown.get(name) === newer.innerHTML) continue;
    shown.set(name, newer.innerHTML);
    swap(part, document.importNode(newer, true));
  }
  showAges();
  placeChart();
}

function expect(withinMs) {
  clearTimeout(silence);
  silence = setTimeout(() => {
    lost.hidden = false;
    listen();
  }, withinMs);
}

function heard() {
  lost.hidden = true;
  expect(silenceMs);
}

// A browser has only six connections to a server, so a tab that is hidden gives its own up.
function listen() {
  stream?.close();
  clearTimeout(silence);
  if (document.hidden) return;
  stream = new EventSource("/live/updates");
  expect(silenceMs);
  stream.addEventListener("beat", ({ data }) => {
    heard();
    serverAheadMs = data - Date.now();
  });
  stream.addEventListener("view", ({ data }) => {
    heard();
    latest = new DOMParser().parseFromString(data, "text/html");
    update();
  });
  stream.addEventListener("error", () => {
    stream.close();
    expect(3000);
  });
}

pause.addEventListener("click", () => {
  pause.ariaPressed = String(pause.ariaPressed !== "true");
  pause.textContent = pause.ariaPressed === "true" ? "Paused: resume" : "Pause updates";
  update();
});
for (const type of ["pointermove", "keydown"]) document.addEventListener(type, () => (touched = Date.now()));
document.addEventListener("visibilitychange", listen);
setInterval(update, 2000);
setInterval(showAges, 1000);
page.addEventListener("scroll", placeChart, true);
showAges();
placeChart();
listen();
