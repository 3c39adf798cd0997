// What is typed or chosen in a form marked data-draft survives a reload, until the form has been
// sent without error.

const PREFIX = `riskweb:draft:${document.body.dataset.user}:${location.pathname}:`;
// Holds the name of the draft that was sent last, until the next page shows how that went.
const SENT = "riskweb:draft-sent";
const forms = [...document.querySelectorAll("form[data-draft]")];

function boxes(form) {
  return [...form.querySelectorAll("textarea, input[type=text]")];
}

function radios(form) {
  return [...form.querySelectorAll("input[type=radio]")];
}

function isEdited(form) {
  const typed = boxes(form).some((box) => box.value.trim() !== box.defaultValue.trim());
  const chosen = radios(form).some((radio) => radio.checked !== radio.defaultChecked);
  return typed || chosen;
}

export function hasDraft() {
  return forms.some(isEdited);
}

function askBeforeLeavingDraft(event) {
  if (forms.includes(event.target) || !hasDraft()) return;
  if (!confirm("Something that you typed on this page is not saved. Go on without it?")) {
    event.preventDefault();
  }
}

function forgetAcceptedDraft() {
  const sentName = sessionStorage.getItem(SENT);
  const refused = document.querySelector(".note.error:not([hidden]), .fault");
  if (sentName && !refused) sessionStorage.removeItem(sentName);
  sessionStorage.removeItem(SENT);
}

function restore(form, draft) {
  for (const field of [...boxes(form), ...form.querySelectorAll("select")]) {
    field.value = draft[field.name] ?? field.value;
  }
  for (const radio of radios(form)) {
    if (radio.name in draft) radio.checked = draft[radio.name] === radio.value;
  }
}

function keepDraft(form) {
  const name = PREFIX + form.dataset.draft;
  restore(form, JSON.parse(sessionStorage.getItem(name)) ?? {});
  form.addEventListener("input", () => {
    const draft = Object.fromEntries(new FormData(form));
    sessionStorage.setItem(name, JSON.stringify(draft));
  });
  form.addEventListener("submit", () => sessionStorage.setItem(SENT, name));
}

// Captured, so that it is asked before anything else takes the form as sent.
addEventListener("submit", askBeforeLeavingDraft, { capture: true });

try {
  forgetAcceptedDraft();
  addEventListener("held-back", () => sessionStorage.removeItem(SENT));
  forms.forEach(keepDraft);
} catch {
  // With storage switched off, text is still left alone by updates; only a reload loses it.
}
