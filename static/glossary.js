// Links terms to the glossary: every label of a figure or a column, and elsewhere the first use on the page.

const { glossary, terms } = document.querySelector("[data-terms]").dataset;
const anchors = JSON.parse(terms);
const longestFirst = Object.keys(anchors).sort((a, b) => b.length - a.length);
const pattern = new RegExp(`\\b(${longestFirst.join("|")})s?\\b`, "i");
// Controls, errors and users' own words stay as they are.
const LEFT_ALONE =
  "a, button, label, legend, summary, code, td, h1, .as-typed, .fault, .error, [aria-hidden], .projector *";
const linked = new Set();

function link(text) {
  const isLabel = text.parentElement.matches("dt, thead th");
  for (let found; (found = pattern.exec(text.data));) {
    const term = text.splitText(found.index);
    const anchor = anchors[found[1].toLowerCase()];
    text = term.splitText(found[0].length);
    if (linked.has(anchor) && !isLabel) continue;
    linked.add(anchor);
    const to = Object.assign(document.createElement("a"), {
      className: "term",
      href: `${glossary}#${anchor}`,
    });
    term.replaceWith(to);
    to.append(term);
  }
}

function linkAll(root) {
  const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
  const texts = [];
  while (walker.nextNode()) texts.push(walker.currentNode);
  texts.filter(({ parentElement: it }) =>
    it.closest("p, li, dt, th, figcaption") && !it.closest(LEFT_ALONE)
  ).forEach(link);
}

// The meaning is shown in place, so that nobody loses their page or what they have typed.
async function explain(link) {
  const dialog = document.createElement("dialog");
  try {
    const page = new DOMParser().parseFromString(await (await fetch(glossary)).text(), "text/html");
    const heading = page.getElementById(link.hash.slice(1));
    dialog.ariaLabel = heading.textContent;
    dialog.append(heading, heading.nextElementSibling);
  } catch {
    dialog.append(
      Object.assign(document.createElement("p"), {
        textContent: "The glossary needs a connection.",
      }),
    );
  }
  dialog.append(
    Object.assign(document.createElement("button"), {
      textContent: "Close",
      onclick: () => dialog.close(),
    }),
  );
  dialog.onclose = () => dialog.remove();
  document.body.append(dialog);
  dialog.showModal();
}

document.addEventListener("click", (event) => {
  if (!event.target.matches("a.term") || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  explain(event.target);
});
if (location.pathname !== glossary) linkAll(document.querySelector("main"));
document.addEventListener("htmx:afterSettle", (event) => linkAll(event.target));
