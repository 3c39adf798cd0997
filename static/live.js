// Keeps a workshop's screen in step with the room.
//
// The region #live holds no inputs, so it is simply replaced. When the room moves to another stage
// the page is loaded again, unless someone is in the middle of typing: then they are told, and move
// on when they have finished.
import { hasDraft } from "./drafts.js";
import { sendIfConnected } from "./holding.js";
import { timeLimit } from "./network.js";
import * as outbox from "./outbox.js";

const POLL_EVERY = 1000;
const TYPING_PAUSE = 1000;
const GIVE_UP_AFTER = 8000;

const region = document.getElementById("live");
let typedAt = 0;
let leaving = false;

function showNotice(id, shown) {
  document.getElementById(id).hidden = !shown;
}

function isBusy() {
  if (hasDraft()) return true;
  if (Date.now() - typedAt < TYPING_PAUSE) return true;
  const saveTo = document.querySelector("form[data-save]")?.dataset.save;
  return outbox.entries().some((entry) => entry.url === saveTo);
}

function ask(url) {
  return fetch(url, { redirect: "error", signal: timeLimit(GIVE_UP_AFTER) });
}

// A mark is two counters, such as "3-17", of which the first is the stage. Anything else throws,
// so that an error page counts as being out of touch.
function stageOf(mark) {
  return mark.match(/^(\d+)-\d+$/)[1];
}

function isSameStage(mark) {
  return stageOf(mark) === stageOf(region.dataset.mark);
}

function moveOn() {
  if (isBusy()) {
    showNotice("moved-on", true);
  } else if (!leaving) {
    leaving = true;
    location.replace(location.pathname);
  }
}

async function poll() {
  const pulse = await ask(region.dataset.pulse);
  const mark = await pulse.text();
  if (mark === region.dataset.mark) return;
  if (!isSameStage(mark)) return moveOn();

  const response = await ask(region.dataset.url);
  const room = await response.json();
  // The stage may have changed between the two requests.
  if (!isSameStage(room.mark)) return moveOn();
  region.innerHTML = room.html;
  region.dataset.mark = room.mark;
  dispatchEvent(new Event("charts"));
}

async function keepUp() {
  try {
    await poll();
    showNotice("out-of-touch", false);
  } catch {
    showNotice("out-of-touch", !leaving);
  }
  setTimeout(keepUp, POLL_EVERY);
}

document.addEventListener("input", () => {
  typedAt = Date.now();
});
// While the screen is in touch, a command goes at once.
document.addEventListener("submit", (event) => {
  if (!document.getElementById("out-of-touch").hidden) sendIfConnected(event);
});
// A form on its way to the server must not be overtaken by a reload.
addEventListener("submit", (event) => {
  if (!event.defaultPrevented) leaving = true;
});
addEventListener("leaving", () => {
  leaving = true;
});
addEventListener("pageshow", () => {
  leaving = false;
});
setTimeout(keepUp, POLL_EVERY / 2);
