// The scale beside a question's boxes. It keeps no value of its own: it draws what the boxes hold,
// and sets an answer by typing in them.
import { DECADES, pin, placeOf, span } from "./axis.js";
import { pointsOf, rises } from "./reading.js";
import { afterKey, nearest, stopsFor } from "./stops.js";

const KEYS = /^(Arrow(Left|Right|Up|Down)|Page(Up|Down)|Home|End)$/;
// In pixels. A finger must move this far sideways before it counts as dragging.
const SLOP = 10;
const REACH = 12;

function slider(field) {
  const element = document.createElement("div");
  element.tabIndex = 0;
  element.title = `${field.labels[0].textContent}, on the scale`;
  element.setAttribute("role", "slider");
  element.setAttribute("aria-valuemin", 0);
  element.setAttribute("aria-valuemax", DECADES);
  return element;
}

export class Scale {
  // `boxes` maps names to the question's boxes for probabilities, in the order of typing.
  constructor(question, boxes) {
    this.question = question;
    this.boxes = boxes;
    this.names = [...boxes.keys()];
    this.form = question.version.form;
    this.stops = stopsFor(this.form);
    this.element = question.element.querySelector(".ruler");
    this.track = this.element.querySelector(".track");
    this.pins = this.element.querySelector(".pins");
    // The box that the expert went to last, until the scale has set it.
    this.chosen = null;
    // The press that is under way, if any.
    this.press = null;
    this.sliders = new Map();
    for (const [name, field] of boxes) this.addSlider(name, field);
    this.listenToPointer();
    document.addEventListener("focusin", (event) => this.forgetChoiceIfLeft(event));
    this.element.hidden = false;
  }

  get points() {
    // A workshop's bounds come with the version.
    return pointsOf(this.form, { ...this.question.version, ...this.question.values });
  }

  // ---- Showing ----

  draw() {
    const { points } = this;
    const { look } = this.question.page;
    const drawn = [];
    const given = this.names.filter((name) => Number.isFinite(points[name]));
    if (given.length > 0 && rises(points)) drawn.push(...this.spans(points));
    for (const other of this.question.others()) {
      if (other.loss !== null) drawn.push(pin(other.loss, other.look, "other"));
    }
    for (const name of given) {
      const isCentre = name === "probability" || name === "median";
      drawn.push(pin(points[name], look, isCentre ? "own" : "own notch"));
    }
    this.pins.replaceChildren(...drawn);
    for (const name of this.names) this.describe(name, points[name] ?? null);
    this.showTarget();
  }

  spans({ lower, q1, q3, upper }) {
    const drawn = [];
    if ([lower, upper].every(Number.isFinite)) drawn.push(span(lower, upper, "bounds"));
    if ([q1, q3].every(Number.isFinite)) drawn.push(span(q1, q3, "middle-half"));
    return drawn;
  }

  describe(name, value) {
    const { outcome, [name]: typed } = this.question.values;
    let words = typed;
    if (outcome) words += outcome === "S" ? " that it survives" : " that it is lost";
    const element = this.sliders.get(name);
    element.setAttribute("aria-valuenow", (DECADES * placeOf(value ?? 0)).toFixed(2));
    element.setAttribute("aria-valuetext", value === null ? "Not set" : words);
  }

  // Of several boxes, marks the one that the scale would set.
  showTarget() {
    if (this.names.length === 1) return;
    const target = this.press?.name ?? this.chosen ?? this.firstEmpty();
    for (const [name, field] of this.boxes) field.classList.toggle("target", name === target);
    const label = this.boxes.get(target)?.labels[0].textContent.toLowerCase();
    const caption = label ? `Sets the ${label}` : "Drag a mark to move it";
    this.element.querySelector(".sets").textContent = caption;
  }

  // ---- Setting ----

  set(name, stop) {
    const values = { [name]: stop.text };
    if (stop.outcome) values.outcome = stop.outcome;
    this.question.type(values);
  }

  addSlider(name, field) {
    const element = slider(field);
    const choose = () => {
      this.chosen = name;
      this.showTarget();
    };
    field.addEventListener("focus", choose);
    element.addEventListener("focus", choose);
    element.addEventListener("keydown", (event) => {
      if (!KEYS.test(event.key) || event.altKey || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      const stop = afterKey(this.stops, this.points[name] ?? null, event.key);
      if (stop) this.set(name, stop);
    });
    this.sliders.set(name, element);
    this.track.append(element);
  }

  forgetChoiceIfLeft(event) {
    if (this.element.parentElement.contains(event.target)) return;
    this.chosen = null;
    this.showTarget();
  }

  firstEmpty() {
    return this.names.find((name) => !this.boxes.get(name).value.trim());
  }

  placeAt(x) {
    const { left, width } = this.track.getBoundingClientRect();
    return (x - left) / width;
  }

  // A press means the chosen box, or the next empty one, or else the nearest mark. Once all are
  // filled, a press on a mark takes hold of that mark.
  nameAt(x) {
    const { points } = this;
    const empty = this.firstEmpty();
    if (empty) return this.chosen ?? empty;
    const away = (name) => Math.abs(placeOf(points[name] ?? 0) - this.placeAt(x));
    const closest = this.names.reduce((best, name) => (away(name) < away(best) ? name : best));
    if (away(closest) * this.track.clientWidth <= REACH) return closest;
    return this.chosen ?? closest;
  }

  dragTo(x) {
    this.press.name ??= this.nameAt(this.press.x);
    this.set(this.press.name, nearest(this.stops, this.placeAt(x)));
  }

  release() {
    const wasSet = Boolean(this.press?.name);
    this.press = null;
    if (!wasSet) return;
    this.chosen = null;
    this.showTarget();
    this.question.hurry();
  }

  // A mouse sets at once. A finger may be starting a scroll, so it sets only by a sideways drag,
  // or by what the browser takes for a tap.
  listenToPointer() {
    const { element } = this;
    let mayBeTap = false;
    element.addEventListener("pointerdown", (event) => {
      if (event.button !== 0 || !event.isPrimary) return;
      this.press = { x: event.clientX, y: event.clientY, name: null };
      mayBeTap = event.pointerType !== "mouse";
      element.setPointerCapture(event.pointerId);
      if (mayBeTap) return;
      event.preventDefault();
      this.dragTo(event.clientX);
      this.sliders.get(this.press.name).focus({ preventScroll: true });
    });
    element.addEventListener("pointermove", (event) => {
      if (!this.press || !event.isPrimary) return;
      const across = Math.abs(event.clientX - this.press.x);
      const down = Math.abs(event.clientY - this.press.y);
      if (!this.press.name && (across < SLOP || across < 2 * down)) return;
      mayBeTap = false;
      this.dragTo(event.clientX);
    });
    element.addEventListener("pointerup", () => this.release());
    element.addEventListener("pointercancel", () => this.release());
    element.addEventListener("click", (event) => {
      if (!mayBeTap) return;
      mayBeTap = false;
      this.press = { x: event.clientX, name: null };
      this.dragTo(event.clientX);
      this.release();
    });
  }
}
