// The logarithmic axis of the expert's pages. templates/answer/axis.html labels it.

export const DECADES = 6;
const LEAST = 1 / 10 ** DECADES;

// From 0 at the left end to 1 at the right.
export function placeOf(value) {
  return 1 + Math.log10(Math.max(value, LEAST)) / DECADES;
}

// An environment's mark. `look` has its `colour` and `shape`.
export function pin(value, look, className = "") {
  const element = document.createElement("i");
  element.className = `pin ${look.shape} ${className}`;
  // It stands clear of the end, or it would read as one in a million.
  element.classList.toggle("off-scale", value < LEAST * 0.999);
  element.style.left = `${100 * placeOf(value)}%`;
  element.style.setProperty("--colour", look.colour);
  return element;
}

export function span(from, to, className) {
  const element = document.createElement("i");
  element.className = className;
  element.style.left = `${100 * placeOf(from)}%`;
  element.style.right = `${100 * (1 - placeOf(to))}%`;
  return element;
}
