// A question opened in the list of faults. It is the card of the fault's own page, made from a blank
// that came with the list, so it opens with no link.
import { Question, settle } from "./question.js";

let made = 0;

function hidden(name, value) {
  const field = document.createElement("input");
  field.type = "hidden";
  field.name = name;
  field.value = value;
  return field;
}

function formFor(row, { version, page, look, query }) {
  const prefix = `e${made++}`;
  const blank = document.querySelector(`template[data-form="${version.form}"]`);
  const copy = document.createElement("template");
  copy.innerHTML = blank.innerHTML.replaceAll("__prefix__", prefix);
  const form = copy.content.querySelector("form");
  Object.assign(form.dataset, { save: row.saveTo, title: row.title, page: row.address });

  const card = form.querySelector(".question");
  card.dataset.question = JSON.stringify(page);
  card.style.setProperty("--colour", look.colour);
  for (const [name, value] of Object.entries(version)) {
    card.append(hidden(`${prefix}-${name}`, value));
  }
  card.querySelector("h2").textContent = page.place || "Your judgment";
  card.querySelector("h2").classList.add(look.shape);
  card.querySelector("[data-event]").textContent = row.element.dataset.event;
  card.querySelector("[data-keep]").hidden = Object.keys(page.earlier).length === 0;
  form.querySelector(".note").hidden = !query;
  form.querySelector(".note span").textContent = query;
  return form;
}

// Calls `done` when the expert has finished with it. Returns what closes it.
export function openEditor(row, line, done) {
  const form = formFor(row, line);
  row.element.append(form);
  const others = () => row.lines.filter((other) => other !== line);
  const card = form.querySelector(".question");
  const question = new Question(card, others, line.page.saved?.values);
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (await settle()) done();
  });
  line.element.setAttribute("aria-expanded", true);
  form.scrollIntoView({ block: "nearest" });
  question.focus();

  return () => {
    question.close();
    form.remove();
    line.element.removeAttribute("aria-expanded");
  };
}
