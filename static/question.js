// One question on the page. It echoes what is typed, puts each edit in the outbox, and says where
// that edit stands.
import { addKeys } from "./keys.js";
import * as outbox from "./outbox.js";
import { learn, lossOf } from "./reading.js";
import { Scale } from "./scale.js";

const PAUSE_BEFORE_SAVING = 2000;
const UNTIL_THE_BOX_IS_LEFT = 600000;
const PAUSE_BEFORE_ECHO = 300;
const WAIT_FOR_SAVING = 4000;
const LEAD_IN = "That is ";
const NO_PREVIEW = { echoes: {}, errors: {}, curve: "", values: {} };

// Those that are on the page.
export const questions = [];

export function button(label, action, className = "") {
  const element = document.createElement("button");
  element.type = "button";
  element.textContent = label;
  element.onclick = action;
  element.className = className;
  return element;
}

// Without the prefix that tells one question's fields from another's.
function nameOf(field) {
  return field.name.slice(field.name.indexOf("-") + 1);
}

function valuesOf(fields) {
  return Object.fromEntries(fields.map((field) => [nameOf(field), field.value]));
}

function isChoice(field) {
  return field.type === "radio" || field.type === "checkbox";
}

function isProbability(field) {
  return field.inputMode === "decimal";
}

// 0 and 1 are how most answers begin, and as answers they are the most extreme.
function isOnlyBegun(field) {
  if (!isProbability(field)) return false;
  const beforeCursor = field.value.slice(0, field.selectionEnd);
  const afterCursor = field.value.slice(beforeCursor.length);
  return /^\s*(1|0[.,]?0*|1\s*(in|\/)\s*1)\s*$/.test(beforeCursor) && /^%?$/.test(afterCursor);
}

// Left alone when unchanged, or a button could be replaced between the press and the release.
function say(line, text, buttons) {
  if (line.dataset.text === text) return;
  line.dataset.text = text;
  // Where five echoes share a line, the stylesheet drops these words.
  const leadIn = document.createElement("span");
  leadIn.className = "lead-in";
  leadIn.textContent = text.startsWith(LEAD_IN) ? LEAD_IN : "";
  line.replaceChildren(leadIn, text.slice(leadIn.textContent.length));
  if (buttons.length) line.append(document.createElement("br"), ...buttons);
}

// Each scale shows the others' answers too.
function redraw() {
  for (const question of questions) question.scale.draw();
}

export function questionId(saveTo, version) {
  return `${saveTo}|${version.environment}|${version.round}`;
}

function pause(milliseconds) {
  return new Promise((done) => setTimeout(done, milliseconds));
}

function needsMending(question) {
  const refusal = question.entry?.refusal;
  return Boolean(refusal) && refusal !== "closed";
}

// Sends every answer on the page. Returns false, having gone to it, if one needs mending.
export async function settle() {
  for (const question of questions) {
    if (question.copied) {
      question.edit(0);
    } else {
      question.hurry();
    }
  }
  await Promise.race([outbox.flush(), pause(WAIT_FOR_SAVING)]);
  const stuck = questions.find(needsMending);
  if (!stuck) return true;
  stuck.element.scrollIntoView();
  stuck.focus();
  return false;
}

export class Question {
  // `others` gives the `loss` and `look` of the expert's answers in the other environments.
  // `initial` fills boxes that came empty.
  constructor(element, others, initial) {
    this.element = element;
    this.others = others;
    this.form = element.closest("form");
    // What the server knew when it made the page.
    this.page = JSON.parse(element.dataset.question);
    const { seen, ...version } = valuesOf([...element.querySelectorAll("[type=hidden]")]);
    this.version = version;
    this.id = questionId(this.form.dataset.save, version);
    // New for each page load, so that two tabs never share a slot.
    this.ownSlot = outbox.newKey();
    // Until the first edit, this may be the slot of an entry from before, whose key is `adopted`.
    this.slot = this.ownSlot;
    this.adopted = undefined;
    // The keys of the versions that the next edit builds on.
    this.seen = seen ? [seen] : [];
    this.saved = this.page.saved;
    // Whether the boxes hold the answers to another fault, not yet saved as answers to this one.
    this.copied = this.page.copied;

    const boxes = this.fields.filter(isProbability);
    boxes.forEach(addKeys);
    this.scale = new Scale(this, new Map(boxes.map((field) => [nameOf(field), field])));
    // On a slow link the expert may have begun before this script arrived.
    const early = this.typedSinceLoading();
    if (initial) this.fill(initial);
    this.restore();
    if (Object.keys(early).length > 0) {
      this.fill({ ...this.values, ...early });
      this.edit(isOnlyBegun(document.activeElement) ? UNTIL_THE_BOX_IS_LEFT : PAUSE_BEFORE_SAVING);
    }
    this.listen();
    this.showStatus();
    if (!this.isBlank()) this.echo();
    questions.push(this);
    redraw();
  }

  listen() {
    this.element.addEventListener("input", (event) => {
      this.edit(isOnlyBegun(event.target) ? UNTIL_THE_BOX_IS_LEFT : PAUSE_BEFORE_SAVING);
    });
    this.element.addEventListener("change", () => this.hurry());
    this.element.addEventListener("focusout", () => this.hurry());
    this.element.querySelector("[data-keep]")?.addEventListener("click", () => this.keepEarlier());
    this.onOutbox = () => this.showStatus();
    addEventListener("outbox", this.onOutbox);
  }

  focus() {
    this.fields.find((field) => field.offsetParent).focus({ preventScroll: true });
  }

  // For a card that leaves the page. What it has put in the outbox stays there.
  close() {
    this.hurry();
    removeEventListener("outbox", this.onOutbox);
    questions.splice(questions.indexOf(this), 1);
    outbox.announceChange();
  }

  // ---- The boxes ----

  get fields() {
    return [...this.element.querySelectorAll("input:not([type=hidden]), textarea")];
  }

  get values() {
    return valuesOf(this.fields.filter((field) => field.checked || !isChoice(field)));
  }

  typedSinceLoading() {
    const typed = {};
    for (const field of this.fields) {
      if (!isChoice(field)) {
        if (field.value !== field.defaultValue) typed[nameOf(field)] = field.value;
      } else if (field.checked !== field.defaultChecked) {
        // Of two radio buttons that have changed, the one now chosen counts.
        typed[nameOf(field)] ||= field.checked ? field.value : "";
      }
    }
    return typed;
  }

  isBlank() {
    return Object.values(this.values).every((value) => !value.trim());
  }

  // What the boxes say. While they are empty, the last answer stands.
  get loss() {
    if (!this.isBlank()) return lossOf(this.version.form, this.values);
    return (this.saved ?? this.page).loss ?? null;
  }

  fill(values) {
    for (const field of this.fields) {
      const value = values[nameOf(field)] ?? "";
      if (isChoice(field)) {
        field.checked = field.value === value;
      } else {
        field.value = value;
      }
    }
    redraw();
  }

  // Changes some boxes as typing in them would.
  type(values) {
    const isNew = Object.entries(values).some(([name, value]) => this.values[name] !== value);
    if (!isNew) return;
    this.fill({ ...this.values, ...values });
    this.edit(PAUSE_BEFORE_SAVING);
    // A drag outruns the echo, which would go on saying the old figure.
    for (const field of this.fields.filter(isProbability)) {
      if (nameOf(field) in values) this.echoField(field, NO_PREVIEW);
    }
  }

  fillAndSave(values) {
    this.fill(values);
    this.edit(0);
  }

  // Gives the earlier round's answer again, with a new reason if one has been typed.
  keepEarlier() {
    const values = { ...this.page.earlier };
    if (this.values.reason.trim()) values.reason = this.values.reason;
    this.fillAndSave(values);
  }

  // ---- Saving ----

  get entry() {
    return outbox.get(this.slot);
  }

  get savedId() {
    return this.saved?.id ?? 0;
  }

  buildOn(saved) {
    this.saved = saved;
    this.seen = [saved.key];
  }

  restore() {
    // The page may be an old copy, kept for working offline.
    const latest = outbox.lastSaved(this.id);
    if (latest && latest.id > this.savedId) {
      this.buildOn(latest);
      if (!this.copied) this.fill(latest.values);
    }
    // Answers may be waiting from before a reload.
    const waiting = outbox.entries().filter((entry) => entry.question === this.id);
    const refused = waiting.find((entry) => entry.refusal);
    const entry = refused ?? waiting[waiting.length - 1];
    if (entry) {
      this.slot = entry.slot;
      this.adopted = entry.key;
      this.seen = [...entry.seen, entry.key];
      if (!this.copied) this.fill(entry.values);
    }
  }

  newEntry(pause) {
    let title = this.form.dataset.title;
    if (this.page.place) title += `, ${this.page.place}`;
    return {
      question: this.id,
      url: this.form.dataset.save,
      page: this.form.dataset.page ?? location.pathname,
      title,
      slot: this.slot,
      version: this.version,
      values: this.values,
      key: outbox.newKey(),
      seen: this.seen,
      due: Date.now() + pause,
    };
  }

  // Puts what the boxes hold in the outbox, to be sent after `pause` milliseconds.
  edit(pause) {
    const previousSlot = this.slot;
    // An adopted entry is dropped only if its own tab has not edited it since.
    const replacesAdopted = previousSlot !== this.ownSlot && this.entry?.key === this.adopted;
    this.slot = this.ownSlot;
    this.copied = false;
    if (this.isBlank()) {
      outbox.discard(this.slot);
    } else {
      const entry = this.newEntry(pause);
      this.seen = [...entry.seen, entry.key];
      outbox.put(entry);
    }
    if (replacesAdopted) outbox.discard(previousSlot);
    redraw();
    clearTimeout(this.echoTimer);
    this.echoTimer = setTimeout(() => this.echo(), PAUSE_BEFORE_ECHO);
  }

  // Sends without waiting for a pause in the typing.
  hurry() {
    const entry = this.entry;
    if (!entry) return;
    if (entry.due > Date.now()) outbox.put({ ...entry, due: Date.now() });
    if (!outbox.link.trouble) outbox.flush();
  }

  // ---- Saying back how the server reads what is typed ----

  async fetchPreview() {
    const fields = { ...this.version, ...this.values };
    try {
      const response = await outbox.post(this.form.dataset.preview, fields);
      return response.ok ? await response.json() : NO_PREVIEW;
    } catch {
      return NO_PREVIEW;
    }
  }

  async echo() {
    const asked = JSON.stringify(this.values);
    const preview = await this.fetchPreview();
    const editedSince = asked !== JSON.stringify(this.values);
    if (editedSince) return;
    for (const [name, value] of Object.entries(preview.values)) learn(this.values[name], value);
    redraw();
    for (const field of this.fields.filter(isProbability)) this.echoField(field, preview);
    const curve = this.element.querySelector("[data-curve]");
    if (curve) curve.innerHTML = preview.curve;
  }

  echoField(field, preview) {
    const name = nameOf(field);
    const error = preview.errors[name];
    const text = error?.message ?? preview.echoes[name] ?? "";
    // What could be read in two ways gets a button for each.
    const readings = error?.readings ?? [];
    const buttons = readings.map((reading) => button(reading, () => this.choose(field, reading)));
    const line = field.closest(".field").querySelector(".echo");
    say(line, text, buttons);
    line.classList.toggle("fault", Boolean(error));
    field.setAttribute("aria-invalid", Boolean(error));
  }

  choose(field, reading) {
    this.fillAndSave({ ...this.values, [nameOf(field)]: reading });
    field.focus();
  }

  // ---- Saying where the answer stands ----

  showStatus() {
    const latest = outbox.lastSaved(this.id);
    if (latest) this.acknowledge(latest);
    const { tone = "", text, buttons = [] } = this.status(this.entry, latest);
    const line = this.element.querySelector(".status");
    line.className = `status ${tone}`;
    say(line, text, buttons);
  }

  // Once an edit that this tab has seen is saved, the versions before it need no more mention.
  acknowledge(latest) {
    const position = this.seen.indexOf(latest.sent);
    if (position >= 0 && latest.id >= this.savedId) {
      const since = this.seen.slice(position).filter((key) => key !== latest.key);
      this.saved = latest;
      this.seen = [latest.key, ...since];
    }
  }

  status(entry, latest) {
    if (this.copied) return this.statusOfCopy(entry);
    if (!entry) return this.statusOfSaved(latest);
    if (entry.refusal === "conflict") return this.statusOfConflict(entry.reply);
    if (entry.refusal) return this.statusOfRefusal(entry.reply);
    return this.statusOfWaiting(entry);
  }

  statusOfCopy(entry) {
    if (entry || !this.saved) {
      const text = "Copied, and not saved yet. Adjust it, or press Save and continue.";
      return { tone: "warning", text };
    }
    const undo = () => {
      this.copied = false;
      this.fill(this.saved.values);
      this.echo();
      this.showStatus();
    };
    return {
      tone: "warning",
      text: `Copied, and not saved yet. It would replace your answer: ${this.saved.summary}.`,
      buttons: [button("Keep my answer", undo)],
    };
  }

  statusOfConflict(theirs) {
    const keepMine = () => {
      this.seen.push(theirs.key);
      this.edit(0);
    };
    const keepTheirs = () => {
      this.buildOn(theirs);
      this.fill(theirs.values);
      outbox.discard(this.slot);
      this.echo();
    };
    return {
      tone: "error",
      text: `Not saved. Another tab or device has saved: ${theirs.summary}.`,
      buttons: [button("Replace it with this", keepMine), button("Keep the other", keepTheirs)],
    };
  }

  statusOfRefusal(reply) {
    let text = `Not saved yet. ${reply.message}`;
    if (this.saved) text += ` Your saved answer stands: ${this.saved.summary}.`;
    return { tone: reply.incomplete ? "warning" : "error", text };
  }

  statusOfWaiting(entry) {
    if (entry.due > Date.now() + PAUSE_BEFORE_SAVING) {
      return { text: "Not saved yet. Go on typing, or leave the box." };
    }
    const { trouble } = outbox.link;
    if (!trouble) return { text: "Saving…" };
    const where = outbox.durable() ? "Kept on this device" : "Keep this page open";
    const text = `${trouble} ${where}: it will be checked and sent as soon as it can be.`;
    return { tone: "warning", text };
  }

  statusOfSaved(latest) {
    if (latest && latest.id > this.savedId) {
      return { tone: "warning", text: `Another tab has since saved: ${latest.summary}.` };
    }
    if (!this.saved) return { text: "" };
    if (this.isBlank()) {
      const text = `Your saved answer stands: ${this.saved.summary}. Give another, or decline.`;
      return { tone: "warning", text };
    }
    const asksConfidence = this.element.querySelector("[name$=confidence]");
    if (asksConfidence && !this.values.confidence && !this.values.declined) {
      return { tone: "success", text: "Saved. Please add your confidence." };
    }
    return { tone: "success", text: "Saved." };
  }
}
