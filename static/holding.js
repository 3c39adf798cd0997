// Holds a form back while the server is out of reach. The browser's error page would lose what was
// typed, and would not come back by itself.
import { timeLimit } from "./network.js";

const WAIT_FOR_SERVER = 15000;
const NOT_SENT =
  "There is no connection, so this was not sent. It stays here: try again in a moment.";

// A proxy's error page, or a network's sign-in page, is not the server.
async function serverAnswers() {
  const { health } = document.querySelector("[data-health]").dataset;
  try {
    const signal = timeLimit(WAIT_FOR_SERVER);
    const response = await fetch(health, { cache: "no-store", signal });
    const text = await response.text();
    return response.ok && text.trim() === "ok";
  } catch {
    return false;
  }
}

function holdBack(form) {
  const note = document.createElement("p");
  note.className = "note warning";
  note.role = "alert";
  note.textContent = form.dataset.offline ?? NOT_SENT;
  note.dataset.held = "";
  // Or riskweb.js would take the next try for a double click.
  delete form.dataset.sent;
  form.append(note);
  dispatchEvent(new Event("held-back"));
}

function send(form, submitter) {
  // submit() leaves out the button that was pressed.
  if (submitter?.name) {
    const pressed = document.createElement("input");
    pressed.type = "hidden";
    pressed.name = submitter.name;
    pressed.value = submitter.value;
    form.append(pressed);
  }
  dispatchEvent(new Event("leaving"));
  form.submit();
}

export async function sendIfConnected(event) {
  const { target: form, submitter } = event;
  if (event.defaultPrevented) return;
  event.preventDefault();
  form.querySelector("[data-held]")?.remove();
  if (await serverAnswers()) {
    send(form, submitter);
  } else {
    holdBack(form);
  }
}
