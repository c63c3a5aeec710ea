// A what-if may take some seconds, and the server runs one at a time.

const run = document.getElementById("run");

function show(running) {
  run.disabled = running;
  run.textContent = running ? "Running…" : "Run";
}

run.form.addEventListener("submit", () => show(true));
addEventListener("pageshow", () => show(false));
