// The list of an expert's faults in order of danger. Any answer opens in place, as on its own page.
//
// The page may be an old copy, kept for working offline. So each answer is brought up to date from
// what this browser has saved since, or has yet to send.
import { pin } from "./axis.js";
import { openEditor } from "./editor.js";
import * as outbox from "./outbox.js";
import { button, questionId } from "./question.js";
import { lossOf } from "./reading.js";

// One answer in the list.
class Line {
  constructor(element, saveTo) {
    const { version, page, query } = JSON.parse(element.dataset.answer);
    this.element = element;
    this.version = version;
    this.page = page;
    this.query = query;
    this.look = page.look;
    this.id = questionId(saveTo, version);
    this.firstWords = element.querySelector("[data-words]").textContent;
    // A question that no open round asks has round 0.
    element.disabled = !version.round;
  }

  update(unsent) {
    const { loss, words, isAnswered } = this.standing(unsent);
    this.loss = loss;
    this.isNewlyAnswered = isAnswered && !this.page.saved;
    const text = this.element.querySelector("[data-words]");
    if (text.textContent !== words) text.textContent = words;
  }

  standing(unsent) {
    let stands = { loss: this.page.loss, words: this.firstWords, isAnswered: false };
    const latest = outbox.lastSaved(this.id);
    if (latest?.brief && latest.id > (this.page.saved?.id ?? 0)) {
      stands = { loss: latest.loss, words: latest.brief, isAnswered: true };
    }
    const entry = unsent.filter((entry) => entry.question === this.id).at(-1);
    if (!entry) return stands;
    if (entry.refusal) return { ...stands, words: `${stands.words}; your change is not saved` };
    const loss = lossOf(entry.version.form, entry.values);
    return { loss, words: `${asTyped(entry.values)}, not saved yet`, isAnswered: true };
  }
}

function asTyped({ declined, outcome, median, probability }) {
  if (declined) return "declined";
  if (median) return `median ${median}`;
  if (!probability) return "begun";
  if (!outcome) return probability;
  return `${probability} that it ${outcome === "S" ? "survives" : "is lost"}`;
}

// One fault in the list.
class Row {
  constructor(element) {
    const link = element.querySelector("a");
    this.element = element;
    this.title = link.textContent;
    this.address = link.pathname;
    this.saveTo = `${link.pathname}save/`;
    const answers = element.querySelectorAll("[data-answer]");
    this.lines = Array.from(answers, (answer) => new Line(answer, this.saveTo));
  }

  get withFigures() {
    return this.lines.filter((line) => line.loss !== null);
  }

  draw(order) {
    const state = order + this.lines.map((line) => line.loss).join();
    if (state === this.drawn) return;
    this.drawn = state;
    const pins = this.withFigures.map((line) => {
      const isFaint = order && line.version.environment !== order;
      const mark = pin(line.loss, line.look, isFaint ? "faint" : "");
      mark.style.setProperty("--lane", (this.lines.indexOf(line) + 0.5) / this.lines.length);
      return mark;
    });
    this.element.querySelector(".track").replaceChildren(...pins);
  }

  // As in questionnaire/ranking.py.
  danger(order) {
    if (this.element.dataset.kind !== "loss") return [];
    const chosen = this.withFigures.find((line) => line.version.environment === order);
    const falling = this.withFigures.map((line) => line.loss).sort((a, b) => b - a);
    return [chosen?.loss ?? -1, ...falling];
  }
}

function mostDangerousFirst(one, other) {
  for (let place = 0; place < Math.min(one.length, other.length); place++) {
    if (one[place] !== other[place]) return other[place] - one[place];
  }
  return other.length - one.length;
}

export class Ranking {
  constructor(element) {
    this.element = element;
    this.list = element.querySelector("ol");
    this.rows = Array.from(this.list.children, (row) => new Row(row));
    this.lines = this.rows.flatMap((row) => row.lines);
    this.editor = null;
    // An environment's code, or "" for the worst of each fault.
    this.order = "";
    for (const row of this.rows) {
      for (const line of row.lines) line.element.onclick = () => this.toggle(row, line);
    }
    this.offerOrders();
    this.update();
    this.sort();
    addEventListener("outbox", () => this.update());
  }

  update() {
    const unsent = outbox.entries();
    for (const line of this.lines) line.update(unsent);
    for (const row of this.rows) row.draw(this.order);
    this.countUnanswered();
  }

  countUnanswered() {
    const note = document.querySelector("[data-unanswered]");
    if (!note) return;
    const since = this.lines.filter((line) => line.isNewlyAnswered).length;
    const left = Number(note.dataset.unanswered) - since;
    const questions = left === 1 ? "question is" : "questions are";
    note.hidden = left <= 0;
    note.querySelector("span").textContent = `${left.toLocaleString("en")} ${questions}`;
  }

  // Never while an answer is being changed, or it would move from under the expert's hand.
  sort() {
    const danger = new Map(this.rows.map((row) => [row, row.danger(this.order)]));
    const sorted = [...this.rows].sort((a, b) => mostDangerousFirst(danger.get(a), danger.get(b)));
    this.list.append(...sorted.map((row) => row.element));
  }

  // ---- Choosing the order ----

  offerOrders() {
    const places = new Map();
    for (const { version, page } of this.lines) {
      if (version.environment) places.set(version.environment, page);
    }
    if (places.size < 2) return;
    this.orders = new Map([["", button("Worst environment", () => this.choose(""))]]);
    for (const [code, { place, look }] of places) {
      const choice = button(place, () => this.choose(code), `marked ${look.shape}`);
      choice.style.setProperty("--colour", look.colour);
      this.orders.set(code, choice);
    }
    const group = document.querySelector(".orders");
    group.append("Order by", ...this.orders.values());
    group.hidden = false;
    const asked = this.element.dataset.order;
    this.setOrder(places.has(asked) ? asked : "");
  }

  setOrder(order) {
    this.order = order;
    for (const [code, choice] of this.orders) choice.setAttribute("aria-pressed", code === order);
  }

  choose(order) {
    // Only the server has the faults of the other pages.
    if ("paged" in this.element.dataset) {
      location.search = new URLSearchParams(order ? { environment: order } : {});
      return;
    }
    this.setOrder(order);
    this.update();
    this.sort();
  }

  // ---- Correcting ----

  toggle(row, line) {
    const wasOpen = this.editor?.line === line;
    this.editor?.close();
    this.editor = null;
    if (wasOpen) {
      this.sort();
      line.element.focus({ preventScroll: true });
      row.element.scrollIntoView({ block: "center" });
    } else {
      const done = () => {
        if (this.editor?.line === line) this.toggle(row, line);
      };
      this.editor = { line, close: openEditor(row, line, done) };
    }
  }
}
