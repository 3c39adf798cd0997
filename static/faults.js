// The table of faults and the sheet of fixes, which change in place and lose nothing typed.
//
// Each fault is a tbody, marked data-unsaved once it is typed in. Whatever is marked data-live holds
// nothing typed, and is replaced by its twin from a newer copy of the page.

const TYPING_PAUSE = 250;
const SENDING_TIME = 10000;
const UNREACHED = "Riskweb did not answer. Check the connection, and try again.";
const SENT_ELSEWHERE = "You have been signed out, or the study archived. " +
  "See to that in another tab, and try again.";
const GONE = "This is no longer there. Copy what you need, and reload the page.";

const choices = document.getElementById("choices");
const sheet = document.getElementById("sheet");
const byId = (id) => document.getElementById(id);
const unsavedFaults = () => [...document.querySelectorAll("[data-unsaved]")];
const keysOf = (faults) => faults.map((fault) => fault.dataset.fault).join(" ");

// ---- Asking the server ----

// Throws an error whose message is for the user.
async function ask(address, options) {
  let response;
  let text;
  try {
    response = await fetch(address, { ...options, redirect: "manual" });
    text = await response.text();
  } catch {
    throw new Error(UNREACHED);
  }
  if (response.type === "opaqueredirect") throw new Error(SENT_ELSEWHERE);
  if (response.status === 404) throw new Error(GONE);
  if (!response.ok) throw new Error(`Riskweb gave the error ${response.status}. Try again.`);
  return new DOMParser().parseFromString(text, "text/html");
}

function warn(note, message) {
  note.textContent = message;
  note.hidden = !message;
  if (message) note.scrollIntoView({ block: "nearest" });
}

function say(message) {
  byId("said").textContent = message;
}

let lastTurn = Promise.resolve();

// One at a time, so that a slow answer never lands on top of a later one.
function inTurn(work) {
  lastTurn = lastTurn.then(work).catch((error) => {
    warn(byId("trouble"), `The table could not be updated. ${error.message}`);
  });
  return lastTurn;
}

// ---- Changing the table ----

function keepingFocus(change) {
  const focused = document.activeElement;
  change();
  const heir = focused.isConnected ? focused : byId(focused.id);
  heir?.focus({ preventScroll: true });
}

function renew(parts, page) {
  for (const part of parts) {
    const twin = page.getElementById(part.id);
    // A list that is in use may be open.
    const isInUse = choices.contains(part) && part.contains(document.activeElement);
    if (!twin || isInUse) continue;
    part.replaceWith(twin);
    globalThis.htmx?.process(twin);
  }
}

// The same rows in the same order, with what is true of them now.
async function refresh() {
  const faults = [...document.querySelectorAll("[data-fault]")];
  const page = await ask(location.href, { headers: { "Riskweb-Rows": keysOf(faults) } });
  for (const fault of faults) {
    if (!page.getElementById(fault.id) && !("unsaved" in fault.dataset)) fault.remove();
  }
  keepingFocus(() => renew(document.querySelectorAll("[data-live]"), page));
  warn(byId("trouble"), "");
}

// Another search, order or page. Rows with unsaved work come along.
async function show(address) {
  const page = await ask(address, { headers: { "Riskweb-Unsaved": keysOf(unsavedFaults()) } });
  const listing = page.getElementById("listing");
  if (!listing) throw new Error(GONE);
  keepingFocus(() => {
    for (const fault of unsavedFaults()) {
      renew(fault.querySelectorAll("[data-live]"), page);
      const twin = page.getElementById(fault.id);
      if (twin) twin.replaceWith(fault);
      else listing.querySelector("thead").after(fault);
    }
    byId("listing").replaceWith(listing);
    renew(document.querySelectorAll("[data-live]"), page);
  });
  history.replaceState(null, "", address);
  warn(byId("trouble"), "");
  say(byId("count").textContent);
}

function chosenAddress() {
  const given = [...new FormData(choices)].filter(([, value]) => value);
  return `?${new URLSearchParams(given)}`;
}

let pause;

function showChosen(event) {
  event.preventDefault();
  clearTimeout(pause);
  const isTyping = event.type === "input" && event.target.type === "search";
  pause = setTimeout(() => inTurn(() => show(chosenAddress())), isTyping ? TYPING_PAUSE : 0);
}

function followInPlace(event) {
  const link = event.target.closest("#listing a[href^='?']");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  if ("clear" in link.dataset) {
    for (const name of ["q", "show", "subsystem"]) choices.elements[name].value = "";
  }
  inTurn(async () => {
    await show(link.href);
    if (link.id) return;
    // The link has gone, so reading goes on from the top of the table.
    byId("listing").focus({ preventScroll: true });
    choices.scrollIntoView({ block: "nearest" });
  });
}

let isAwaitingResults = false;

// Elsewhere the end of a job reloads the page.
function takeNewResults(event) {
  if (!event.detail.xhr.getResponseHeader("HX-Refresh")) return;
  event.preventDefault();
  if (isAwaitingResults) return;
  isAwaitingResults = true;
  inTurn(refresh).then(() => isAwaitingResults = false);
}

// ---- Editing in a row ----

async function openEditor(button) {
  const fault = button.closest("[data-fault]");
  if (!fault.querySelector(".row-editor")) {
    const page = await ask(button.dataset.edit);
    const cell = fault.insertRow().insertCell();
    cell.colSpan = fault.rows[0].cells.length;
    cell.append(page.querySelector("form"));
  }
  fault.querySelector("textarea").focus({ preventScroll: true });
  fault.scrollIntoView({ block: "nearest" });
}

function closeEditor(form) {
  const fault = form.closest("[data-fault]");
  const hadFocus = form.contains(document.activeElement) ||
    document.activeElement === document.body;
  form.closest("tr").remove();
  delete fault.dataset.unsaved;
  if (hadFocus) fault.querySelector("[data-edit]").focus();
}

function cancel(form) {
  if (form.closest("[data-unsaved]") && !confirm("Discard what you typed?")) return;
  closeEditor(form);
}

// Signing in again ends the old one. This also shows that the server will take the form.
async function renewToken(form) {
  const page = await ask(form.action);
  const field = "[name=csrfmiddlewaretoken]";
  form.querySelector(field).value = page.querySelector(field).value;
}

function warnUnsaved(note, error) {
  warn(note, `This is not saved yet. ${error.message}`);
}

// Returns the form with its errors, or null once it is saved.
async function send(form) {
  await renewToken(form);
  const body = new URLSearchParams(new FormData(form));
  const page = await ask(form.action, { method: "POST", body });
  return page.querySelector("form");
}

function setBusy(form, isBusy) {
  form.setAttribute("aria-busy", isBusy);
  // What was typed during a slow save would be lost with the form.
  for (const field of form.querySelectorAll("input, textarea")) field.readOnly = isBusy;
}

async function save(form) {
  if (form.getAttribute("aria-busy") === "true") return;
  setBusy(form, true);
  let refused;
  try {
    refused = await send(form);
  } catch (error) {
    warnUnsaved(form.querySelector("[data-trouble]"), error);
    return;
  } finally {
    setBusy(form, false);
  }
  if (refused) {
    form.replaceWith(refused);
    const firstWrong = refused.querySelector("[aria-invalid=true]");
    (firstWrong ?? refused.querySelector("textarea")).focus();
    return;
  }
  closeEditor(form);
  say("Saved.");
  inTurn(refresh);
}

function onClick(event) {
  const button = event.target.closest("[data-edit]");
  if (button) inTurn(() => openEditor(byId(button.id)));
  if (event.target.closest("[data-cancel]")) cancel(event.target.form);
}

function onKey(event) {
  const form = event.target.closest(".row-editor");
  if (!form || event.isComposing) return;
  if (event.key === "Escape") cancel(form);
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    save(form);
  }
}

// ---- Unsaved work ----

let isSendingSheet = false;

// Sent to a server that is out of reach, it would give way to the browser's error page.
async function sendSheet() {
  if (isSendingSheet) return;
  isSendingSheet = true;
  try {
    await renewToken(sheet);
    sheet.submit();
    // The page is still here if its loading was stopped.
    setTimeout(() => isSendingSheet = false, SENDING_TIME);
  } catch (error) {
    isSendingSheet = false;
    warnUnsaved(byId("sheet-trouble"), error);
  }
}

function onSubmit(event) {
  if (event.target === sheet) {
    event.preventDefault();
    sendSheet();
  } else if (event.target.matches(".row-editor")) {
    event.preventDefault();
    save(event.target);
  }
}

function countUnsaved() {
  const count = unsavedFaults().length;
  if (sheet) byId("unsaved").textContent = count ? `${count} not saved yet` : "";
}

function markUnsaved(event) {
  const fault = event.target.closest("[data-fault]");
  if (fault) fault.dataset.unsaved = "";
  countUnsaved();
}

function askBeforeLeaving(event) {
  if (isSendingSheet || !unsavedFaults().length) return;
  event.preventDefault();
  event.returnValue = true;
}

if (choices) {
  const main = byId("main");
  choices.addEventListener("input", showChosen);
  choices.addEventListener("submit", showChosen);
  main.addEventListener("click", followInPlace);
  main.addEventListener("click", onClick);
  main.addEventListener("keydown", onKey);
  main.addEventListener("input", markUnsaved);
  main.addEventListener("submit", onSubmit);
  main.addEventListener("htmx:beforeOnLoad", takeNewResults);
  addEventListener("beforeunload", askBeforeLeaving);
  countUnsaved();
  sheet?.querySelector("[aria-invalid=true]")?.focus();
}
