// Every page of the expert's: it tells them of answers that have not reached the server, and moves between questions.
import * as outbox from "./outbox.js";
import { button, Question } from "./question.js";

const PATIENCE = 4000;
const banner = document.getElementById("unsent");
const { glossary } = document.querySelector("[data-terms]").dataset;
const form = document.querySelector("form[data-save]");
const questions = [...document.querySelectorAll("[data-question]")].map((element) =>
  new Question(element)
);

function trouble(entry) {
  const item = document.createElement("li");
  const page = Object.assign(document.createElement("a"), {
    href: entry.page,
    textContent: entry.title,
  });
  const why = entry.refusal === "conflict"
    ? "Another tab or device has saved a different answer."
    : entry.reply.message;
  const typed = Object.entries(entry.values).filter(([, value]) => value).map(([name, value]) =>
    `${name} ${value}`
  );
  const discard = () => confirm("Discard what you typed?") && outbox.discard(entry.slot);
  item.append(
    page,
    ` is not saved. ${why} You typed: ${typed.join(", ") || "nothing"}. `,
    button("Discard", discard, "plain"),
  );
  return item;
}

let hadWaiting = false;

function showUnsent() {
  const all = outbox.entries();
  const elsewhere = all.filter((entry) =>
    !questions.some((question) => question.slot === entry.slot)
  );
  const waiting = elsewhere.filter((entry) => !entry.refusal).length;
  const refused = elsewhere.filter((entry) => entry.refusal);
  const count = `${waiting} ${
    waiting === 1 ? "answer is" : "answers are"
  } waiting on this device, to be sent as soon as possible.`;
  const outdated = (outbox.link.trouble || !navigator.onLine) &&
    document.querySelector("[data-lists-answers]");
  const old = outdated
    ? " This list is from when you last opened it. What you have answered since is not lost, but is not shown."
    : "";
  const text =
    (waiting && (outbox.link.trouble || !form) ? `${outbox.link.trouble} ${count}` : "") + old;
  const state = text + refused.map((entry) => entry.key).join();
  if (banner.dataset.state !== state) {
    banner.querySelector("p").textContent = text;
    banner.querySelector("ul").replaceChildren(...refused.map(trouble));
    banner.hidden = !state;
  }
  banner.dataset.state = state;
  if (form && !outbox.link.trouble && navigator.onLine) {
    document.getElementById("cut-off").hidden = true;
  }
  const send = document.querySelector("[data-needs-saved]");
  if (send) {
    [send.disabled, document.getElementById("held-back").hidden] = [
      all.length > 0,
      all.length === 0,
    ];
  }
  // A list of answers is out of date once those that were waiting have arrived.
  if (hadWaiting && !waiting && document.querySelector("[data-lists-answers]")) location.reload();
  hadWaiting = waiting > 0;
}

async function saveAndContinue(event) {
  event.preventDefault();
  for (const question of questions) question.copied ? question.edit(0) : question.hurry();
  await Promise.race([outbox.flush(), new Promise((done) => setTimeout(done, PATIENCE))]);
  const stuck = questions.find((question) =>
    question.entry?.refusal && question.entry.refusal !== "closed"
  );
  if (stuck) {
    stuck.element.scrollIntoView();
    return stuck.fields[0].focus({ preventScroll: true });
  }
  const cutOff = outbox.link.trouble || !navigator.onLine;
  const kept = navigator.serviceWorker?.controller &&
    (await caches.match(form.dataset.next, { ignoreVary: true }));
  if (cutOff && !kept) document.getElementById("cut-off").hidden = false;
  else location.assign(form.dataset.next);
}

// Any other form, such as a vote, is held back while there is no link, since the browser's error page would lose it.
async function sendIfConnected(event) {
  const { target: other, submitter } = event;
  if (event.defaultPrevented) return;
  event.preventDefault();
  other.querySelector("[data-held]")?.remove();
  try {
    await fetch(banner.dataset.health, { cache: "no-store", signal: AbortSignal.timeout(15000) });
  } catch {
    const textContent = other.dataset.offline ??
      "There is no connection, so this was not sent. It stays here: try again in a moment.";
    const note = Object.assign(document.createElement("p"), {
      className: "note warning",
      role: "alert",
      textContent,
    });
    note.dataset.held = "";
    delete other.dataset.sent;
    other.append(note);
    return dispatchEvent(new Event("held-back"));
  }
  if (submitter?.name) {
    other.append(
      Object.assign(document.createElement("input"), {
        type: "hidden",
        name: submitter.name,
        value: submitter.value,
      }),
    );
  }
  dispatchEvent(new Event("leaving"));
  other.submit();
}

document.addEventListener("submit", sendIfConnected);
form?.addEventListener("submit", saveAndContinue);
// Enter goes on to the next field; it would otherwise leave the page with questions unanswered.
form?.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.target.tagName !== "INPUT") return;
  event.preventDefault();
  const stops = [...form.querySelectorAll("input:not([type=hidden]), textarea, .primary")].filter((
    each,
  ) => each.offsetParent);
  const next = stops.slice(stops.indexOf(event.target)).find((each) =>
    each.name !== event.target.name
  );
  (stops.find((each) => each.name === next.name && each.checked) ?? next).focus();
});
document.addEventListener(
  "visibilitychange",
  () => questions.forEach((question) => question.hurry()),
);
document.addEventListener("click", (event) => {
  const leaving = event.target.closest("a[href]:not(.term, [href^='#'])") &&
    questions.some((question) => question.copied);
  if (leaving && !confirm("The answers that you copied are not saved yet. Leave without them?")) {
    event.preventDefault();
  }
});
for (const change of ["outbox", "online"]) addEventListener(change, showUnsent);
showUnsent();

// Browsers offer service workers only on HTTPS and on localhost. Elsewhere answers still wait, but pages need the link.
navigator.serviceWorker?.register(banner.dataset.worker).then(async () => {
  const assets = performance.getEntriesByType("resource").map((each) => each.name).filter((url) =>
    url.includes("/static/")
  );
  const pages = [
    location.pathname,
    banner.dataset.tasks,
    glossary,
    ...(form?.dataset.ahead.split(" ") ?? []),
  ].filter(Boolean);
  (await navigator.serviceWorker.ready).active.postMessage([...assets, ...pages]);
}, () => {});
