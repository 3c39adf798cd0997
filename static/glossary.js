// Links terms to the glossary: every label of a figure or a column, and elsewhere the first use on
// the page.

const LINKED_WITHIN = "p, li, dt, th, figcaption";
// Controls, errors and users' own words stay as they are.
const LEFT_ALONE = "a, button, label, legend, summary, code, td, h1, " +
  ".as-typed, .fault, .error, [aria-hidden], .projector *";

const { glossary, terms } = document.querySelector("[data-terms]").dataset;
const anchors = JSON.parse(terms);
const longestFirst = Object.keys(anchors).sort((a, b) => b.length - a.length);
// A template may break its line between the words of a term.
const anyTerm = longestFirst.join("|").replaceAll(" ", "\\s+");
const pattern = new RegExp(`\\b(${anyTerm})s?\\b`, "i");
const linkedAnchors = new Set();

function anchorOf(words) {
  const term = words.toLowerCase().replace(/\s+/g, " ");
  return anchors[term];
}

function wrapInLink(textNode, anchor) {
  const link = document.createElement("a");
  link.className = "term";
  link.href = `${glossary}#${anchor}`;
  textNode.replaceWith(link);
  link.append(textNode);
}

function linkTerms(textNode) {
  const isLabel = textNode.parentElement.matches("dt, thead th");
  let rest = textNode;
  while (true) {
    const match = pattern.exec(rest.data);
    if (!match) return;
    const [asWritten, singular] = match;
    const term = rest.splitText(match.index);
    rest = term.splitText(asWritten.length);
    const anchor = anchorOf(singular);
    if (isLabel || !linkedAnchors.has(anchor)) wrapInLink(term, anchor);
    linkedAnchors.add(anchor);
  }
}

function linkAll(root) {
  // Gathered first, since linking splits the nodes that are being walked.
  const textNodes = [];
  const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) {
    const parent = walker.currentNode.parentElement;
    if (parent.closest(LINKED_WITHIN) && !parent.closest(LEFT_ALONE)) {
      textNodes.push(walker.currentNode);
    }
  }
  textNodes.forEach(linkTerms);
}

async function fetchHeading(anchor) {
  const response = await fetch(glossary);
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  return page.getElementById(anchor);
}

// The meaning is shown in place, so that nobody loses their page or what they have typed.
async function explain(link) {
  const dialog = document.createElement("dialog");
  try {
    const heading = await fetchHeading(link.hash.slice(1));
    dialog.ariaLabel = heading.textContent;
    dialog.append(heading, heading.nextElementSibling);
  } catch {
    const note = document.createElement("p");
    note.textContent = "The glossary needs a connection.";
    dialog.append(note);
  }
  const close = document.createElement("button");
  close.textContent = "Close";
  close.onclick = () => dialog.close();
  dialog.append(close);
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
