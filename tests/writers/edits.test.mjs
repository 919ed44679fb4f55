// The page's edits, history and CoNLL-U, with no browser.

import assert from "node:assert/strict";
import { test } from "node:test";
import { asConllu, parse } from "../../hmmtag/corpus/writers/page/conllu.mjs";
import * as edits from "../../hmmtag/corpus/writers/page/edits.mjs";
import { Work } from "../../hmmtag/corpus/writers/page/work.mjs";

const scheme = { column: "upos", mainTags: {}, lemmas: new Map([["saw", { VERB: "see" }]]) };
const row = (id, form, lemma = "_", tag = "_", misc = "_") => [id, form, lemma, tag, ..."_____", misc].join("\t");
const sentence = (lines, more = {}) =>
  edits.sentenceFrom({ conllu: `${lines.join("\n")}\n\n`, likely: lines.filter((line) => /^\d+\t/.test(line)), ...more }, 0);
const written = (...sentences) => asConllu(sentences, () => true);
const forms = (one) => parse(one).words.map((word) => word.FORM);
const SAW = sentence(["# sent_id = 1", "# text = I saw New York.", "# lang = en", row(1, "I"), row(2, "saw", "see", "VERB"), row(3, "New York", "_", "_", "SpaceAfter=No"), row(4, ".")]);

test("a new tag brings its lemma, but leaves a typed one", () => {
  const noun = edits.withTag(SAW, 1, "NOUN", scheme);
  assert.equal(written(noun), written(SAW).replace("see\tVERB", "saw\tNOUN"));
  assert.ok(noun.checked);
  assert.equal(edits.reverted(noun, 1, SAW), SAW);
  assert.match(written(edits.withTag(edits.withLemma(SAW, 1, " sea "), 1, "NOUN", scheme)), /sea\tNOUN/);
});

test("a split and a join undo each other", () => {
  const split = edits.splitWord(SAW, 2, "New Yo rk");
  assert.deepEqual(forms(split), ["I", "saw", "New", "Yo", "rk", "."]);
  assert.equal(written(edits.joinWords(edits.joinWords(split, 2), 2)), written(SAW));
  const [first, second] = edits.splitSentence(SAW, 2);
  assert.match(written(second), /^# sent_id = 1.3\n# text = New York.\n# lang = en\n1\tNew York/);
  assert.equal(written(edits.joinSentences(first, second)), written(SAW));
});

test("words that are no pieces of their token make a range", () => {
  const split = edits.splitWord(sentence([row(1, "geh"), row(2, "zum"), row(3, "Zug")]), 1, "zu dem");
  assert.equal(written(split), `${[row(1, "geh"), row("2-3", "zum"), row(2, "zu"), row(3, "dem"), row(4, "Zug")].join("\n")}\n\n`);
  assert.deepEqual(forms(edits.joinWords(split, 2)), ["geh", "zum", "Zug"]);
});

test("a tree is never recut", () => {
  const tree = sentence(["1\tab\t_\tX\t_\t_\t0\troot\t_\t_"]);
  assert.throws(() => edits.splitWord(tree, 0, "a b"), /tree/);
  assert.throws(() => edits.joinSentences(SAW, tree), /tree/);
});

test("a text's fields pass to its first checked sentence", () => {
  const opening = (id) => sentence([`# newdoc id = ${id}`, `# meta::genre = ${id}`, row(1, "a")]);
  const file = asConllu([opening("x"), opening("y"), { ...SAW, checked: true }], (one) => one.checked);
  assert.equal(file, `# newdoc id = y\n# meta::genre = y\n${written(SAW)}`);
});

test("undo never takes back another tab's work", () => {
  const storage = Object.create({
    getItem(key) { return this[key] ?? null; },
    setItem(key, text) { this[key] = text; },
  });
  const [here, there] = [1, 2].map(() => new Work([SAW], "key ", () => storage));
  here.change(new Map([[0, [edits.withLemma(SAW, 0, "a")]]]));
  there.recall();
  there.change(new Map([[0, [edits.withLemma(there.units[0][0], 1, "b")]]]));
  assert.deepEqual(here.recall(), [0]);
  assert.throws(() => here.undo(), /Another tab/);
  assert.match(written(...here.units[0]), /I\ta\t.*\n2\tsaw\tb\t/);
});
