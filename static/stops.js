// The round figures that the scale can set, each with the text that it types.
import { DECADES, placeOf } from "./axis.js";

// Certainty is left out: it should be typed, and never come of a drag past the end.
const PERCENTS = [10, 15, 20, 25, 30, 40, 50, 60, 70, 80, 90, 95, 99];
const ONE_IN = [10, 7, 5, 4, 3, 2, 1.5];
const TIMES = [1, 2, 3, 4, 5, 7];

function directStops() {
  const stops = [];
  for (let decade = DECADES - 1; decade >= 1; decade--) {
    for (const step of ONE_IN) {
      const whole = step * 10 ** decade;
      stops.push({ value: 1 / whole, text: `1 in ${whole.toLocaleString("en")}` });
    }
  }
  for (const percent of PERCENTS) stops.push({ value: percent / 100, text: `${percent}%` });
  return stops;
}

// A forced choice states the likelier outcome, so a loss of 0.3% is typed as surviving at 99.7%.
function forcedStops() {
  const percents = [];
  for (let decade = 2 - DECADES; decade <= 0; decade++) {
    for (const step of TIMES) percents.push(step * 10 ** decade);
  }
  return [...percents, ...PERCENTS].map((percent) => {
    const likelier = Math.max(percent, 100 - percent);
    const text = `${Number(likelier.toFixed(DECADES))}%`;
    return { value: percent / 100, text, outcome: percent > 50 ? "L" : "S" };
  });
}

// Rising.
export function stopsFor(form) {
  return form === "forced_choice" ? forcedStops() : directStops();
}

export function nearest(stops, place) {
  const distance = (stop) => Math.abs(placeOf(stop.value) - place);
  return stops.reduce((best, stop) => (distance(stop) < distance(best) ? stop : best));
}

// The stop that a key leads to from `value`, if any. With no value yet, a key enters from the end
// that it points away from, so that no middle figure is ever suggested.
export function afterKey(stops, value, key) {
  const first = stops[0];
  const last = stops.at(-1);
  if (key === "Home") return first;
  if (key === "End") return last;
  const up = ["ArrowRight", "ArrowUp", "PageUp"].includes(key);
  if (value === null) return up ? first : last;

  const slack = 1 + 1e-6;
  const above = stops.filter((stop) => stop.value > value * slack);
  const below = stops.filter((stop) => stop.value < value / slack);
  const ahead = up ? above : below.reverse();
  if (ahead.length === 0 || !key.startsWith("Page")) return ahead[0];
  return nearest(ahead, placeOf(up ? value * 10 : value / 10));
}
