// What is typed into a form marked data-draft survives a reload, until the form has been sent without error.

const prefix = `riskweb:draft:${document.body.dataset.user}:${location.pathname}:`;
const boxes = (form) => [...form.querySelectorAll("textarea, input[type=text]")];
const forms = [...document.querySelectorAll("form[data-draft]")];

export const hasDraft = () => forms.some((form) => boxes(form).some((box) => box.value.trim() !== box.defaultValue.trim()));

try {
  const sent = sessionStorage.getItem("riskweb:draft-sent");
  if (sent && !document.querySelector(".note.error, .fault")) sessionStorage.removeItem(sent);
  sessionStorage.removeItem("riskweb:draft-sent");
  for (const form of forms) {
    const name = prefix + form.dataset.draft;
    const kept = JSON.parse(sessionStorage.getItem(name)) ?? {};
    for (const box of boxes(form)) box.value = kept[box.name] ?? box.value;
    form.addEventListener("input", () => {
      sessionStorage.setItem(name, JSON.stringify(Object.fromEntries(boxes(form).map((box) => [box.name, box.value]))));
    });
    form.addEventListener("submit", () => sessionStorage.setItem("riskweb:draft-sent", name));
  }
} catch {
  // With storage switched off, text is still left alone by updates; only a reload loses it.
}
