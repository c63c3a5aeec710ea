// Zooms the page of a result, and finds a ship in it. The server draws every chart; this asks it
// for the page with other parameters, and swaps that in without losing the reader's place.

import { currentShip } from "./details.js";

const content = document.getElementById("content");
const shipLists = "#worst, #decisions, #calls";
let loading = null;
let shownQuery = location.search;

async function load(url, { remember = true, goTo = "" } = {}) {
  loading?.abort();
  const { signal } = (loading = new AbortController());
  content.setAttribute("aria-busy", "true");
  try {
    const response = await fetch(url, { signal, headers: { Accept: "text/html" } });
    if (!response.ok) throw new Error(response.statusText);
    swap(new DOMParser().parseFromString(await response.text(), "text/html"));
  } catch {
    if (signal.aborted) return;
    content.removeAttribute("aria-busy");
    return location.assign(url); // which shows what is wrong
  }
  if (remember) history.pushState(null, "", url);
  shownQuery = location.search;
  if (goTo) document.querySelector(goTo)?.scrollIntoView();
}

function swap(page) {
  const sections = [...content.querySelectorAll("section")];
  const anchor = sections.find((section) => section.getBoundingClientRect().bottom > innerHeight / 3);
  const top = anchor?.getBoundingClientRect().top;
  const focused = document.activeElement, panelsOf = focused.matches(".panels") && focused.closest("section").id;
  content.replaceChildren(...page.getElementById("content").childNodes);
  content.removeAttribute("aria-busy");
  const again = anchor && document.getElementById(anchor.id);
  if (again && scrollY > 0) scrollBy(0, again.getBoundingClientRect().top - Math.max(top, 0));
  const focus = panelsOf ? document.getElementById(panelsOf)?.querySelector(".panels") : document.getElementById(focused.id);
  focus?.focus({ preventScroll: true });
  markSought();
}

function markSought() {
  const name = document.getElementById("ship")?.value.toLowerCase();
  if (!name) return;
  for (const title of content.querySelectorAll(".visit > title, .point > title")) {
    if (title.textContent.split("\n")[0].toLowerCase() === name) title.parentNode.classList.add("sought");
  }
}

function change(parameters, options) {
  const url = new URL(location.pathname + location.search, location);
  for (const [name, value] of Object.entries(parameters)) url.searchParams.set(name, value);
  load(url, options);
}

function findCurrentShip() {
  if (currentShip() && document.getElementById("find")) change({ ship: currentShip() }, { goTo: shipLists });
}

// drag follows the pointer across a chart, whose time axis says what period it spans.
function drag(down, chart, axis) {
  const [left, right, bottom] = ["x1", "x2", "y1"].map((name) => Number(axis.getAttribute(name)));
  const place = (event) => {
    const box = axis.getBoundingClientRect();
    return Math.min(Math.max((event.clientX - box.left) / box.width, 0), 1);
  };
  const band = document.createElementNS(chart.namespaceURI, "rect"), gesture = new AbortController(), { signal } = gesture;
  const span = (event) => [place(down), place(event)].sort((a, b) => a - b);
  const moved = (event) => Math.abs(event.clientX - down.clientX) > 5;
  const end = () => (gesture.abort(), band.remove());
  addEventListener("pointermove", (event) => {
    if (!moved(event)) return;
    const [a, b] = span(event), shape = { class: "selection", x: left + a * (right - left), width: (b - a) * (right - left), height: bottom };
    for (const [name, value] of Object.entries(shape)) band.setAttribute(name, value);
    chart.append(band);
  }, { signal });
  addEventListener("pointerup", (event) => {
    end();
    if (!moved(event)) return findCurrentShip();
    const start = Number(axis.dataset.from), length = axis.dataset.until - start;
    const [from, until] = span(event).map((share) => Math.round((start + share * length) / 60));
    const text = (minutes) => new Date(minutes * 60_000).toISOString().replace(".000", "");
    change({ from: text(from), until: text(Math.max(until, from + 1)) });
  }, { signal });
  addEventListener("pointercancel", end, { signal });
  addEventListener("keydown", (event) => event.key === "Escape" && end(), { signal });
}

content.addEventListener("pointerdown", (event) => {
  const chart = event.target.closest("svg.chart"), axis = chart?.querySelector("[data-from]");
  if (!chart || event.button !== 0 || !document.getElementById("zoom")) return;
  if (axis) drag(event, chart, axis);
  else findCurrentShip();
});

content.addEventListener("click", (event) => {
  const step = event.target.closest("#zoom a");
  if (!step || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  load(step.href);
});

content.addEventListener("submit", (event) => {
  const form = event.target;
  if (!form.closest("#zoom")) return;
  event.preventDefault();
  load(`${form.action}?${new URLSearchParams(new FormData(form))}`, { goTo: form.id === "find" ? shipLists : "" });
});

document.addEventListener("keydown", (event) => {
  // Many keyboards need AltGr for a bracket, which Windows reports as Ctrl and Alt together.
  if (event.target.matches("input, select") || event.metaKey || (event.ctrlKey && !event.altKey)) return;
  if (event.key === "Enter" && event.target.matches(".panels")) return findCurrentShip();
  const key = event.key === "=" ? "+" : event.key;
  const control = [...content.querySelectorAll("[aria-keyshortcuts]")].find((e) => e.getAttribute("aria-keyshortcuts") === key);
  if (!control) return;
  event.preventDefault();
  if (control.matches("a")) load(control.href);
  else control.focus();
});

addEventListener("popstate", () => location.search !== shownQuery && load(location.href, { remember: false }));
markSought();
