// A phone's number pad has neither "%" nor "1 in", so each box for a probability gets their keys.

const KEYS = [
  { label: "%", before: "", after: "%" },
  { label: "1 in", before: "1 in ", after: "" },
];

// Rewrites the box in the key's form, and leaves the cursor at the end of the number.
function press(field, { before, after }) {
  const number = field.value.replace(/^\s*1\s*(in|\/)|%/g, "").trim();
  const cursor = before.length + number.length;
  field.value = before + number + after;
  field.focus();
  field.setSelectionRange(cursor, cursor);
  field.dispatchEvent(new Event("input", { bubbles: true }));
}

export function addKeys(field) {
  if (!matchMedia("(pointer: coarse)").matches) return;
  const echo = field.closest(".field").querySelector(".echo");
  for (const key of KEYS) {
    const button = document.createElement("button");
    button.type = "button";
    button.textContent = key.label;
    button.className = "key";
    button.tabIndex = -1;
    // Or the box would lose the focus, and its bare number be saved.
    button.onpointerdown = (event) => event.preventDefault();
    button.onclick = () => press(field, key);
    echo.before(button);
  }
}
