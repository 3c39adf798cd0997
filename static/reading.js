// What the server makes of a typed answer, known here so that the scale works with no link.
//
// Only the plainest spellings are read here. Any other has no value until the server has given
// one, so the two never differ. A browser test holds this to riskweb/numbers.py.

const NUMBER = String.raw`(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d{1,2})?`;
const SHARE = new RegExp(`^(${NUMBER}) ?(?<percent>%?)$`);
// With another number above the stroke, as in 50/50, it could be odds.
const RATIO = /^(?:1 ?\/|(?<top>\d+) ?in) ?(?<bottom>[\d., ]+)$/;
const THOUSANDS = /^[1-9]\d{0,2}([ ,.])\d{3}(\1\d{3})*$/;
const DECIMAL = /^\d+([.,]\d{1,2})?$/;
// Longer figures could round differently here.
const LONGEST = 16;
const SMALLEST = 1e-90;

// From the lowest to the highest.
export const POINTS = ["lower", "q1", "median", "q3", "upper"];

const fromServer = new Map();

export function learn(text, value) {
  fromServer.set(text, value);
}

function decimalOf(text) {
  return Number(text.replace(",", "."));
}

function wholeOf(bottom) {
  if (THOUSANDS.test(bottom)) return Number(bottom.replace(/\D/g, ""));
  return DECIMAL.test(bottom) ? decimalOf(bottom) : NaN;
}

function valueOf(text) {
  const share = SHARE.exec(text);
  if (share) return decimalOf(share[1]) / (share.groups.percent ? 100 : 1);
  const ratio = RATIO.exec(text);
  if (ratio) return Number(ratio.groups.top ?? 1) / wholeOf(ratio.groups.bottom);
  return NaN;
}

// Null if the text is no probability, could be two, or is left to the server.
export function probabilityOf(typed = "") {
  if (fromServer.has(typed)) return fromServer.get(typed);
  const text = typed.replace(/^ +| +$/g, "").toLowerCase();
  if (text.length > LONGEST) return null;
  const value = valueOf(text);
  return value === 0 || (value >= SMALLEST && value <= 1) ? value : null;
}

function forcedLoss(values) {
  const chance = probabilityOf(values.probability);
  if (chance === null || chance < 0.5 || !values.outcome) return null;
  return values.outcome === "S" ? Number((1 - chance).toFixed(15)) : chance;
}

// Each box's probability by the box's name, or null. A forced choice gives that of loss.
export function pointsOf(form, values) {
  if (values.declined) return {};
  if (form === "direct") return { probability: probabilityOf(values.probability) };
  if (form === "forced_choice") return { probability: forcedLoss(values) };
  return Object.fromEntries(POINTS.map((name) => [name, probabilityOf(values[name])]));
}

// Whether the quartiles and bounds that are given rise, as the server requires.
export function rises(points) {
  const given = POINTS.map((name) => points[name] ?? null).filter((value) => value !== null);
  return given.every((value, place) => place === 0 || given[place - 1] < value);
}

// The one figure that stands for an answer, or null.
export function lossOf(form, values) {
  const points = pointsOf(form, values);
  if (!rises(points)) return null;
  return points.median ?? points.probability ?? null;
}
