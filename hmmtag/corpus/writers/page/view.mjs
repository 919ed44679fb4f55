// What is shown. Users' text is only ever set as text, never as markup.

import { isGlued, parse } from "./conllu.mjs";
import { sentenceFrom, tagOf } from "./edits.mjs";
import { Work } from "./work.mjs";

const DOUBTFUL = 0.85; // the model's tag is marked if it has a smaller share than this
const FIRM = 0.9; // a corpus's tag is marked if the model gives another this much

export const byId = (id) => document.getElementById(id);
export const main = document.querySelector("main");
export const holders = [...main.querySelectorAll(".unit")];
export const legend = [...byId("legend").children];
export const tags = legend.map((button) => button.value);
const page = JSON.parse(byId("data").textContent);
const tables = page.sentences.flatMap((data) => Object.entries(data.lemmas ?? {}));
export const scheme = { column: page.column, mainTags: Object.assign(Object.create(null), page.mainTags), lemmas: new Map(tables) };
export const work = new Work(page.sentences.map(sentenceFrom), `hmmtag ${page.identity} `, () => localStorage);

// A place is a word's unit, its sentence's number in that unit, and its own in the sentence.
export const shown = { selected: null, order: [...holders.keys()], isHit: null };
export const sentenceAt = ([unit, part]) => work.units[unit][part];
export const wordAt = (place) => place && sentenceAt(place) && parse(sentenceAt(place)).words[place[2]];
export const plural = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
const classOf = (tag) => (tags.includes(tag) ? `t${tags.indexOf(tag)}` : "t");

export function element(name, className = "", text = "") {
  return Object.assign(document.createElement(name), { className, textContent: text });
}

// What the model thinks of a word, and whether the user has changed it.
export function judged(sentence, word) {
  const { origin } = sentence.notes[word.number];
  const tag = tagOf(word, scheme);
  const likely = origin ? page.sentences[origin[0]].likely[origin[1]] : [];
  const first = origin && parse(work.originals[origin[0]]).words[origin[1]];
  const isChanged = !first || tag !== tagOf(first, scheme) || word.LEMMA !== first.LEMMA;
  const share = likely.find(([name]) => name === tag)?.[1] ?? 0;
  const isDisputed = likely[0]?.[0] !== tag && likely[0]?.[1] >= FIRM;
  const isDoubtful = !isChanged && !sentence.checked && (sentence.isGiven ? isDisputed : share < DOUBTFUL);
  return { tag, likely, share, isChanged, isDoubtful };
}

function wordElement(sentence, word, place) {
  const { tag, isChanged, isDoubtful, likely } = judged(sentence, word);
  const made = element("span", `word ${classOf(tag)}`, word.FORM);
  made.place = [...place, word.number];
  made.dataset.tag = tag;
  made.dataset.lemma = word.LEMMA ?? "_";
  if (!/[\p{L}\p{N}]/u.test(word.FORM) && /^(PUNCT|\W|-)/.test(tag)) made.classList.add("mark");
  if (isChanged) made.classList.add("changed");
  if (isDoubtful) made.classList.add("doubt");
  if (isDoubtful && sentence.isGiven) made.dataset.rival = likely[0][0];
  if (shown.isHit?.(word)) made.classList.add("hit");
  if (String(made.place) === String(shown.selected)) made.classList.add("selected");
  return made;
}

function sentenceElement(sentence, place) {
  const made = element("span", "sentence");
  for (const { row, words } of parse(sentence).tokens) {
    const holder = words.length > 1 ? made.appendChild(element("span", "token")) : made;
    if (words.map((word) => word.FORM).join("") !== row.FORM) holder.append(element("span", "written", row.FORM));
    holder.append(...words.map((word) => wordElement(sentence, word, place)));
    if (!isGlued(row)) made.append(" ");
  }
  const check = Object.assign(element("button", "check"), { tabIndex: -1, place });
  check.setAttribute("aria-label", "Checked");
  check.setAttribute("aria-pressed", sentence.checked);
  made.append(check);
  return made;
}

export function draw(unit) {
  holders[unit].replaceChildren(...work.units[unit].map((sentence, part) => sentenceElement(sentence, [unit, part])));
  holders[unit].isDrawn = true;
}

// A long page shows its start at once. The rest stays plain text until its turn comes.
export function drawFrom(start, count = 300) {
  for (const unit of shown.order.slice(start, start + count)) if (!holders[unit].isDrawn) draw(unit);
  if (start + count < holders.length) setTimeout(drawFrom, 0, start + count, count);
}

const counted = new WeakMap();

function countsOf(sentence) {
  if (!counted.has(sentence)) counted.set(sentence, parse(sentence).words.map((word) => judged(sentence, word)));
  return counted.get(sentence);
}

export const sureness = (unit) =>
  work.units[unit].flatMap(countsOf).reduce((least, { share }) => Math.min(least, share), 1);

export function showCounts() {
  const sentences = work.units.flat();
  const words = sentences.flatMap(countsOf);
  const counts = new Map();
  for (const { tag } of words) counts.set(tag, (counts.get(tag) ?? 0) + 1);
  for (const button of legend) {
    button.hidden = !counts.has(button.value);
    button.querySelector("i").textContent = counts.get(button.value)?.toLocaleString("en") ?? "";
  }
  const count = (items, key) => items.filter((item) => item[key]).length.toLocaleString("en");
  byId("status").textContent = [
    plural(words.length, "word"),
    `${count(words, "isDoubtful")} ${sentences.some((one) => one.isGiven) ? "disputed" : "doubtful"}`,
    `${count(words, "isChanged")} changed`,
    `${count(sentences, "checked")} of ${plural(sentences.length, "sentence")} checked`,
  ].join(" · ");
  byId("warning").hidden = work.canStore && !work.unstored.size;
  byId("undo").disabled = !work.done.length;
  byId("redo").disabled = !work.undone.length;
}

export function showEditor() {
  const word = wordAt(shown.selected);
  byId("editor").hidden = !word;
  if (!word) return;
  const sentence = sentenceAt(shown.selected);
  const notes = sentence.notes[word.number];
  const { tag, likely, isChanged } = judged(sentence, word);
  const token = parse(sentence).tokens.find(({ words }) => words.includes(word));
  const facts = [token.row !== word && `in “${token.row.FORM}”`, word.UPOS, word.XPOS, ...(word.FEATS ?? "_").split("|")];
  byId("word").textContent = word.FORM;
  byId("features").textContent = facts.filter((fact) => fact && fact !== "_" && fact !== tag).join(" · ");
  byId("tag").value = tag;
  if (document.activeElement !== byId("lemma")) byId("lemma").value = word.LEMMA === "_" ? "" : (word.LEMMA ?? "");
  byId("pieces").value = token.row.FORM;
  byId("everywhere").checked = Boolean(notes.isEverywhere);
  byId("revert").hidden = !(isChanged && notes.origin);
  byId("likely").replaceChildren(...likely.map((pair, place) => likelyButton(pair, place, tag)));
}

function likelyButton([tag, share], place, chosen) {
  const button = Object.assign(element("button", classOf(tag)), { value: tag });
  const percent = `${(100 * share).toFixed(1)}%`;
  button.style.setProperty("--share", percent);
  button.setAttribute("aria-pressed", tag === chosen);
  button.append(element("kbd", "", place + 1), element("b", "", tag), element("i", "", percent));
  return button;
}

// On a narrow screen the editor lies over the page's lower part, and must not hide its own word.
export function bringIntoView() {
  const word = main.querySelector(".selected");
  word?.scrollIntoView({ block: "nearest" });
  if (!word || getComputedStyle(byId("editor")).position !== "fixed") return;
  const overlap = word.getBoundingClientRect().bottom + 12 - byId("editor").getBoundingClientRect().top;
  if (overlap > 0) window.scrollBy(0, overlap);
}

const homes = holders.map((holder) => holder.parentNode);

export function showRanked(isOn) {
  byId("rank").setAttribute("aria-pressed", isOn);
  byId("ranked").hidden = !isOn;
  byId("text").hidden = isOn;
  const least = holders.map((_, unit) => (isOn ? sureness(unit) : 0));
  shown.order = [...holders.keys()].sort((first, second) => least[first] - least[second]);
  const lines = document.createDocumentFragment();
  for (const unit of shown.order) {
    (isOn ? lines.appendChild(homes[unit].cloneNode(false)) : homes[unit]).append(holders[unit], " ");
  }
  byId("ranked").replaceChildren(lines);
  drawFrom(0);
  window.scrollTo(0, 0);
}
