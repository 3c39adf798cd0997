// The queue of odd answers: query or pass them by key or button, without leaving the page.

// By the name of a button: the states of the rows that it acts on, and what it makes of them.
const DEEDS = {
  query: {
    from: ["waiting", "ordinary", "kept", "passed"],
    to: "queried",
    words: "Waiting for a reply",
  },
  pass: { from: ["waiting"], to: "passed", words: "Passed" },
  take_back: { from: ["passed"], to: "waiting", words: "" },
};
const DEED_KEYS = { q: "query", p: "pass", u: "take_back" };
const STEP_KEYS = { j: 1, k: -1, arrowdown: 1, arrowup: -1 };
const FAILED =
  "That may not have been saved. Check the connection and try again, or reload the page.";

const form = document.querySelector("form.queue");
const rows = [...document.querySelectorAll("form.queue tbody tr")];
// Keys can outrun the server, so each deed waits for the one before.
let sending = Promise.resolve();
let unsent = 0;

function boxOf(row) {
  return row.querySelector("[name=answer]");
}

function ticked() {
  return rows.filter((row) => boxOf(row).checked);
}

function say(words, isProblem = false) {
  const status = form.querySelector("[role=status]");
  status.textContent = words;
  status.classList.toggle("fault", isProblem);
}

function settle(row, deed) {
  const change = Number(deed.to === "waiting") - Number(row.dataset.state === "waiting");
  for (const count of document.querySelectorAll("[data-waiting]")) {
    count.textContent = Number(count.textContent) + change;
  }
  // Its button is about to be hidden, and would take the focus with it.
  if (row.contains(document.activeElement)) row.focus({ preventScroll: true });
  row.dataset.state = deed.to;
  row.querySelector("[data-outcome]").textContent = deed.words;
  boxOf(row).checked = false;
}

async function post(name, chosen, note) {
  const body = new URLSearchParams({
    message: note,
    [name]: "",
  });
  for (const row of chosen) body.append("answer", boxOf(row).value);
  // With the token in a header, passing again after taking back is not mistaken for a repeat.
  const token = form.elements.csrfmiddlewaretoken.value;
  const headers = { Accept: "application/json", "X-CSRFToken": token };
  const response = await fetch(form.action, { method: "POST", body, headers });
  return await response.json();
}

// Returns whether anything was done.
async function send(name, wanted, note) {
  const chosen = wanted.filter((row) => DEEDS[name].from.includes(row.dataset.state));
  if (!chosen.length) {
    say(wanted.length ? "There was nothing to do there." : "Tick the answers first.");
    return false;
  }
  let reply;
  try {
    reply = await post(name, chosen, note);
  } catch {
    for (const row of chosen) row.querySelector(".fault").textContent = "Not confirmed";
    say(FAILED, true);
    return false;
  }
  for (const row of chosen) {
    const token = boxOf(row).value;
    row.querySelector(".fault").textContent = reply.refused[token] ?? "";
    if (reply.done.includes(token)) settle(row, DEEDS[name]);
  }
  const left = chosen.length - reply.done.length;
  say(left ? `${reply.message} ${left} left as marked.` : reply.message, left > 0);
  return reply.done.length > 0;
}

function act(name, wanted) {
  // A note goes with one query or batch, and comes back if that fails.
  const { message } = form.elements;
  const note = name === "query" ? message.value : "";
  if (note) message.value = "";
  form.querySelector("[data-tick-all]").checked = false;
  unsent += 1;
  sending = sending.then(async () => {
    const worked = await send(name, wanted, note);
    if (!worked) message.value ||= note;
    unsent -= 1;
  });
}

function onClick(event) {
  const button = event.target.closest("button");
  if (!button) return;
  event.preventDefault();
  const row = button.closest("tr");
  act(button.name, row ? [row] : ticked());
}

function onKey(event) {
  if (event.ctrlKey || event.metaKey || event.altKey || event.target.matches("textarea")) return;
  const key = event.key.toLowerCase();
  const row = rows.find((candidate) => candidate.contains(event.target));
  const place = rows.indexOf(row);
  if (!row && (key === "j" || key === "k")) {
    const first = rows.find((candidate) => candidate.dataset.state === "waiting") ?? rows[0];
    first.focus();
  } else if (row && key in STEP_KEYS) {
    rows[place + STEP_KEYS[key]]?.focus();
  } else if (row && key === "x") {
    boxOf(row).click();
  } else if (key in DEED_KEYS && !event.repeat && form.contains(event.target)) {
    actByKey(DEED_KEYS[key], row);
  } else if (key !== "enter" || !event.target.matches("[type=checkbox]")) {
    // Enter on a box is stopped, as it would press the form's first button.
    return;
  }
  event.preventDefault();
}

// On the ticked rows, or else on this one, moving on to the next that waits.
function actByKey(name, row) {
  if (ticked().length || !row) {
    act(name, ticked());
    return;
  }
  act(name, [row]);
  if (name === "take_back") return;
  const below = rows.slice(rows.indexOf(row) + 1);
  below.find((candidate) => candidate.dataset.state === "waiting")?.focus();
}

function tickAll(event) {
  for (const row of rows) {
    boxOf(row).checked = event.target.checked && row.dataset.state === "waiting";
  }
}

if (form) {
  // The page that the queue opens on moves as answers are settled, but Back and Reload must not.
  history.replaceState(null, "", form.elements.next.value);
  for (const part of form.querySelectorAll(".queue-tools [hidden]")) part.hidden = false;
  form.addEventListener("click", onClick);
  form.querySelector("[data-tick-all]").addEventListener("change", tickAll);
  document.addEventListener("keydown", onKey);
  addEventListener("beforeunload", (event) => {
    if (unsent) event.preventDefault();
  });
}
