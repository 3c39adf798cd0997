// A phone's number pad has neither "%" nor "1 in", so each box for a probability gets a key for them.

export function addKeys(field) {
  if (!matchMedia("(pointer: coarse)").matches) return;
  for (const [label, before, after] of [["%", "", "%"], ["1 in", "1 in ", ""]]) {
    const key = Object.assign(document.createElement("button"), {
      type: "button",
      textContent: label,
      className: "key",
      tabIndex: -1,
    });
    // Or the box would lose the focus, and its bare number be saved.
    key.onpointerdown = (event) => event.preventDefault();
    key.onclick = () => {
      const start = before + field.value.replace(/^\s*1\s*(in|\/)|%/g, "").trim();
      field.value = start + after;
      field.focus();
      field.setSelectionRange(start.length, start.length);
      field.dispatchEvent(new Event("input", { bubbles: true }));
    };
    field.closest(".field").querySelector(".echo").before(key);
  }
}
