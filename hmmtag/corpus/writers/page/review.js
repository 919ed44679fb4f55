// Reading and correcting the tags. The page's elements hold all the data, in their attributes.
// Users' text is only ever set as text, never as markup.

const byId = (id) => document.getElementById(id);
const main = document.querySelector("main");
const words = [...main.querySelectorAll(".word")];
const sentences = [...main.querySelectorAll(".sentence")];
const legend = [...byId("legend").children];
const tags = legend.map((button) => button.value);
const storageKey = `hmmtag ${document.body.dataset.identity}`;
const LIKELY_TAGS = 5;

const originals = new Map(); // for each changed word, the tag and lemma that the model gave it
const checked = new Set();
let order = words; // as they stand on the page
let selected = null;
let canRemember = true;

const sentenceOf = (word) => word.closest(".sentence");
const plural = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

function element(name, text = "") {
  const made = document.createElement(name);
  made.textContent = text;
  return made;
}

// Corrections

function annotationOf(word) {
  return { tag: word.dataset.tag ?? "_", lemma: word.dataset.lemma ?? "_" };
}

function annotate(word, { tag, lemma }) {
  const original = originals.get(word) ?? annotationOf(word);
  word.classList.replace(classOf(word.dataset.tag), classOf(tag));
  Object.assign(word.dataset, { tag, lemma });
  if (tag === original.tag && lemma === original.lemma) originals.delete(word);
  else originals.set(word, original);
  word.classList.toggle("changed", originals.has(word));
}

function classOf(tag) {
  return tags.includes(tag) ? `t${tags.indexOf(tag)}` : "t";
}

function setChecked(sentence, isChecked) {
  if (isChecked) checked.add(sentence);
  else checked.delete(sentence);
  sentence.querySelector(".check").setAttribute("aria-pressed", isChecked);
}

function correct(change) {
  annotate(selected, { ...annotationOf(selected), ...change });
  if (originals.has(selected)) setChecked(sentenceOf(selected), true);
  update();
}

function undo() {
  correct(originals.get(selected));
}

function update() {
  const changes = [];
  words.forEach((word, place) => {
    if (originals.has(word)) changes.push([place, annotationOf(word)]);
  });
  const places = sentences.flatMap((sentence, place) => (checked.has(sentence) ? [place] : []));
  try {
    localStorage.setItem(storageKey, JSON.stringify({ changes, checked: places }));
  } catch {
    canRemember = false;
  }
  showCounts();
  showEditor();
}

function recall() {
  try {
    const stored = JSON.parse(localStorage.getItem(storageKey));
    for (const [place, annotation] of stored?.changes ?? []) annotate(words[place], annotation);
    for (const place of stored?.checked ?? []) setChecked(sentences[place], true);
  } catch {
    canRemember = false;
  }
}

// What is shown

function showCounts() {
  const counts = new Map();
  for (const word of words) {
    const tag = word.getAttribute("data-tag");
    counts.set(tag, (counts.get(tag) ?? 0) + 1);
  }
  for (const button of legend) {
    button.hidden = !counts.has(button.value);
    button.querySelector("i").textContent = counts.get(button.value)?.toLocaleString("en") ?? "";
  }
  byId("status").textContent = [
    ...(canRemember ? [] : ["This browser keeps nothing, so save before you leave"]),
    plural(words.length, "word"),
    `${main.querySelectorAll(".doubt:not(.changed)").length.toLocaleString("en")} doubtful`,
    `${originals.size} changed`,
    `${checked.size} of ${plural(sentences.length, "sentence")} checked`,
  ].join(" · ");
}

function likelyTags(word) {
  const shares = Object.entries(JSON.parse(word.dataset.probs));
  return shares.sort((first, second) => second[1] - first[1]).slice(0, LIKELY_TAGS);
}

// XPOS and features went with the model's tag, so they fall when that is changed.
function layersOf(word) {
  const isRetagged = originals.has(word) && originals.get(word).tag !== word.dataset.tag;
  return isRetagged ? {} : { xpos: word.dataset.xpos, feats: word.dataset.feats };
}

function showEditor() {
  byId("editor").hidden = !selected;
  if (!selected) return;
  const { tag, lemma } = annotationOf(selected);
  const { xpos, feats } = layersOf(selected);
  const token = selected.closest(".token");
  const facts = [token && `in “${token.title}”`, xpos, ...(feats?.split("|") ?? [])];
  byId("word").textContent = selected.textContent;
  byId("features").textContent = facts.filter(Boolean).join(" · ");
  byId("tag").value = tag;
  byId("lemma").value = lemma === "_" ? "" : lemma;
  byId("undo").hidden = !originals.has(selected);
  byId("likely").replaceChildren(...likelyTags(selected).map(likelyButton));
}

function likelyButton([tag, share], place) {
  const button = element("button");
  const percent = `${(100 * share).toFixed(1)}%`;
  button.className = classOf(tag);
  button.style.setProperty("--share", percent);
  button.setAttribute("aria-pressed", tag === selected.dataset.tag);
  button.append(element("kbd", place + 1), element("b", tag), element("i", percent));
  button.addEventListener("click", () => correct({ tag }));
  return button;
}

function select(word) {
  byId("lemma").blur(); // a lemma that is being typed belongs to the word before
  selected?.classList.remove("selected");
  selected = word;
  selected?.classList.add("selected");
  showEditor();
}

function goTo(word) {
  if (!word) return;
  select(word);
  word.scrollIntoView({ block: "nearest" });
}

function nextWord(isWanted) {
  return order.slice(order.indexOf(selected) + 1).find(isWanted);
}

function pick(button) {
  const isOn = button.getAttribute("aria-pressed") === "false";
  for (const other of legend) other.setAttribute("aria-pressed", isOn && other === button);
  main.className = isOn ? `picking pick${legend.indexOf(button)}` : "";
}

const homes = sentences.map((sentence) => sentence.parentNode);

function rank() {
  const isOn = byId("ranked").hidden;
  byId("rank").setAttribute("aria-pressed", isOn);
  byId("ranked").hidden = !isOn;
  byId("text").hidden = isOn;
  if (isOn) {
    const sureness = sentences.map((sentence) => Number(sentence.dataset.sure));
    for (const place of [...sentences.keys()].sort((a, b) => sureness[a] - sureness[b])) {
      byId("ranked").appendChild(homes[place].cloneNode(false)).append(sentences[place]);
    }
  } else {
    for (const [place, sentence] of sentences.entries()) homes[place].append(sentence, " ");
    byId("ranked").replaceChildren();
  }
  order = [...main.querySelectorAll(".word")];
  window.scrollTo(0, 0);
}

// Saving

function wordRow(word, number, misc) {
  const { tag, lemma } = annotationOf(word);
  const { xpos = "_", feats = "_" } = layersOf(word);
  const [upos, ...features] = tag.split("|");
  const tagColumns = {
    xpos: ["_", tag, feats],
    "upos+feats": [upos, xpos, features.join("|") || "_"],
  }[document.body.dataset.column] ?? [tag, xpos, feats];
  return [number, word.textContent, lemma, ...tagColumns, "_", "_", "_", misc].join("\t");
}

function asConllu(sentence) {
  const tokens = [...sentence.children].filter((child) => !child.matches(".check"));
  const rows = [];
  let text = "";
  let number = 1;
  for (const token of tokens) {
    const isGlued = token !== tokens.at(-1) && token.nextSibling.nodeType !== Node.TEXT_NODE;
    const misc = isGlued ? "SpaceAfter=No" : "_";
    if (token.matches(".token")) {
      const range = `${number}-${number + token.children.length - 1}`;
      rows.push([range, token.title, ..."_______", misc].join("\t"));
      for (const word of token.children) rows.push(wordRow(word, number++, "_"));
    } else {
      rows.push(wordRow(token, number++, misc));
    }
    text += (token.title || token.textContent) + (isGlued ? "" : " ");
  }
  const comments = [`# sent_id = ${sentences.indexOf(sentence) + 1}`, `# text = ${text.trim()}`];
  return `${[...comments, ...rows].join("\n")}\n\n`.normalize();
}

// A spreadsheet must not take a word for a formula, or its quotation mark for an opening one.
function cell(text) {
  const guarded = /^'*[-=+@]/.test(text) ? `'${text}` : text;
  return guarded.includes('"') ? `"${guarded.replaceAll('"', '""')}"` : guarded;
}

function asDictionary() {
  const rows = words.filter((word) => originals.has(word)).map((word) => {
    const { tag, lemma } = annotationOf(word);
    return `${[word.textContent, tag, lemma].map(cell).join("\t")}\n`;
  });
  return ["word\ttag\tlemma\n", ...new Set(rows)].join("");
}

function save() {
  byId("lemma").blur();
  const files = [];
  const corpus = sentences.filter((sentence) => checked.has(sentence)).map(asConllu);
  if (checked.size) files.push(["corrected.conllu", corpus.join("")]);
  if (originals.size) files.push(["dictionary.tsv", asDictionary()]);
  const nothing = "Nothing to save yet: correct a word, or click the circle after a sentence.";
  byId("status").textContent = files.length ? "Saved" : nothing;
  // The links stay, since a browser may hold back a second download.
  for (const [name, content] of files) {
    const link = element("a", name);
    link.href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
    link.download = name;
    byId("status").append(" ", link);
    link.click();
  }
}

// Clicks and keys

function step(direction) {
  const isBackwards = selected && getComputedStyle(selected).direction === "rtl";
  const place = selected ? order.indexOf(selected) + (isBackwards ? -direction : direction) : 0;
  goTo(order[place]);
}

function checkAndGoOn() {
  const sentence = sentenceOf(selected);
  setChecked(sentence, true);
  update();
  goTo(nextWord((word) => sentenceOf(word) !== sentence));
}

function nextTagWith(letter) {
  const inOrder = new Set([...likelyTags(selected).map(([tag]) => tag), ...tags]);
  const fitting = [...inOrder].filter((tag) => tag.toLowerCase().startsWith(letter));
  return fitting[(fitting.indexOf(selected.dataset.tag) + 1) % fitting.length];
}

function actionFor(key) {
  if (key === "ArrowRight") return () => step(1);
  if (key === "ArrowLeft") return () => step(-1);
  if (key === ".") return () => goTo(nextWord((word) => word.matches(".doubt:not(.changed)")));
  if (!selected) return null;
  if (key === "Escape") return () => select(null);
  if (key === "Enter") return checkAndGoOn;
  if (key === "Backspace") return undo;
  if (key === "=") return () => byId("lemma").select();
  if (key.length > 1) return null;
  const tag = /[1-9]/.test(key) ? likelyTags(selected)[key - 1]?.[0] : nextTagWith(key.toLowerCase());
  return tag ? () => correct({ tag }) : null;
}

document.addEventListener("keydown", (event) => {
  const { target, key } = event;
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (target.matches("input, select")) {
    if (key === "Escape") showEditor();
    if (key === "Escape" || key === "Enter") main.focus({ preventScroll: true });
    return;
  }
  const action = key === "Enter" && target.matches("button, summary, a") ? null : actionFor(key);
  if (action) {
    event.preventDefault();
    action();
    if (key !== "=") main.focus({ preventScroll: true });
    else byId("lemma").focus();
  }
});

main.addEventListener("click", ({ target }) => {
  if (target.matches(".word")) select(target);
  if (target.matches(".check")) {
    setChecked(sentenceOf(target), !checked.has(sentenceOf(target)));
    update();
  }
});

byId("tag").append(...tags.map((tag) => new Option(tag, tag)));
byId("tag").addEventListener("change", ({ target }) => correct({ tag: target.value }));
byId("lemma").addEventListener("change", ({ target }) => {
  correct({ lemma: target.value.replace(/\s+/g, " ").trim() || "_" });
});
byId("undo").addEventListener("click", undo);
byId("close").addEventListener("click", () => select(null));
byId("rank").addEventListener("click", rank);
byId("save").addEventListener("click", save);
for (const button of legend) button.addEventListener("click", () => pick(button));
byId("tags").open = matchMedia("(min-width: 50rem)").matches;
window.addEventListener("beforeprint", () => byId("tags").setAttribute("open", ""));

recall();
showCounts();
