// A sentence as its lines of CoNLL-U. A line that no edit touches is written back as it came.

export const COLUMNS = "ID FORM LEMMA UPOS XPOS FEATS HEAD DEPREL DEPS MISC".split(" ");
const NO_SPACE = "SpaceAfter=No";
const OPENS_TEXT = /^# ?(newdoc|meta::|global\.)/;

export const isComment = (line) => line.startsWith("#");
export const isRow = (line) => line.trim() !== "" && !isComment(line);
const parsed = new WeakMap();

// A word is its cells by their columns' names, with its line's number. A token is what was
// written: one word, or a range of them.
export function parse(sentence) {
  if (parsed.has(sentence)) return parsed.get(sentence);
  const words = [];
  const tokens = [];
  let rangeEnd = 0;
  let hasTree = false;
  sentence.lines.forEach((text, line) => {
    if (!isRow(text)) return;
    const row = { line };
    for (const [at, cell] of text.split("\t").entries()) row[sentence.columns[at]] = cell;
    const isEmptyNode = row.ID?.includes(".");
    hasTree ||= isEmptyNode || (row.HEAD ?? "_") !== "_" || (row.DEPS ?? "_") !== "_";
    if (row.ID?.includes("-")) {
      rangeEnd = Number(row.ID.split("-")[1]);
      tokens.push({ row, words: [] });
    } else if (!isEmptyNode) {
      row.number = words.push(row) - 1;
      if (words.length > rangeEnd) tokens.push({ row, words: [] });
      tokens.at(-1).words.push(row);
    }
  });
  parsed.set(sentence, { words, tokens, hasTree });
  return parsed.get(sentence);
}

export const isGlued = (row) => (row.MISC ?? "").split("|").includes(NO_SPACE);

export function withGlue(row, glued) {
  const others = row.MISC.split("|").filter((item) => item !== "_" && item !== NO_SPACE);
  return { ...row, MISC: [...others, ...(glued ? [NO_SPACE] : [])].join("|") || "_" };
}

export const textOf = (tokens) =>
  tokens.map(({ row }) => row.FORM + (isGlued(row) ? "" : " ")).join("").trim();

export const lineOf = (row, columns) => columns.map((name) => row[name] ?? "_").join("\t");

// The rows of these tokens, numbered afresh.
export function rowsOf(tokens) {
  const rows = [];
  let id = 1;
  for (const { row, words } of tokens) {
    if (words.length > 1) rows.push({ ...row, ID: `${id}-${id + words.length - 1}` });
    for (const word of words.length > 1 ? words : [row]) rows.push({ ...word, ID: id++ });
  }
  return rows.map((row) => lineOf(row, COLUMNS));
}

// The wanted sentences. The comments that open a text pass to its first one that is written.
export function asConllu(sentences, isWanted) {
  let owed = [];
  let file = "";
  let ending = "\n\n"; // of the file so far
  for (const sentence of sentences) {
    const opening = sentence.lines.filter((line) => OPENS_TEXT.test(line));
    if (opening.some((line) => line.includes("newdoc"))) {
      owed = owed.filter((line) => line.includes("global.columns"));
    }
    if (!isWanted(sentence)) {
      owed.push(...opening);
      continue;
    }
    // A file's last sentence may lack its blank line, and another file's first may follow it.
    const gap = /\n\s*\n$/.test(ending) ? "" : ending.endsWith("\n") ? "\n" : "\n\n";
    ending = gap + [...owed, ...sentence.lines].join("\n");
    file += (file ? "" : sentence.mark) + ending.replaceAll("\n", sentence.lineEnd);
    owed = [];
  }
  return file;
}

// A spreadsheet must not take a word for a formula, or its quotation mark for an opening one.
function cell(text) {
  const guarded = /^'*[-=+@]/.test(text) ? `'${text}` : text;
  return guarded.includes('"') ? `"${guarded.replaceAll('"', '""')}"` : guarded;
}

export function asDictionary(entries) {
  const rows = entries.map((entry) => `${entry.map(cell).join("\t")}\n`);
  return ["word\ttag\tlemma\n", ...new Set(rows)].join("");
}
