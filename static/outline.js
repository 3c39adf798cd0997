// The keys of an outliner, in a plain text box. Escape lets the next Tab leave it.

const INDENT = "  ";
// Such as "No power: AND" or "Thrusters: 2 of 3 # words".
const GATE = /:\s*(and|or|\d+ of( \d+)?)\s*(#.*)?$/i;

const box = document.querySelector("[data-outline]");
let tabLeaves = false;

// execCommand is the only way to edit a text box and keep its undo history.
function replaceSelection(text) {
  document.execCommand(text ? "insertText" : "delete", false, text);
}

function startOfLine(position) {
  if (position === 0) return 0;
  return box.value.lastIndexOf("\n", position - 1) + 1;
}

function endOfLine(position) {
  const end = box.value.indexOf("\n", position);
  return end < 0 ? box.value.length : end;
}

function indented(lines) {
  return lines.replace(/^/gm, INDENT);
}

function outdented(lines) {
  return lines.replace(/^( {1,2}|\t)/gm, "");
}

// Rewrites every line that the selection touches, and keeps the cursor or the selection on them.
function moveLines(move) {
  const { selectionStart, selectionEnd } = box;
  const hasSelection = selectionEnd > selectionStart;
  // A selection that ends with a line break does not touch the line after it.
  const lastPosition = hasSelection ? selectionEnd - 1 : selectionEnd;
  const start = startOfLine(selectionStart);
  const lines = box.value.slice(start, endOfLine(lastPosition));
  const moved = move(lines);
  if (moved === lines) return;
  box.setSelectionRange(start, start + lines.length);
  replaceSelection(moved);
  const end = Math.max(start, selectionEnd + moved.length - lines.length);
  box.setSelectionRange(hasSelection ? start : end, end);
}

// As deep as the line before, or deeper if that is a gate.
function startNewLine() {
  const line = box.value.slice(startOfLine(box.selectionStart), box.selectionStart);
  let indent = line.match(/^\s*/)[0];
  if (GATE.test(line)) indent += INDENT;
  replaceSelection(`\n${indent}`);
}

box.addEventListener("keydown", (event) => {
  if (event.key === "Tab" && !tabLeaves) {
    event.preventDefault();
    moveLines(event.shiftKey ? outdented : indented);
  } else if (event.key === "Enter" && !event.isComposing) {
    event.preventDefault();
    startNewLine();
  }
  // Shift is passed over, so that Escape also lets Shift+Tab leave.
  if (event.key !== "Shift") tabLeaves = event.key === "Escape";
});
