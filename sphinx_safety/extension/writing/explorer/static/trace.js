// The case as a graph: neighbours, search and broken links. Nothing here touches the page.
"use strict";
sphinxSafety.Trace = class {
  /** Past the grades of a broken link: it fails, it is open, it has a warning. */
  static SOUND = 3;

  constructor({ case: whole, items, ties, byId }) {
    Object.assign(this, { whole, items, byId });
    [whole, ...items].forEach((item, order) =>
      Object.assign(item, { order, above: [], below: [], worst: this.constructor.SOUND }));
    for (const [upper, lower, words, upwards, sort] of ties) {
      this.#tie(items[upper], items[lower], words, upwards, sort);
    }
    this.#hangFromWhole();
    this.#markWorst();
  }

  #tie(upper, lower, words, upwards, sort) {
    const tie = { upper, lower, words, upwards, sort, bears: !["aside", "broken"].includes(sort) };
    upper.below.push(tie);
    lower.above.push(tie);
  }

  /** The whole case rests on all that nothing else rests on, and on one item of each loose circle. */
  #hangFromWhole() {
    const seen = new Map();
    const isTop = (item) => !item.missing && !item.above.some((tie) => tie.bears);
    for (const item of [...this.items.filter(isTop), ...this.items]) {
      if (seen.has(item) || item.missing) continue;
      this.#tie(this.whole, item, "", true, "whole");
      this.#descend(item, seen);
    }
  }

  /** Each item's `worst` is the worst grade at it or anywhere below it. */
  #markWorst() {
    for (let grade = 0; grade < this.constructor.SOUND; grade++) {
      const queue = [this.whole, ...this.items].filter((item) => item.broken?.[0] === grade);
      for (const item of queue) {
        if (item.worst <= grade) continue;
        item.worst = grade;
        for (const tie of item.above) if (tie.bears) queue.push(tie.upper);
      }
    }
  }

  /** All that an item rests on, the nearest first, each with the item from which it was reached. */
  #descend(start, from = new Map()) {
    from.set(start, null);
    const queue = [start];
    for (const item of queue) {
      for (const { lower, bears } of item.below) {
        if (!bears || from.has(lower)) continue;
        from.set(lower, item);
        queue.push(lower);
      }
    }
    return from;
  }

  /** The items on one side, "above" or "below", with their ties: those with the worst faults first. */
  neighbours(item, side) {
    item.sides ??= {};
    if (!item.sides[side]) {
      const found = new Map();
      for (const tie of item[side]) {
        const other = side === "above" ? tie.upper : tie.lower;
        if (other === item || other === this.whole) continue;
        if (!found.has(other)) found.set(other, []);
        found.get(other).push(tie);
      }
      const urgency = (other) =>
        found.get(other).some((tie) => tie.sort === "broken") ? -1 : other.worst;
      const sorted = [...found.keys()].sort((a, b) => urgency(a) - urgency(b) || a.order - b.order);
      item.sides[side] = new Map(sorted.map((other) => [other, found.get(other)]));
    }
    return item.sides[side];
  }

  /** The broken links at and below an item, in the order in which to visit them, and the way to each. */
  brokenLinks(start) {
    const from = this.#descend(start);
    const links = [...from.keys()].filter((item) => item.broken);
    links.sort((a, b) => a.broken[0] - b.broken[0] || a.broken[1] - b.broken[1]);
    const wayTo = (end) => {
      const way = [];
      for (let item = end; item; item = from.get(item)) way.push(item);
      return way.reverse();
    };
    return { links, wayTo };
  }

  /** The items that have all the words: the very ID first, then IDs that start so. */
  search(text) {
    const typed = text.trim().toLowerCase();
    const words = typed.split(/\s+/);
    const [exact, starting, others] = [[], [], []];
    for (const item of this.items) {
      item.words ??= [item.id, item.title, item.kind, item.state, item.text].join(" ").toLowerCase();
      if (!words.every((word) => item.words.includes(word))) continue;
      if (item.id.toLowerCase() === typed) exact.push(item);
      else (item.words.startsWith(typed) ? starting : others).push(item);
    }
    return [...exact, ...starting, ...others];
  }
};
