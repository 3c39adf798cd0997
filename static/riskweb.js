// What every page does: confirming, copying, waiting for jobs, drawing charts, and forgetting the
// last user.

const DOUBLE_CLICK = 2000;
const FEELS_SLOW = 700;
const WAIT_FOR_LEAVING = 15000;

// ---- Buttons and forms ----

function askFirst(event) {
  const button = event.target.closest("[data-confirm]");
  if (button && !confirm(button.dataset.confirm)) event.preventDefault();
}

// Returns whether it worked.
async function copy(field) {
  field.select();
  try {
    await navigator.clipboard.writeText(field.value);
    return true;
  } catch {
    // The clipboard API needs HTTPS, which a ship's network does not have.
    return document.execCommand("copy");
  }
}

async function copyOnClick(event) {
  const button = event.target.closest("[data-copy]");
  if (!button) return;
  const copied = await copy(document.getElementById(button.dataset.copy));
  button.textContent = copied ? "Copied" : "Selected: copy it now";
}

// A double click sends a form once.
function sendOnce(event) {
  const form = event.target;
  if (form.method !== "post" || event.defaultPrevented) return;
  const sentAt = form.dataset.sent;
  if (sentAt && Date.now() - Number(sentAt) < DOUBLE_CLICK) {
    event.preventDefault();
  } else {
    form.dataset.sent = Date.now();
  }
}

// By a hidden button, since requestSubmit would need iOS 16, and submit() tells no listener.
function submitOnChange(event) {
  const form = event.target.closest("form[data-submit-on-change]");
  if (!form) return;
  const button = document.createElement("button");
  button.hidden = true;
  form.append(button);
  button.click();
  button.remove();
}

document.addEventListener("click", askFirst);
document.addEventListener("click", copyOnClick);
document.addEventListener("submit", sendOnce);
document.addEventListener("change", submitOnChange);

// ---- Forms that take a while, such as a large import ----

// Null on the projector.
const working = document.getElementById("working");
let workingTimer;

function showWorking(event) {
  if (event.defaultPrevented || event.target.method !== "post") return;
  clearTimeout(workingTimer);
  workingTimer = setTimeout(() => {
    working.hidden = false;
  }, FEELS_SLOW);
}

function hideWorking() {
  clearTimeout(workingTimer);
  working.hidden = true;
}

if (working) {
  addEventListener("submit", showWorking);
  // The Back button may bring a page back as it was left.
  addEventListener("pageshow", hideWorking);
}

// ---- Jobs and live figures ----

// A job's end reloads the page, which would cancel a link or a form that is still loading. So the
// reload waits for a later poll, but not for ever: a download leaves the page in place.
let leftAt = -Infinity;

addEventListener("click", (event) => {
  if (event.target.closest("a[href]") && !event.defaultPrevented) leftAt = Date.now();
});
addEventListener("submit", (event) => {
  if (!event.defaultPrevented) leftAt = Date.now();
});
document.addEventListener("htmx:beforeOnLoad", (event) => {
  const wouldReload = event.detail.xhr.getResponseHeader("HX-Refresh");
  if (wouldReload && Date.now() - leftAt < WAIT_FOR_LEAVING) event.preventDefault();
});

// A live figure that could not be updated must not pass for the current one.
function showFailure(event) {
  const region = event.detail.target;
  if (region?.dataset.onFailure) region.textContent = region.dataset.onFailure;
}

document.addEventListener("htmx:sendError", showFailure);
document.addEventListener("htmx:responseError", showFailure);
document.addEventListener("htmx:timeout", showFailure);

// ---- Charts ----

const darkScheme = matchMedia("(prefers-color-scheme: dark)");
let plotlyLoading;

// Only a page that has a chart fetches Plotly, and only once.
function loadPlotly(source) {
  plotlyLoading ??= new Promise((loaded, failed) => {
    const script = document.createElement("script");
    script.src = source;
    script.onload = loaded;
    script.onerror = failed;
    document.head.append(script);
  });
  return plotlyLoading;
}

// A figure's `dark` maps each of its colours to the one that replaces it in the dark.
function parseFigure(json) {
  const figure = JSON.parse(json);
  if (!darkScheme.matches) return figure;
  return JSON.parse(json, (key, value) => {
    if (!key.endsWith("color")) return value;
    return figure.dark[value] || value;
  });
}

function enlarge(figure, scale) {
  const { layout } = figure;
  layout.font.size *= scale;
  layout.xaxis.title.font.size *= scale;
  layout.yaxis.title.font.size *= scale;
  layout.margin.t *= scale * scale;
  layout.margin.r *= scale * scale;
  for (const trace of figure.data) {
    if (trace.line?.width) trace.line.width *= scale;
  }
}

async function draw(element) {
  await loadPlotly(element.dataset.plotly);
  // Plotly measures its labels once.
  await document.fonts.ready;
  const figure = parseFigure(element.dataset.figure);
  // A projector's stylesheet asks for larger type, and the lines grow with it.
  const scale = getComputedStyle(element).getPropertyValue("--chart-scale");
  enlarge(figure, Number(scale) || 1);
  const layout = { ...figure.layout, width: element.clientWidth, height: element.clientHeight };
  const config = { displayModeBar: false, showSendToCloud: false };
  await Plotly.react(element, figure.data, layout, config);
}

function drawCharts() {
  for (const element of document.querySelectorAll("[data-figure]")) {
    // One that is folded away has no width, and is drawn when it is opened.
    if (element.closest("details:not([open])")) continue;
    draw(element).catch(() => {
      element.textContent = "The chart could not be loaded. Its figures are given below.";
    });
  }
}

function drawUnfolded(event) {
  if (event.target.querySelector("[data-figure]")) drawCharts();
}

let drawnWidth = innerWidth;

addEventListener("resize", () => {
  if (innerWidth !== drawnWidth) drawCharts();
  drawnWidth = innerWidth;
});
darkScheme.addEventListener("change", drawCharts);
document.addEventListener("htmx:afterSettle", (event) => {
  if (event.target.querySelector("[data-figure]")) drawCharts();
});
document.addEventListener("toggle", drawUnfolded, true);
addEventListener("charts", drawCharts);
drawCharts();

// ---- Shared devices ----

// One expert's pages must not stay readable to the next. Unsent answers stay, under their owner.
function forgetLastUser() {
  const { user } = document.body.dataset;
  if (localStorage.getItem("riskweb:user") === user) return;
  globalThis.caches?.delete("riskweb");
  for (const name of Object.keys(localStorage)) {
    if (name.startsWith("riskweb:saved:")) localStorage.removeItem(name);
  }
  localStorage.setItem("riskweb:user", user);
}

try {
  forgetLastUser();
} catch {
  // With storage switched off there is nothing to forget.
}
