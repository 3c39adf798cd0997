// What is typed or chosen in a form marked data-draft survives a reload, until the form has been sent without error.

const prefix = `riskweb:draft:${document.body.dataset.user}:${location.pathname}:`;
const forms = [...document.querySelectorAll("form[data-draft]")];
const boxes = (form) => [...form.querySelectorAll("textarea, input[type=text]")];
const radios = (form) => [...form.querySelectorAll("input[type=radio]")];

const edited = (form) =>
  boxes(form).some((box) => box.value.trim() !== box.defaultValue.trim()) ||
  radios(form).some((radio) => radio.checked !== radio.defaultChecked);

export const hasDraft = () => forms.some(edited);

// Captured, so that it is asked before anything else takes the form as sent.
addEventListener(
  "submit",
  (event) => {
    const elsewhere = !forms.includes(event.target) && hasDraft();
    if (
      elsewhere && !confirm("Something that you typed on this page is not saved. Go on without it?")
    ) event.preventDefault();
  },
  true,
);

try {
  const sent = sessionStorage.getItem("riskweb:draft-sent");
  if (sent && !document.querySelector(".note.error:not([hidden]), .fault")) {
    sessionStorage.removeItem(sent);
  }
  sessionStorage.removeItem("riskweb:draft-sent");
  addEventListener("held-back", () => sessionStorage.removeItem("riskweb:draft-sent"));
  for (const form of forms) {
    const name = prefix + form.dataset.draft;
    const kept = JSON.parse(sessionStorage.getItem(name)) ?? {};
    for (const box of [...boxes(form), ...form.querySelectorAll("select")]) {
      box.value = kept[box.name] ?? box.value;
    }
    for (const radio of radios(form)) {
      if (radio.name in kept) radio.checked = kept[radio.name] === radio.value;
    }
    form.addEventListener(
      "input",
      () => sessionStorage.setItem(name, JSON.stringify(Object.fromEntries(new FormData(form)))),
    );
    form.addEventListener("submit", () => sessionStorage.setItem("riskweb:draft-sent", name));
  }
} catch {
  // With storage switched off, text is still left alone by updates; only a reload loses it.
}
