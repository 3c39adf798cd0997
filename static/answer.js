// Every page of the expert's. It tells them of answers that have not reached the server, and moves
// between questions.
import { sendIfConnected } from "./holding.js";
import * as outbox from "./outbox.js";
import { button, Question, questions, settle } from "./question.js";
import { Ranking } from "./ranking.js";

const OLD_LIST = " This list is from when you last opened it." +
  " What you have answered since is not lost, but is not shown.";
const KEPT_LIST = " This list has what you have answered on this device, but may lack what you" +
  " have answered elsewhere.";

const banner = document.getElementById("unsent");
const { glossary } = document.querySelector("[data-terms]").dataset;
// Null on a page that asks no questions.
const answerForm = document.querySelector("form[data-save]");
// As in the stylesheet, which then has room for each environment's brief.
const isWide = matchMedia("(min-width: 64rem)");

// ---- The questions on this page ----

function answersBeside(card) {
  const closed = Array.from(document.querySelectorAll("[data-closed]"));
  const open = questions.filter((question) => question.element !== card);
  return [
    ...closed.map((other) => JSON.parse(other.dataset.closed)),
    ...open.map((other) => ({ loss: other.loss, look: other.page.look })),
  ];
}

function openBriefsIfWide() {
  if (!isWide.matches) return;
  for (const brief of document.querySelectorAll(".brief")) brief.open = true;
}

for (const card of document.querySelectorAll("[data-question]")) {
  new Question(card, () => answersBeside(card));
}
const ranking = document.querySelector(".ranking");
if (ranking) new Ranking(ranking);
isWide.addEventListener("change", openBriefsIfWide);
openBriefsIfWide();

function isCutOff() {
  return Boolean(outbox.link.trouble) || !navigator.onLine;
}

// ---- The banner, for unsent answers to questions on other pages ----

function isOnThisPage(entry) {
  return questions.some((question) => question.slot === entry.slot);
}

function listsAnswers() {
  return document.querySelector("[data-lists-answers]") !== null;
}

function whyRefused(entry) {
  if (entry.refusal === "conflict") return "Another tab or device has saved a different answer.";
  return entry.reply.message;
}

function whatWasTyped(entry) {
  const typed = [];
  for (const [name, value] of Object.entries(entry.values)) {
    if (value) typed.push(`${name} ${value}`);
  }
  return typed.join(", ") || "nothing";
}

function refusedItem(entry) {
  const page = document.createElement("a");
  page.href = entry.page;
  page.textContent = entry.title;
  const text = ` is not saved. ${whyRefused(entry)} You typed: ${whatWasTyped(entry)}. `;
  const discard = () => {
    if (confirm("Discard what you typed?")) outbox.discard(entry.slot);
  };
  const item = document.createElement("li");
  item.append(page, text, button("Discard", discard, "plain"));
  return item;
}

function bannerText(waitingCount) {
  const { trouble } = outbox.link;
  let text = "";
  if (waitingCount > 0 && (trouble || !answerForm)) {
    const answers = waitingCount === 1 ? "1 answer is" : `${waitingCount} answers are`;
    text = `${trouble} ${answers} waiting on this device, to be sent as soon as possible.`;
  }
  if (isCutOff() && listsAnswers()) text += OLD_LIST;
  if (isCutOff() && ranking) text += KEPT_LIST;
  return text;
}

function showBanner(text, refused) {
  const state = text + refused.map((entry) => entry.key).join();
  if (banner.dataset.state === state) return;
  banner.querySelector("p").textContent = text;
  banner.querySelector("ul").replaceChildren(...refused.map(refusedItem));
  banner.hidden = !state;
  banner.dataset.state = state;
}

// The expert may not say that they have finished while an answer is unsent.
function holdBackSending(anyUnsent) {
  const send = document.querySelector("[data-needs-saved]");
  if (!send) return;
  send.disabled = anyUnsent;
  document.getElementById("held-back").hidden = !anyUnsent;
}

let hadWaiting = false;

function showUnsent() {
  const unsent = outbox.entries();
  const elsewhere = unsent.filter((entry) => !isOnThisPage(entry));
  const refused = elsewhere.filter((entry) => entry.refusal);
  const waitingCount = elsewhere.length - refused.length;
  showBanner(bannerText(waitingCount), refused);
  if (answerForm && !isCutOff()) document.getElementById("cut-off").hidden = true;
  holdBackSending(unsent.length > 0);
  // A list of answers is out of date once those that were waiting have arrived.
  if (hadWaiting && waitingCount === 0 && listsAnswers()) location.reload();
  hadWaiting = waitingCount > 0;
}

// ---- Moving on ----

async function isKeptOffline(url) {
  if (!navigator.serviceWorker?.controller) return false;
  return Boolean(await caches.match(url, { ignoreVary: true }));
}

async function saveAndContinue(event) {
  event.preventDefault();
  if (!await settle()) return;
  const cutOff = isCutOff();
  const nextIsKept = await isKeptOffline(answerForm.dataset.next);
  if (cutOff && !nextIsKept) {
    document.getElementById("cut-off").hidden = false;
  } else {
    location.assign(answerForm.dataset.next);
  }
}

// Enter goes on to the next field; it would otherwise leave the page with questions unanswered.
function nextFieldOnEnter(event) {
  const field = event.target;
  if (event.key !== "Enter" || !field.matches("form[data-save] input")) return;
  event.preventDefault();
  const controls = [...field.form.querySelectorAll("input:not([type=hidden]), textarea, .primary")];
  const visible = controls.filter((control) => control.offsetParent);
  const fromHere = visible.slice(visible.indexOf(field));
  // Radio buttons share a name, and make one stop: at the one that is chosen, if any is.
  const next = fromHere.find((control) => control.name !== field.name);
  const chosen = visible.find((control) => control.name === next.name && control.checked);
  (chosen ?? next).focus();
}

function askBeforeLeavingCopies(event) {
  const leaving = event.target.closest("a[href]:not(.term, [href^='#'])");
  if (!leaving || !questions.some((question) => question.copied)) return;
  if (!confirm("The answers that you copied are not saved yet. Leave without them?")) {
    event.preventDefault();
  }
}

// ---- Keeping pages for when the link is down ----

async function keepPages() {
  const loaded = performance.getEntriesByType("resource").map((resource) => resource.name);
  const assets = loaded.filter((url) => url.includes("/static/"));
  const ahead = answerForm?.dataset.ahead.split(" ") ?? [];
  const { tasks, check } = banner.dataset;
  const pages = [location.pathname, tasks, check, glossary, ...ahead].filter(Boolean);
  const registration = await navigator.serviceWorker.ready;
  registration.active.postMessage([...assets, ...pages]);
}

document.addEventListener("submit", sendIfConnected);
answerForm?.addEventListener("submit", saveAndContinue);
document.addEventListener("keydown", nextFieldOnEnter);
document.addEventListener("visibilitychange", () => {
  for (const question of questions) question.hurry();
});
document.addEventListener("click", askBeforeLeavingCopies);
addEventListener("outbox", showUnsent);
addEventListener("online", showUnsent);
showUnsent();

// Browsers offer service workers only on HTTPS and on localhost. Elsewhere, or if this one is
// refused, answers still wait, but pages need the link.
navigator.serviceWorker?.register(banner.dataset.worker).then(keepPages, () => {});
