// Shows the moment of a plan that its slider points to. The listener is on the document, so a plan
// that is swapped in later needs nothing more. Until this has run, the style sheet hides the slider.

document.documentElement.classList.add("slides");

document.addEventListener("input", ({ target }) => {
  if (!target.matches(".slider input")) return;
  const section = target.closest("section");
  for (const plan of section.querySelectorAll("svg.chart")) {
    plan.querySelectorAll(".moment").forEach((moment, i) => moment.classList.toggle("shown", i === target.valueAsNumber));
  }
  const caption = section.querySelector(".shown .caption").textContent;
  target.setAttribute("aria-valuetext", caption);
  target.nextElementSibling.textContent = caption;
});
