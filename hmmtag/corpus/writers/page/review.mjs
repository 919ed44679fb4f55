// What clicks and keys do.

import { asConllu, asDictionary, parse } from "./conllu.mjs";
import { joinSentences, joinWords, Refusal, reverted, splitSentence, splitWord, tagOf, withLemma, withNotes, withTag } from "./edits.mjs";
import { bringIntoView, byId, draw, drawFrom, element, holders, judged, legend, main, plural, scheme, sentenceAt, showCounts, showEditor, shown, showRanked, tags, wordAt, work } from "./view.mjs";

let isSaved = true;

function show(units) {
  if (!wordAt(shown.selected)) shown.selected = null;
  for (const unit of units) draw(unit);
  showCounts();
  showEditor();
  showHits();
}

// Every action starts from the latest work of all tabs.
function act(action) {
  byId("message").textContent = "";
  const recalled = work.recall();
  if (recalled.length) show(recalled);
  try {
    action();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    byId("message").textContent = error.message;
  }
}

function commit(after, run) {
  work.change(after, run);
  isSaved = false;
  show(after.keys());
}

// `change` makes one or more sentences of the one at this place.
function edit(change, place = shown.selected, run = null) {
  if (!place) return;
  const [unit, part, number] = place;
  const sentences = [change(sentenceAt(place), number)].flat();
  if (sentences[0] === sentenceAt(place)) return;
  commit(new Map([[unit, work.units[unit].flatMap((one, at) => (at === part ? sentences : one))]]), run);
}

const retag = (tag) => edit((sentence, number) => withTag(sentence, number, tag, scheme));
const setChecked = (checked, place) => edit((one) => (one.checked === checked ? one : { ...one, checked }), place);

function revert() {
  edit((sentence, number) => {
    const { origin } = sentence.notes[number];
    return origin ? reverted(sentence, number, work.originals[origin[0]]) : sentence;
  });
}

function startSentence() {
  const [unit, part] = shown.selected;
  edit(splitSentence);
  select([unit, part + 1, 0]);
}

function joinToPrevious() {
  const [unit, part, number] = shown.selected;
  const earlier = part ? unit : work.units.findLastIndex((sentences, at) => at < unit && sentences.length);
  if (earlier < 0) throw new Refusal("This is the first sentence.");
  const after = new Map([earlier, unit].map((at) => [at, [...work.units[at]]]));
  const [second] = after.get(unit).splice(part, 1);
  const place = part ? part - 1 : after.get(earlier).length - 1;
  const first = after.get(earlier)[place];
  after.get(earlier)[place] = joinSentences(first, second);
  shown.selected = [earlier, place, first.notes.length + number];
  commit(after);
}

function travel(units) {
  isSaved = false;
  show(units);
  holders[units[0]]?.scrollIntoView({ block: "nearest" });
}

// Moving

function select(place) {
  const before = shown.selected;
  if (document.activeElement === byId("lemma")) main.focus({ preventScroll: true });
  shown.selected = place;
  if (before) main.querySelector(".selected")?.classList.remove("selected");
  if (place) draw(place[0]);
  showEditor();
  showHits();
  bringIntoView();
}

function placesIn(unit) {
  return work.units[unit].flatMap((sentence, part) => sentence.notes.map((_, number) => [unit, part, number]));
}

// The next wanted word in that direction, in the order that is shown. It goes round at the end.
function go(direction, isWanted = () => true) {
  const { order, selected } = shown;
  const start = selected ? order.indexOf(selected[0]) : direction > 0 ? 0 : order.length - 1;
  for (let step = 0; step <= order.length; step++) {
    const places = placesIn(order.at((start + direction * step) % order.length));
    if (direction < 0) places.reverse();
    const skipped = step ? 0 : places.findIndex((place) => String(place) === String(selected)) + 1;
    const found = places.slice(skipped).find(isWanted);
    if (found) return select(found);
  }
}

function step(direction) {
  const word = main.querySelector(".selected");
  go(word && getComputedStyle(word).direction === "rtl" ? -direction : direction);
}

const isDoubtful = (place) => judged(sentenceAt(place), wordAt(place)).isDoubtful;

function checkAndGoOn() {
  setChecked(true);
  go(1, ([, , number]) => number === 0);
}

// Finding

const isHit = (place) => shown.isHit?.(wordAt(place));
const hits = () => (shown.isHit ? [...holders.keys()].flatMap(placesIn).filter(isHit) : []);
const folded = (text) => text.normalize().toLowerCase().replaceAll("’", "'");

// A word must fit each term: as its tag, or else as its form or lemma in any case.
function find(query) {
  const fits = (word, term) =>
    tags.includes(term) ? tagOf(word, scheme) === term : [word.FORM, word.LEMMA ?? ""].map(folded).includes(folded(term));
  const terms = query.split(/\s+/).filter(Boolean);
  const before = hits();
  shown.isHit = terms.length ? (word) => fits(word, terms.join(" ")) || terms.every((term) => fits(word, term)) : null;
  for (const unit of new Set([...before, ...hits()].map(([unit]) => unit))) draw(unit);
  showHits();
}

function showHits() {
  const found = hits();
  const word = wordAt(shown.selected);
  const number = found.findIndex((place) => String(place) === String(shown.selected)) + 1;
  byId("hits").textContent = shown.isHit ? (number ? `${number} of ` : "") + plural(found.length, "hit") : "";
  byId("correct-all").hidden = !word || found.length === (number ? 1 : 0);
  if (word) byId("correct-all").textContent = `Make all ${plural(found.length, "hit")} ${tagOf(word, scheme)}`;
}

// Each hit gets the selected word's tag, and a hit of the same form gets its lemma too.
function correctAll() {
  const model = wordAt(shown.selected);
  const after = new Map();
  for (const [unit, part, number] of hits()) {
    const sentences = after.get(unit) ?? [...work.units[unit]];
    let sentence = withTag(sentences[part], number, tagOf(model, scheme), scheme);
    if (folded(wordAt([unit, part, number]).FORM) === folded(model.FORM) && model.LEMMA) {
      sentence = withLemma(sentence, number, model.LEMMA);
    }
    if (sentence !== sentences[part]) after.set(unit, Object.assign(sentences, { [part]: sentence }));
  }
  if (after.size) commit(after);
}

// Saving

function save(name, isWanted) {
  const sentences = work.units.flat();
  const entries = sentences.flatMap((sentence) =>
    parse(sentence)
      .words.filter((word) => sentence.notes[word.number].isEverywhere)
      .map((word) => [word.FORM, tagOf(word, scheme), word.LEMMA ?? "_"]),
  );
  const files = [
    [name, asConllu(sentences, isWanted)],
    ["dictionary.tsv", entries.length ? asDictionary(entries) : ""],
  ].filter(([, content]) => content);
  if (!files.length) throw new Refusal("Nothing is checked yet. Correct a word, or click the circle after a sentence.");
  byId("message").textContent = "Saved";
  // The links stay, since a browser may hold back a second download.
  for (const [fileName, content] of files) {
    const link = element("a", "", fileName);
    link.href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
    link.download = fileName;
    byId("message").append(" ", link);
    link.click();
  }
  isSaved = true;
}

// Keys and clicks

function nextTagWith(letter) {
  const { tag, likely } = judged(sentenceAt(shown.selected), wordAt(shown.selected));
  const inOrder = new Set([...likely.map(([name]) => name), ...tags]);
  const fitting = [...inOrder].filter((name) => name.toLowerCase().startsWith(letter));
  return fitting[(fitting.indexOf(tag) + 1) % fitting.length];
}

function typeIn(id) {
  byId(id).closest("details")?.setAttribute("open", "");
  byId(id).focus();
  if (id !== "pieces") byId(id).select();
}

const BUTTONS = {
  undo: () => travel(work.undo()),
  redo: () => travel(work.redo()),
  save: () => save("corrected.conllu", (sentence) => sentence.checked),
  "save-all": () => save("everything.conllu", () => true),
  rank() {
    select(null);
    showRanked(byId("ranked").hidden);
  },
  lemmas: () => byId("lemmas").setAttribute("aria-pressed", document.body.classList.toggle("with-lemmas")),
  previous: () => go(-1, isHit),
  next: () => go(1, isHit),
  "correct-all": correctAll,
  close: () => select(null),
  revert,
  split: () => edit((sentence, number) => splitWord(sentence, number, byId("pieces").value)),
  join: () => edit(joinWords),
  "split-sentence": startSentence,
  "join-sentences": joinToPrevious,
};
const KEYS = {
  ArrowRight: () => step(1),
  ArrowLeft: () => step(-1),
  ".": () => go(1, isDoubtful),
  ",": () => go(-1, isDoubtful),
  "/": () => typeIn("find"),
  ">": BUTTONS.next,
  "<": BUTTONS.previous,
  "?": () => byId("help").toggleAttribute("open") && byId("help").scrollIntoView({ block: "nearest" }),
};
const KEYS_ON_WORD = {
  Escape: BUTTONS.close,
  Enter: checkAndGoOn,
  Delete: () => setChecked(false),
  Backspace: revert,
  "=": () => typeIn("lemma"),
  "-": () => typeIn("pieces"),
  "+": BUTTONS.join,
  "|": startSentence,
  "&": joinToPrevious,
};
const KEYS_WITH_CONTROL = { z: BUTTONS.undo, Z: BUTTONS.redo, y: BUTTONS.redo, s: BUTTONS.save, S: BUTTONS["save-all"] };

function actionInField({ target, key, shiftKey }) {
  const leave = () => main.focus({ preventScroll: true });
  if (key === "Enter" && target.id === "find") return shiftKey ? BUTTONS.previous : BUTTONS.next;
  if (key === "Enter" && target.id === "pieces") return () => [BUTTONS.split(), leave()];
  return key === "Enter" || key === "Escape" ? leave : null;
}

function actionFor(event) {
  const { target, key } = event;
  const isInField = target.matches("input:not([type=checkbox]), select");
  if ((event.ctrlKey || event.metaKey) && !event.altKey) {
    const letter = event.shiftKey ? key.toUpperCase() : key.toLowerCase();
    return isInField && target.id !== "lemma" && !/s/i.test(letter) ? null : KEYS_WITH_CONTROL[letter];
  }
  if (isInField) return actionInField(event);
  if (key === "Enter" && target.matches("button, summary, a")) return null;
  if (KEYS[key] || !shown.selected) return KEYS[key];
  if (KEYS_ON_WORD[key] || key.length > 1 || event.altKey) return KEYS_ON_WORD[key];
  const tag = /[1-9]/.test(key) ? byId("likely").children[key - 1]?.value : nextTagWith(key.toLowerCase());
  return tag && (() => [retag(tag), bringIntoView()]);
}

document.addEventListener("keydown", (event) => {
  // An input method uses Enter and Escape for itself, while a word is being composed.
  const action = event.isComposing || event.keyCode === 229 ? null : actionFor(event);
  if (!action) return;
  event.preventDefault();
  if (event.target.id === "lemma" || !event.target.matches("input")) main.focus({ preventScroll: true });
  act(action);
});

const on = (id, name, action) => byId(id).addEventListener(name, (event) => act(() => action(event.target)));

for (const [id, action] of Object.entries(BUTTONS)) {
  on(id, "click", () => [main.focus({ preventScroll: true }), action()]);
}
on("main", "click", (target) => {
  if (target.matches(".word")) select(target.place);
  if (target.matches(".written")) select(target.nextSibling.place);
  if (target.matches(".check")) setChecked(!sentenceAt(target.place).checked, target.place);
});
on("likely", "click", (target) => {
  main.focus({ preventScroll: true });
  if (target.closest("button")) retag(target.closest("button").value);
});
on("tag", "change", (target) => retag(target.value));
on("find", "input", (target) => find(target.value));
// Each letter is stored as it is typed, so that a reload loses none.
on("lemma", "input", (target) => {
  edit((sentence, number) => withLemma(sentence, number, target.value), shown.selected, String(shown.selected));
});
on("everywhere", "change", ({ checked }) => edit((one, number) => withNotes(one, number, { isEverywhere: checked })));
on("legend", "click", (target) => {
  const button = target.closest("button");
  const isOn = button?.getAttribute("aria-pressed") === "false";
  for (const other of legend) other.setAttribute("aria-pressed", isOn && other === button);
  main.className = isOn ? `picking pick${legend.indexOf(button)}` : "";
});
window.addEventListener("storage", () => show(work.recall()));
window.addEventListener("beforeunload", (event) => work.unstored.size && !isSaved && event.preventDefault());
window.addEventListener("beforeprint", () => [byId("tags").setAttribute("open", ""), drawFrom(0, holders.length)]);

byId("tag").append(...tags.map((tag) => new Option(tag, tag)));
byId("tags").open = matchMedia("(min-width: 50rem)").matches;
work.recall();
drawFrom(0);
showCounts();
