// Keeps a workshop's screen in step with the room.
//
// The region #live holds no inputs, so it is simply replaced. When the room moves to another stage the page is loaded
// again, unless someone is in the middle of typing: then they are told, and move on when they have finished.
import { hasDraft } from "./drafts.js";
import * as outbox from "./outbox.js";

const EVERY = 1000;
const TYPING_PAUSE = 1000;
const region = document.getElementById("live");
const notice = (id, shown) => (document.getElementById(id).hidden = !shown);
let typedAt = 0;
let leaving = false;

function busy() {
  const saveTo = document.querySelector("form[data-save]")?.dataset.save;
  return hasDraft() || Date.now() - typedAt < TYPING_PAUSE ||
    outbox.entries().some((entry) => entry.url === saveTo);
}

const ask = (url) => fetch(url, { redirect: "error", signal: AbortSignal.timeout(8000) });
const stageOf = (mark) => mark.match(/^(\d+)-\d+$/)[1];

async function poll() {
  let mark = await (await ask(region.dataset.pulse)).text();
  if (mark === region.dataset.mark) return;
  const stage = stageOf(region.dataset.mark);
  if (stageOf(mark) === stage) {
    const room = await (await ask(region.dataset.url)).json();
    mark = room.mark;
    if (stageOf(mark) === stage) {
      [region.innerHTML, region.dataset.mark] = [room.html, mark];
      return dispatchEvent(new Event("charts"));
    }
  }
  if (busy()) {
    notice("moved-on", true);
  } else if (!leaving) {
    leaving = true;
    location.replace(location.pathname);
  }
}

async function keepUp() {
  await poll().then(
    () => notice("out-of-touch", false),
    () => notice("out-of-touch", !leaving),
  );
  setTimeout(keepUp, EVERY);
}

document.addEventListener("input", () => (typedAt = Date.now()));
// A form on its way to the server must not be overtaken by a reload.
addEventListener("submit", (event) => (leaving ||= !event.defaultPrevented));
addEventListener("leaving", () => (leaving = true));
addEventListener("pageshow", () => (leaving = false));
setTimeout(keepUp, EVERY / 2);
