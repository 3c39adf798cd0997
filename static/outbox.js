// Answers wait here, in the browser's storage, until the server has acknowledged them.
//
// Each edit has a new `key`, and lists in `seen` the keys of the versions that it builds on. So an answer sent twice
// is stored once, and the server can tell when it would overwrite one that this tab never saw.

const user = document.body.dataset.user;
const UNSENT = `riskweb:unsent:${user}:`;
const SAVED = `riskweb:saved:${user}:`;
const RETRY_AFTER = 3000;

// Holds what the browser's storage refuses, for as long as the page is open.
const memory = new Map();
export const link = { trouble: "", retryAt: 0 };

function stored(action, otherwise) {
  try {
    return action();
  } catch {
    return otherwise;
  }
}

const read = (name) =>
  memory.get(name) ?? stored(() => JSON.parse(localStorage.getItem(name)), null);
const changed = () => dispatchEvent(new Event("outbox"));

function write(name, value) {
  memory.delete(name);
  if (!stored(() => (localStorage.setItem(name, JSON.stringify(value)), true), false)) {
    memory.set(name, value);
  }
}

function erase(name) {
  memory.delete(name);
  stored(() => localStorage.removeItem(name));
}

// crypto.randomUUID needs HTTPS.
export function newKey() {
  const hex = Array.from(
    crypto.getRandomValues(new Uint8Array(16)),
    (byte) => byte.toString(16).padStart(2, "0"),
  );
  return hex.join("").replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

export const get = (slot) => read(UNSENT + slot);
export const lastSaved = (question) => read(SAVED + question);
export const durable = () => ![...memory.keys()].some((name) => name.startsWith(UNSENT));

export function entries() {
  const names = new Set([...stored(() => Object.keys(localStorage), []), ...memory.keys()]);
  return [...names].filter((name) => name.startsWith(UNSENT)).map(read).filter(Boolean).sort((
    a,
    b,
  ) => a.due - b.due);
}

export function put(entry) {
  write(UNSENT + entry.slot, entry);
  changed();
}

export function discard(slot) {
  erase(UNSENT + slot);
  changed();
}

export function post(url, fields, options = {}) {
  const token = document.cookie.match(/(?:^|; )riskweb_csrf=([^;]*)/)?.[1] ?? "";
  return fetch(url, {
    method: "POST",
    body: new URLSearchParams(fields),
    headers: { "X-CSRFToken": token },
    redirect: "manual",
    signal: AbortSignal.timeout(20000),
    ...options,
  });
}

const REFUSALS = { 409: "conflict", 422: "refused", 423: "closed" };

async function send(entry) {
  const fields = { ...entry.version, ...entry.values, key: entry.key, seen: entry.seen.join(" ") };
  // keepalive lets the request outlive the page, but browsers refuse it for large bodies.
  const response = await post(entry.url, fields, {
    keepalive: JSON.stringify(fields).length < 5000,
  });
  if (response.type === "opaqueredirect" || response.status === 403) {
    return "You are signed out. Open your link again.";
  }
  if (response.status >= 500) {
    // To the back of the queue, so that one answer which the server chokes on holds up no other.
    if (get(entry.slot)?.key === entry.key) {
      write(UNSENT + entry.slot, { ...entry, due: Date.now() });
    }
    return "The server could not save it.";
  }
  const refusal = response.status === 404 ? "closed" : REFUSALS[response.status];
  const reply = response.status === 404
    ? { message: "This question is no longer put to you." }
    : await response.json();
  const now = get(entry.slot);
  if (response.ok) {
    if (reply.id >= (lastSaved(entry.question)?.id ?? 0)) {
      write(SAVED + entry.question, { ...reply, sent: entry.key });
    }
    if (now?.key === entry.key) erase(UNSENT + entry.slot);
    else if (now) write(UNSENT + entry.slot, { ...now, seen: [...now.seen, reply.key] });
  } else if (now?.key === entry.key) {
    write(UNSENT + entry.slot, { ...now, refusal, reply });
  }
  return "";
}

let sending = null;

// Sends what is due, one answer at a time.
export function flush() {
  return (sending ??= (async () => {
    await null;
    for (let entry; (entry = entries().find((each) => !each.refusal && each.due <= Date.now()));) {
      link.trouble = await send(entry).catch(() => "There is no connection.");
      link.retryAt = link.trouble ? Date.now() + RETRY_AFTER : 0;
      changed();
      if (link.trouble) break;
    }
    sending = null;
  })());
}

// A round may have been opened again since the last visit.
for (const entry of entries()) if (entry.refusal === "closed") put({ ...entry, refusal: "" });

setInterval(() => Date.now() >= link.retryAt && flush(), 400);
addEventListener("online", flush);
addEventListener("storage", changed);
addEventListener("beforeunload", (event) => durable() || event.preventDefault());
