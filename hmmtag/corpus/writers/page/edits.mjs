// The edits. Each takes sentences and gives new ones, and knows nothing of the page.

import { COLUMNS, isComment, isGlued, isRow, lineOf, parse, rowsOf, textOf, withGlue } from "./conllu.mjs";

// An edit that cannot be made. Its message tells the user why.
export class Refusal extends Error {}

const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}。、！？]/u;

// hmmtag gives these for each sentence:
//   conllu, columns, mark, lineEnd: its text, and how the file that it is from was written
//   likely: for each word, the model's likeliest tags with their shares
//   checked: it comes from --corrections
//   isGiven: its tags are a corpus's own, so an edit changes no more than it must
// Each word has notes: `origin` is its place on the page as it was made, unless it has been recut.
export function sentenceFrom(data, unit) {
  const { conllu, likely, columns = COLUMNS, mark = "", lineEnd = "\n" } = data;
  const notes = likely.map((_, number) => ({ origin: [unit, number] }));
  const flags = { checked: Boolean(data.checked), isGiven: Boolean(data.isGiven) };
  return { lines: conllu.split("\n"), columns, mark, lineEnd, notes, ...flags };
}

// A scheme says which tags the page edits:
//   column: "upos", "xpos" or "upos+feats"
//   mainTags: for each XPOS tag, those that go with it, commonest first, if the model's own tags are UPOS
//   lemmas: for a word, its lemma under each main tag where that is not the word in lower case
export function tagOf(word, { column }) {
  const tag = (column === "xpos" ? word.XPOS : word.UPOS) ?? "_";
  return column === "upos+feats" && word.FEATS !== "_" ? `${tag}|${word.FEATS}` : tag;
}

function withCells(sentence, number, cells) {
  const word = { ...parse(sentence).words[number], ...cells };
  const lines = [...sentence.lines];
  lines[word.line] = lineOf(word, sentence.columns);
  return lines[word.line] === sentence.lines[word.line] ? sentence : { ...sentence, lines, checked: true };
}

export function withNotes(sentence, number, added) {
  return { ...sentence, notes: sentence.notes.map((old, at) => (at === number ? { ...old, ...added } : old)) };
}

export function withLemma(sentence, number, lemma) {
  const edited = withCells(sentence, number, { LEMMA: lemma.replace(/\s+/g, " ").trim() || "_" });
  return edited === sentence ? sentence : withNotes(edited, number, { isTyped: true });
}

export function withTag(sentence, number, tag, scheme) {
  const word = parse(sentence).words[number];
  if (tagOf(word, scheme) === tag) return sentence;
  // The model's XPOS and features went with its tag, so they fall. hmmtag fills them in again.
  const cells = sentence.isGiven ? {} : { XPOS: "_", FEATS: "_" };
  const [first, ...features] = tag.split("|");
  const mains = scheme.mainTags[tag];
  if (scheme.column === "upos") cells.UPOS = tag;
  if (scheme.column === "xpos") cells.XPOS = tag;
  if (scheme.column === "upos+feats") Object.assign(cells, { UPOS: first, FEATS: features.join("|") || "_" });
  if (mains && !sentence.isGiven) cells.UPOS = mains[0];

  const lemmaUnder = (main) => scheme.lemmas.get(word.FORM)?.[main] ?? word.FORM.toLowerCase();
  const mainOf = (name) => scheme.mainTags[name]?.[0] ?? name;
  const isOwn = sentence.isGiven && word.LEMMA !== lemmaUnder(mainOf(tagOf(word, scheme)));
  if (word.LEMMA !== "_" && !isOwn && !sentence.notes[number].isTyped) cells.LEMMA = lemmaUnder(mainOf(tag));
  return withCells(sentence, number, cells);
}

// Puts a word back as `original` has it. A sentence that is then as it was loses its check mark.
export function reverted(sentence, number, original) {
  const { origin } = sentence.notes[number];
  const { LEMMA, UPOS, XPOS, FEATS } = parse(original).words[origin[1]];
  const edited = withCells(sentence, number, { LEMMA, UPOS, XPOS, FEATS });
  if (edited.lines.join("\n") === original.lines.join("\n")) return original;
  return withNotes(edited, number, { isTyped: false, isEverywhere: false });
}

function tokensToRecut(sentence) {
  const { tokens, hasTree } = parse(sentence);
  if (hasTree) throw new Refusal("This sentence has a dependency tree, which a new cut would break.");
  if (sentence.columns.join() !== COLUMNS.join()) throw new Refusal("Only plain CoNLL-U can be recut.");
  return tokens;
}

function recut(sentence, tokens, notes, comments = sentence.lines.filter(isComment)) {
  return { ...sentence, lines: [...comments, ...rowsOf(tokens), "", ""], notes, checked: true };
}

const tokenWith = (tokens, number) => tokens.findIndex(({ words }) => words.at(-1).number >= number);

// Puts new tokens in the place of `count` old ones.
function replaced(sentence, at, count, added) {
  const tokens = [...parse(sentence).tokens];
  const gone = tokens.splice(at, count, ...added).flatMap(({ words }) => words);
  const notes = [...sentence.notes];
  notes.splice(gone[0].number, gone.length, ...added.flatMap(({ words }) => words.map(() => ({}))));
  return recut(sentence, tokens, notes);
}

const alone = (row) => ({ row, words: [row] });

// `typed` has the token's words with spaces between them. They need not be its pieces: "zu dem".
export function splitWord(sentence, number, typed) {
  const tokens = tokensToRecut(sentence);
  const at = tokenWith(tokens, number);
  const { row } = tokens[at];
  const forms = typed.trim().split(/\s+/);
  if (forms.length < 2) throw new Refusal("Type a space where the word is to be split.");
  if (forms.join("") !== row.FORM.replace(/\s/g, "")) {
    return replaced(sentence, at, 1, [{ row: { FORM: row.FORM, MISC: row.MISC }, words: forms.map((FORM) => ({ FORM })) }]);
  }
  let rest = row.FORM;
  const pieces = forms.map((form, place) => {
    const [FORM] = rest.match(new RegExp(`^\\s*(?:\\s*\\S){${[...form].length}}`, "u"));
    rest = rest.slice(FORM.length);
    const piece = { FORM: FORM.trim(), MISC: place ? "_" : row.MISC };
    return alone(withGlue(piece, rest ? !/^\s/.test(rest) : isGlued(row)));
  });
  return replaced(sentence, at, 1, pieces);
}

// With the next word. A token of several words becomes one word first.
export function joinWords(sentence, number) {
  const tokens = tokensToRecut(sentence);
  const at = tokenWith(tokens, number);
  const joined = tokens.slice(at, at + (tokens[at].words.length > 1 ? 1 : 2));
  if (joined.length === 1 && joined[0].words.length === 1) {
    throw new Refusal("This word ends its sentence. Join the sentences first.");
  }
  const { UPOS, XPOS } = joined[0].words[0];
  const row = { FORM: textOf(joined), UPOS, XPOS, MISC: joined[0].row.MISC };
  return replaced(sentence, at, joined.length, [alone(withGlue(row, isGlued(joined.at(-1).row)))]);
}

const withText = (comments, tokens) =>
  comments.map((line) => (/^# ?text ?=/.test(line) ? `# text = ${textOf(tokens)}` : line));

// The second sentence starts at this word. It keeps the comments that are true of it too.
export function splitSentence(sentence, number) {
  const tokens = tokensToRecut(sentence);
  const at = tokenWith(tokens, number);
  if (!at) throw new Refusal("A sentence starts here already.");
  const [first, second] = [tokens.slice(0, at), tokens.slice(at)];
  const cut = second[0].words[0].number;
  const comments = sentence.lines.filter(isComment);
  const shared = comments
    .filter((line) => /^# ?(sent_id|text|lang|speaker) ?=/.test(line))
    .map((line) => (line.includes("sent_id") ? `${line}.${cut + 1}` : line));
  return [
    recut(sentence, first, sentence.notes.slice(0, cut), withText(comments, first)),
    recut({ ...sentence, mark: "" }, second, sentence.notes.slice(cut), withText(shared, second)),
  ];
}

export function joinSentences(first, second) {
  const [before, after] = [first, second].map(tokensToRecut);
  const later = second.lines.filter((line) => line && !isRow(line));
  if (later.some((line) => /^# ?newdoc/.test(line))) throw new Refusal("This sentence opens another text.");
  const last = before.at(-1);
  const isUnspaced = UNSPACED.test(last.row.FORM.at(-1)) && UNSPACED.test(after[0].row.FORM[0]);
  const tokens = [...before.slice(0, -1), { ...last, row: withGlue(last.row, isUnspaced || isGlued(last.row)) }, ...after];
  const others = later.filter((line) => isComment(line) && !/^# ?(sent_id ?=|text ?=|newpar)/.test(line));
  const comments = [...new Set([...first.lines.filter(isComment), ...others])];
  return recut(first, tokens, [...first.notes, ...second.notes], withText(comments, tokens));
}
