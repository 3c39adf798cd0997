// Answers wait here, in the browser's storage, until the server has acknowledged them.
//
// Each edit has a new `key`, and lists in `seen` the keys of the versions that it builds on. So an
// answer sent twice is stored once, and the server can tell when it would overwrite one that this
// tab never saw.
//
// An entry is made by `Question.newEntry`. It lies in a `slot`, where a later edit replaces it, and
// is sent once it is `due`. If the server refuses it, it stays, with the `refusal` and the `reply`.
import { isUnreachable, timeLimit } from "./network.js";

const user = document.body.dataset.user;
const UNSENT = `riskweb:unsent:${user}:`;
const SAVED = `riskweb:saved:${user}:`;
const RETRY_AFTER = 3000;
const CHECK_EVERY = 400;
const GIVE_UP_AFTER = 20000;
// keepalive lets a request outlive the page, but browsers refuse it for large bodies.
const KEEPALIVE_LENGTH = 5000;
const NO_CONNECTION = "There is no connection.";
const REFUSALS = { 404: "closed", 409: "conflict", 422: "refused", 423: "closed" };

// `trouble` says why the last answer did not get through, and is empty if it did.
export const link = { trouble: "", retryAt: 0 };

// ---- Storage, which may be full or switched off ----

// Holds what the browser's storage refuses, for as long as the page is open.
const memory = new Map();

function read(name) {
  if (memory.has(name)) return memory.get(name);
  try {
    return JSON.parse(localStorage.getItem(name));
  } catch {
    return null;
  }
}

function write(name, value) {
  memory.delete(name);
  try {
    localStorage.setItem(name, JSON.stringify(value));
  } catch {
    memory.set(name, value);
  }
}

function erase(name) {
  memory.delete(name);
  try {
    localStorage.removeItem(name);
  } catch {
    // Then it was only in memory.
  }
}

function namesInStorage() {
  try {
    return Object.keys(localStorage);
  } catch {
    return [];
  }
}

// ---- The entries ----

export function announceChange() {
  dispatchEvent(new Event("outbox"));
}

// In the shape of a UUID. crypto.randomUUID needs HTTPS.
export function newKey() {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  const hex = Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
  return hex.replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

export function get(slot) {
  return read(UNSENT + slot);
}

// The server's reply to the latest answer that any tab of this browser has saved.
export function lastSaved(question) {
  return read(SAVED + question);
}

// Whether every unsent answer would survive the closing of the page.
export function durable() {
  for (const name of memory.keys()) {
    if (name.startsWith(UNSENT)) return false;
  }
  return true;
}

// Every unsent answer of this user, the first due first.
export function entries() {
  const names = new Set([...namesInStorage(), ...memory.keys()]);
  const found = [];
  for (const name of names) {
    if (!name.startsWith(UNSENT)) continue;
    const entry = read(name);
    if (entry) found.push(entry);
  }
  return found.sort((a, b) => a.due - b.due);
}

export function put(entry) {
  write(UNSENT + entry.slot, entry);
  announceChange();
}

export function discard(slot) {
  erase(UNSENT + slot);
  announceChange();
}

// ---- Sending ----

export function post(url, fields, options = {}) {
  const cookie = document.cookie.match(/(?:^|; )riskweb_csrf=([^;]*)/);
  return fetch(url, {
    method: "POST",
    body: new URLSearchParams(fields),
    headers: { "X-CSRFToken": cookie?.[1] ?? "" },
    redirect: "manual",
    signal: timeLimit(GIVE_UP_AFTER),
    ...options,
  });
}

// In the three functions below, the slot may have been edited or emptied while `sent` was on its
// way. What it holds now must never be lost to a reply about something older.

function recordSaved(sent, reply) {
  const current = get(sent.slot);
  const latestId = lastSaved(sent.question)?.id ?? 0;
  if (reply.id >= latestId) write(SAVED + sent.question, { ...reply, sent: sent.key });
  if (!current) return;
  if (current.key === sent.key) {
    erase(UNSENT + sent.slot);
  } else {
    write(UNSENT + sent.slot, { ...current, seen: [...current.seen, reply.key] });
  }
}

function recordRefusal(sent, refusal, reply) {
  const current = get(sent.slot);
  if (current?.key === sent.key) write(UNSENT + sent.slot, { ...current, refusal, reply });
}

// So that one answer which the server chokes on holds up no other.
function moveToBack(sent) {
  const current = get(sent.slot);
  if (current?.key === sent.key) write(UNSENT + sent.slot, { ...sent, due: Date.now() });
}

async function replyOf(response) {
  if (response.status === 404) return { message: "This question is no longer put to you." };
  return await response.json();
}

// Returns the trouble with the link, or "" if the server has saved or refused the answer.
async function send(entry) {
  const fields = { ...entry.version, ...entry.values, key: entry.key, seen: entry.seen.join(" ") };
  const keepalive = JSON.stringify(fields).length < KEEPALIVE_LENGTH;
  const response = await post(entry.url, fields, { keepalive });
  if (response.type === "opaqueredirect" || response.status === 403) {
    return "You are signed out. Open your link again.";
  }
  if (response.status >= 500) {
    moveToBack(entry);
    return isUnreachable(response) ? NO_CONNECTION : "The server could not save it.";
  }
  const reply = await replyOf(response);
  if (response.ok) {
    recordSaved(entry, reply);
  } else {
    recordRefusal(entry, REFUSALS[response.status], reply);
  }
  return "";
}

function nextDue() {
  return entries().find((entry) => !entry.refusal && entry.due <= Date.now());
}

// The run of `sendAllDue` that is under way, if any.
let sending = null;

async function sendAllDue() {
  // Lets `flush` set `sending` first. With nothing due, it would be cleared and then set for ever.
  await null;
  for (let entry = nextDue(); entry; entry = nextDue()) {
    link.trouble = await send(entry).catch(() => NO_CONNECTION);
    link.retryAt = link.trouble ? Date.now() + RETRY_AFTER : 0;
    announceChange();
    if (link.trouble) break;
  }
  sending = null;
}

// Sends what is due, one answer at a time.
export function flush() {
  sending ??= sendAllDue();
  return sending;
}

// A round may have been opened again since the last visit.
for (const entry of entries()) {
  if (entry.refusal === "closed") put({ ...entry, refusal: "" });
}

setInterval(() => {
  if (Date.now() >= link.retryAt) flush();
}, CHECK_EVERY);
addEventListener("online", flush);
addEventListener("storage", announceChange);
addEventListener("beforeunload", (event) => {
  if (!durable()) event.preventDefault();
});
