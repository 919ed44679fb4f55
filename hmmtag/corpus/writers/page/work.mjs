// The user's work, with its history and its copy in the browser's storage.
//
// A unit is one of the sentences that the page was made with. It holds the sentences that now stand
// in its place: two after a split, and none after a join. Each unit is stored by itself, and is read
// again before it is changed, so that two tabs of one page add to each other's work.

import { Refusal } from "./edits.mjs";

export class Work {
  // `storage` is a function, since a browser may refuse even to name its storage.
  constructor(originals, key, storage) {
    Object.assign(this, { originals, key, storage, done: [], undone: [] });
    this.units = originals.map((sentence) => [sentence]);
    this.seen = new Map(); // for each unit, its text in the storage as this tab last knew it
    this.unstored = new Set(); // the units whose latest state the storage has refused
    this.canStore = true;
  }

  // Takes in what was stored before a reload, or by another tab. Returns the units that changed.
  recall() {
    try {
      const stored = Object.keys(this.storage()).filter((key) => key.startsWith(this.key));
      const units = new Set([...this.seen.keys(), ...stored.map((key) => Number(key.slice(this.key.length)))]);
      return [...units].filter((unit) => this.originals[unit] && this.recallUnit(unit));
    } catch {
      this.canStore = false;
      return [];
    }
  }

  recallUnit(unit) {
    const text = this.storage().getItem(this.key + unit);
    if (text === null || text === this.seen.get(unit) || this.unstored.has(unit)) return false;
    this.units[unit] = JSON.parse(text);
    this.seen.set(unit, text);
    return true;
  }

  set(unit, sentences) {
    this.units[unit] = sentences;
    try {
      const text = JSON.stringify(sentences);
      this.storage().setItem(this.key + unit, text);
      this.seen.set(unit, text);
      this.unstored.delete(unit);
    } catch {
      this.unstored.add(unit);
    }
  }

  // `after` maps units to their new sentences. Changes in a row that have one `run` are one step.
  change(after, run = null) {
    const last = this.done.at(-1);
    const goesOn = run !== null && last?.run === run && !this.undone.length;
    const before = goesOn ? this.done.pop().before : new Map([...after.keys()].map((unit) => [unit, this.units[unit]]));
    this.done.push({ before, after, run });
    this.undone = [];
    for (const [unit, sentences] of after) this.set(unit, sentences);
  }

  undo() {
    return this.move(this.done, this.undone, "after", "before");
  }

  redo() {
    return this.move(this.undone, this.done, "before", "after");
  }

  // Returns the units that changed.
  move(from, to, now, then) {
    const step = from.pop();
    if (!step) return [];
    if ([...step[now]].some(([unit, sentences]) => this.units[unit] !== sentences)) {
      throw new Refusal("Another tab has changed that sentence since, so it stays.");
    }
    to.push(step);
    for (const [unit, sentences] of step[then]) this.set(unit, sentences);
    return [...step[then].keys()];
  }
}
