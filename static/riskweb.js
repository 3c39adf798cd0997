// What every page does: confirming, copying, waiting for jobs, drawing charts, and forgetting the last user.

document.addEventListener("click", async (event) => {
  const asking = event.target.closest("[data-confirm]");
  if (asking && !confirm(asking.dataset.confirm)) event.preventDefault();

  const button = event.target.closest("[data-copy]");
  if (button) {
    const field = document.getElementById(button.dataset.copy);
    field.select();
    // The clipboard API needs HTTPS, which a ship's network does not have.
    const copied = await (navigator.clipboard?.writeText(field.value) ?? Promise.reject()).then(
      () => true,
      () => document.execCommand("copy"),
    );
    button.textContent = copied ? "Copied" : "Selected: copy it now";
  }
});

// A double click sends a form once.
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (form.method !== "post" || event.defaultPrevented) return;
  if (Date.now() - form.dataset.sent < 2000) event.preventDefault();
  else form.dataset.sent = Date.now();
});

document.addEventListener("change", (event) => {
  const form = event.target.closest("form[data-submit-on-change]");
  if (form) form.requestSubmit();
});

// A job's end reloads the page, which would cancel a link or a form that is still loading. So the reload waits for a
// later poll, but not for ever: a download leaves the page in place.
let leftAt = -Infinity;
addEventListener(
  "click",
  (event) => event.target.closest("a[href]") && !event.defaultPrevented && (leftAt = Date.now()),
);
addEventListener("submit", (event) => !event.defaultPrevented && (leftAt = Date.now()));
document.addEventListener("htmx:beforeOnLoad", (event) => {
  if (event.detail.xhr.getResponseHeader("HX-Refresh") && Date.now() - leftAt < 15000) {
    event.preventDefault();
  }
});

// A live figure that could not be updated must not pass for the current one.
for (const failure of ["htmx:sendError", "htmx:responseError", "htmx:timeout"]) {
  document.addEventListener(failure, (event) => {
    if (event.detail.target?.dataset.onFailure) {
      event.detail.target.textContent = event.detail.target.dataset.onFailure;
    }
  });
}

const dark = matchMedia("(prefers-color-scheme: dark)");
let plotly;

function loadPlotly(source) {
  return (plotly ??= new Promise((loaded, failed) => {
    document.head.append(
      Object.assign(document.createElement("script"), {
        src: source,
        onload: loaded,
        onerror: failed,
      }),
    );
  }));
}

async function draw(element) {
  await loadPlotly(element.dataset.plotly);
  const swaps = dark.matches ? JSON.parse(element.dataset.figure).dark : {};
  const figure = JSON.parse(
    element.dataset.figure,
    (key, value) => (key.endsWith("color") && swaps[value]) || value,
  );
  // A projector's stylesheet asks for larger type, and the lines grow with it.
  const scale = Number(getComputedStyle(element).getPropertyValue("--chart-scale")) || 1;
  for (const { font } of [figure.layout, figure.layout.xaxis.title, figure.layout.yaxis.title]) {
    font.size *= scale;
  }
  figure.layout.margin.t *= scale * scale;
  figure.layout.margin.r *= scale * scale;
  for (const trace of figure.data) if (trace.line?.width) trace.line.width *= scale;
  const config = { displayModeBar: false, showSendToCloud: false };
  await Plotly.react(element, figure.data, {
    ...figure.layout,
    width: element.clientWidth,
    height: element.clientHeight,
  }, config);
}

function drawCharts() {
  document.querySelectorAll("[data-figure]").forEach((element) =>
    draw(element).catch(
      () => (element.textContent = "The chart could not be loaded. Its figures are given below."),
    )
  );
}

let drawnAt = innerWidth;
addEventListener("resize", () => {
  if (innerWidth !== drawnAt) drawCharts();
  drawnAt = innerWidth;
});
dark.addEventListener("change", drawCharts);
document.addEventListener(
  "htmx:afterSettle",
  (event) => event.target.querySelector("[data-figure]") && drawCharts(),
);
addEventListener("charts", drawCharts);
drawCharts();

// On a shared device, one expert's pages must not stay readable to the next. Unsent answers stay, under their owner.
try {
  if (localStorage.getItem("riskweb:user") !== document.body.dataset.user) {
    globalThis.caches?.delete("riskweb");
    Object.keys(localStorage).filter((key) => key.startsWith("riskweb:saved:")).forEach((key) =>
      localStorage.removeItem(key)
    );
    localStorage.setItem("riskweb:user", document.body.dataset.user);
  }
} catch {
  // With storage switched off there is nothing to forget.
}
