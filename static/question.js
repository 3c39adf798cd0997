// One question on the page: it echoes what is typed, puts each edit in the outbox, and says where that edit stands.
import { addKeys } from "./keys.js";
import * as outbox from "./outbox.js";

const PAUSE_BEFORE_SAVING = 2000;
const UNTIL_THE_BOX_IS_LEFT = 600000;
const PAUSE_BEFORE_ECHO = 300;

export function button(label, action, className = "") {
  return Object.assign(document.createElement("button"), {
    type: "button",
    textContent: label,
    onclick: action,
    className,
  });
}

export class Question {
  constructor(element) {
    this.element = element;
    this.form = element.closest("form");
    this.page = JSON.parse(element.dataset.question);
    const hidden = Object.fromEntries(
      [...element.querySelectorAll("[type=hidden]")].map((f) => [this.nameOf(f), f.value]),
    );
    const { seen, ...version } = hidden;
    this.version = version;
    this.id = `${this.form.dataset.save}|${version.environment}|${version.round}`;
    // Its own for each page load, so that two tabs never share a slot.
    this.ownSlot = this.slot = outbox.newKey();
    this.seen = seen ? [seen] : [];
    this.saved = this.page.saved;
    this.copied = this.page.copied;
    this.restore();
    this.fields.filter((field) => field.inputMode === "decimal").forEach(addKeys);

    element.addEventListener("input", ({ target }) => {
      // 0 and 1 are how most answers begin, and as answers they are the most extreme.
      const typed = target.inputMode === "decimal"
        ? target.value.slice(0, target.selectionEnd)
        : "";
      const begun = /^\s*(1|0[.,]?0*|1\s*(in|\/)\s*1)\s*$/.test(typed) &&
        /^%?$/.test(target.value.slice(typed.length));
      this.edit(begun ? UNTIL_THE_BOX_IS_LEFT : PAUSE_BEFORE_SAVING);
    });
    for (const done of ["change", "focusout"]) element.addEventListener(done, () => this.hurry());
    element.querySelector("[data-keep]")?.addEventListener("click", () => {
      const reason = this.values.reason.trim() ? this.values.reason : this.page.earlier.reason;
      this.fillAndSave({ ...this.page.earlier, reason });
    });
    addEventListener("outbox", () => this.showStatus());
    this.showStatus();
    if (!this.isBlank()) this.echo();
  }

  nameOf(field) {
    return field.name.slice(field.name.indexOf("-") + 1);
  }

  get fields() {
    return [...this.element.querySelectorAll("input:not([type=hidden]), textarea")];
  }

  get values() {
    const given = this.fields.filter((field) =>
      field.checked || !["radio", "checkbox"].includes(field.type)
    );
    return Object.fromEntries(given.map((field) => [this.nameOf(field), field.value]));
  }

  get entry() {
    return outbox.get(this.slot);
  }

  isBlank() {
    return Object.values(this.values).every((value) => !value.trim());
  }

  fill(values) {
    for (const field of this.fields) {
      const value = values[this.nameOf(field)] ?? "";
      if (["radio", "checkbox"].includes(field.type)) field.checked = field.value === value;
      else field.value = value;
    }
  }

  fillAndSave(values) {
    this.fill(values);
    this.edit(0);
  }

  // The page may be an old copy, kept for working offline; and answers may be waiting from before a reload.
  restore() {
    const newer = outbox.lastSaved(this.id);
    if (newer?.id > (this.saved?.id ?? 0)) {
      [this.saved, this.seen] = [newer, [newer.key]];
      if (!this.copied) this.fill(newer.values);
    }
    const waiting = outbox.entries().filter((entry) => entry.question === this.id);
    const entry = waiting.find((each) => each.refusal) ?? waiting.at(-1);
    if (entry) {
      [this.slot, this.adopted, this.seen] = [entry.slot, entry.key, [...entry.seen, entry.key]];
      if (!this.copied) this.fill(entry.values);
    }
  }

  edit(pause) {
    const previous = this.slot;
    const superseded = previous !== this.ownSlot && this.entry?.key === this.adopted;
    [this.slot, this.copied] = [this.ownSlot, false];
    if (this.isBlank()) {
      outbox.discard(this.slot);
    } else {
      const key = outbox.newKey();
      const title = `${this.form.dataset.title}${this.page.place && `, ${this.page.place}`}`;
      const where = {
        question: this.id,
        url: this.form.dataset.save,
        page: location.pathname,
        title,
      };
      const seen = this.seen;
      this.seen = [...seen, key];
      outbox.put({
        ...where,
        slot: this.slot,
        version: this.version,
        values: this.values,
        key,
        seen,
        due: Date.now() + pause,
      });
    }
    if (superseded) outbox.discard(previous);
    clearTimeout(this.echoTimer);
    this.echoTimer = setTimeout(() => this.echo(), PAUSE_BEFORE_ECHO);
  }

  // Send without waiting for a pause in the typing.
  hurry() {
    if (this.entry && this.entry.due > Date.now()) outbox.put({ ...this.entry, due: Date.now() });
    if (this.entry && !outbox.link.trouble) outbox.flush();
  }

  async echo() {
    const asked = JSON.stringify(this.values);
    const said = await outbox
      .post(this.form.dataset.preview, { ...this.version, ...this.values })
      .then((response) => response.json())
      .catch(() => ({ echoes: {}, errors: {}, curve: "" }));
    if (asked !== JSON.stringify(this.values)) return;
    for (const field of this.fields.filter((each) => each.inputMode === "decimal")) {
      const name = this.nameOf(field);
      const error = said.errors[name];
      const line = field.closest(".field").querySelector(".echo");
      const choices = (error?.readings ?? []).map((text) =>
        button(text, () => {
          this.fillAndSave({ ...this.values, [name]: text });
          field.focus();
        })
      );
      const text = error?.message ?? said.echoes[name] ?? "";
      // Left alone when unchanged, or a button could be replaced between the press and the release.
      if (line.dataset.text !== text) {
        line.replaceChildren(
          text,
          ...(choices.length ? [document.createElement("br"), ...choices] : []),
        );
      }
      line.dataset.text = text;
      line.classList.toggle("fault", Boolean(error));
      field.setAttribute("aria-invalid", Boolean(error));
    }
    const curve = this.element.querySelector("[data-curve]");
    if (curve) curve.innerHTML = said.curve;
  }

  showStatus() {
    const latest = outbox.lastSaved(this.id);
    if (latest && this.seen.includes(latest.sent) && latest.id >= (this.saved?.id ?? 0)) {
      this.saved = latest;
      this.seen = [
        latest.key,
        ...this.seen.slice(this.seen.indexOf(latest.sent)).filter((key) => key !== latest.key),
      ];
    }
    const [tone, text, ...buttons] = this.status(this.entry, latest);
    const line = this.element.querySelector(".status");
    line.className = `status ${tone}`;
    if (line.dataset.text !== text) {
      line.replaceChildren(
        text,
        ...(buttons.length ? [document.createElement("br"), ...buttons] : []),
      );
    }
    line.dataset.text = text;
  }

  status(entry, latest) {
    if (this.copied && this.saved && !entry) {
      const undo = () => {
        this.copied = false;
        this.fill(this.saved.values);
        this.echo();
        this.showStatus();
      };
      return [
        "warning",
        `Copied, and not saved yet. It would replace your answer: ${this.saved.summary}.`,
        button("Keep my answer", undo),
      ];
    }
    if (this.copied) {
      return ["warning", "Copied, and not saved yet. Adjust it, or press Save and continue."];
    }
    if (entry?.refusal === "conflict") {
      const theirs = entry.reply;
      const keepMine = () => (this.seen.push(theirs.key), this.edit(0));
      const keepTheirs = () => {
        [this.saved, this.seen] = [theirs, [theirs.key]];
        this.fill(theirs.values);
        outbox.discard(this.slot);
        this.echo();
      };
      const text = `Not saved. Another tab or device has saved: ${theirs.summary}.`;
      return [
        "error",
        text,
        button("Replace it with this", keepMine),
        button("Keep the other", keepTheirs),
      ];
    }
    if (entry?.refusal) {
      const standing = this.saved ? ` Your saved answer stands: ${this.saved.summary}.` : "";
      return [
        entry.reply.incomplete ? "warning" : "error",
        `Not saved yet. ${entry.reply.message}${standing}`,
      ];
    }
    if (entry?.due > Date.now() + PAUSE_BEFORE_SAVING) {
      return ["", "Not saved yet. Go on typing, or leave the box."];
    }
    if (entry && outbox.link.trouble) {
      const where = outbox.durable() ? "Kept on this device" : "Keep this page open";
      return [
        "warning",
        `${outbox.link.trouble} ${where}: it will be checked and sent as soon as it can be.`,
      ];
    }
    if (entry) return ["", "Saving…"];
    if (latest?.id > (this.saved?.id ?? 0)) {
      return ["warning", `Another tab has since saved: ${latest.summary}.`];
    }
    if (!this.saved) return ["", ""];
    if (this.isBlank()) {
      return [
        "warning",
        `Your saved answer stands: ${this.saved.summary}. Give another, or decline.`,
      ];
    }
    const unsure = this.element.querySelector("[name$=confidence]") && !this.values.confidence &&
      !this.values.declined;
    return ["success", unsure ? "Saved. Please add your confidence." : "Saved."];
  }
}
