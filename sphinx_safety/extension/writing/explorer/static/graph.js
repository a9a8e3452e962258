// The part of the case that is open, laid out by dagre: boxes of HTML over lines of SVG.
"use strict";
sphinxSafety.Graph = class {
  /** Neighbours shown at one press. A row of so many fits a window. */
  static BATCH = 5;
  static ROWS = 4;
  /** Of a longer way to a broken link, only the end is drawn. */
  static LONGEST_WAY = 20;
  /** The least zoom that is chosen for the reader. */
  static LEGIBLE = 0.85;
  static SIDES = ["above", "below"];

  constructor(trace, addressOf) {
    const { make } = sphinxSafety;
    Object.assign(this, { trace, addressOf, zoom: 1 });
    this.sheet = make("div", { class: "safety-sheet" });
    this.element = make("div", { class: "safety-graph", role: "group", "aria-label": "Graph", tabindex: 0 },
      this.sheet);
    this.#panByDragging();
  }

  /** Starts anew at an item, or with the `way` from it to a broken link. */
  open(chosen, way = null) {
    Object.assign(this, { chosen, way: way?.slice(-this.constructor.LONGEST_WAY) ?? [chosen], stop: way?.at(-1) });
    this.opened = { above: new Map(), below: new Map() };
    if (way) this.#openAround(this.stop);
    else this.#openWhileItFits();
    this.draw();
    this.#zoomTo(Math.max(this.constructor.LEGIBLE, this.#fitting()));
  }

  #openAround(stop) {
    for (const side of this.constructor.SIDES) {
      const all = [...this.trace.neighbours(stop, side).values()];
      const broken = all.filter((ties) => ties.some((tie) => tie.sort === "broken")).length;
      const count = side === "below" && stop !== this.trace.whole ? all.length : broken;
      if (count) this.opened[side].set(stop, Math.min(count, this.constructor.BATCH));
    }
  }

  /** The neighbours always, and further rows by turns while all can be read at once. */
  #openWhileItFits() {
    const { BATCH, LEGIBLE, ROWS, SIDES } = this.constructor;
    const rows = { above: [this.chosen], below: [this.chosen] };
    for (let depth = 0; depth < ROWS; depth++) {
      for (const side of SIDES) {
        const row = rows[side].filter((item) => !this.opened[side].has(item));
        const before = this.#visible().size;
        row.forEach((item) => this.opened[side].set(item, BATCH));
        rows[side] = [...new Set(row.flatMap((item) => this.#first(item, side, BATCH)))];
        if (!depth || this.#visible().size === before) continue;
        if (rows[side].length <= 2 * BATCH) {
          this.draw();
          if (this.#fitting() >= LEGIBLE) continue;
        }
        row.forEach((item) => this.opened[side].delete(item));
        rows[side] = [];
      }
    }
  }

  /** One more is shown where the box that offers it would take the same room. */
  #first(item, side, count) {
    const all = [...this.trace.neighbours(item, side).keys()];
    return all.length <= count + 1 && count >= this.constructor.BATCH ? all : all.slice(0, count);
  }

  #visible() {
    const items = new Set(this.way);
    for (const item of items) {
      for (const side of this.constructor.SIDES) {
        const count = this.opened[side].get(item);
        if (count) this.#first(item, side, count).forEach((other) => items.add(other));
      }
    }
    return items;
  }

  #hidden(item, side) {
    return [...this.trace.neighbours(item, side).keys()].filter((other) => !this.shown.has(other));
  }

  /** Shows `count` neighbours, and keeps the item where it is on the screen. */
  #set(item, side, count) {
    const before = this.boxes.get(item).getBoundingClientRect();
    this.opened[side].set(item, count);
    this.draw();
    const box = this.boxes.get(item);
    const after = box.getBoundingClientRect();
    this.element.scrollBy(after.left - before.left, after.top - before.top);
    const shown = count ? this.#first(item, side, count) : [];
    const first = this.boxes.get(shown[Math.max(0, count - this.constructor.BATCH)]);
    first?.scrollIntoView({ block: "nearest", inline: "nearest", behavior: "instant" });
    const goesOn = count > this.constructor.BATCH && first;
    const target = goesOn ? first.querySelector("a") : box.querySelector(`[data-side=${side}]`);
    (target ?? box.querySelector("a")).focus({ preventScroll: true });
  }

  #toggle(item, side) {
    const { make } = sphinxSafety;
    const total = this.trace.neighbours(item, side).size;
    const isOpen = Boolean(this.opened[side].get(item));
    if (!total || !(isOpen || this.#hidden(item, side).length)) return null;
    return make("button", {
      type: "button",
      "data-side": side,
      "aria-expanded": isOpen,
      "aria-label": `${total.toLocaleString("en")} ${side} ${item.id || "the whole case"}`,
      click: () => this.#set(item, side, isOpen ? 0 : this.constructor.BATCH),
    }, `${total.toLocaleString("en")} ${side}`);
  }

  /** What is wrong at or below an item that its own state does not tell. */
  #unsaid({ tone, worst, broken }) {
    if (tone === "bad") return [];
    if (worst === 0) return ["fault below", "bad"];
    if (tone === "open" || worst === sphinxSafety.Trace.SOUND) return [];
    return [broken ? "warning" : worst === 1 ? "open below" : "warning below", "open"];
  }

  #box(item) {
    const { make, badge, cardOf } = sphinxSafety;
    const marks = [item === this.chosen && "chosen", item === this.stop && "stop", item.tone ?? "neutral"];
    const current = item === this.chosen ? { "aria-current": "true" } : {};
    const states = [badge(item.state, item.tone), badge(...this.#unsaid(item))].filter(Boolean);
    return make("div",
      { class: `safety-node ${marks.filter(Boolean).map((mark) => `safety-${mark}`).join(" ")}`, "data-id": item.id },
      make("span", { class: "safety-kind" }, item.kind),
      make("a", { class: "safety-node-title", href: this.addressOf(item), ...current },
        item.title || item.id || item.kind),
      item.title && item.id &&
        make(item.card ? "a" : "span", { class: "safety-node-id", ...(item.card && { href: cardOf(item) }) }, item.id),
      item.value && make("span", { class: "safety-glance-value" }, item.value),
      states.length && make("span", { class: "safety-node-states" }, ...states),
      make("span", { class: "safety-node-sides" },
        ...this.constructor.SIDES.map((side) => this.#toggle(item, side))));
  }

  /** The boxes that stand for the neighbours which are not shown yet. */
  *#offers() {
    const { BATCH, SIDES } = this.constructor;
    for (const side of SIDES) {
      for (const [item, count] of this.opened[side]) {
        const left = count >= BATCH && this.boxes.has(item) ? this.#hidden(item, side).length : 0;
        if (!left) continue;
        const words = `${left.toLocaleString("en")} more`;
        const box = sphinxSafety.make("button", {
          type: "button",
          class: "safety-more",
          "aria-label": `${words} ${side} ${item.id || "the whole case"}`,
          click: () => this.#set(item, side, count + BATCH),
        }, words);
        yield { item, side, box };
      }
    }
  }

  /** One line for each pair of items and way of reading. Two that rest on each other are laid one way. */
  #lines() {
    const lines = new Map();
    for (const item of this.boxes.keys()) {
      for (const tie of item.below) {
        if (tie.lower === item || !this.boxes.has(tie.lower)) continue;
        const isBack = tie.sort === "value" &&
          this.trace.neighbours(tie.lower, "below").get(item)?.some((other) => other.sort === "link");
        const [upper, lower] = isBack ? [tie.lower, item] : [item, tie.lower];
        const upwards = Boolean(tie.upwards) !== Boolean(isBack);
        const key = `${upper.order} ${lower.order} ${upwards} ${tie.sort}`;
        const words = [lines.get(key)?.words, tie.words].filter(Boolean).join(", ");
        lines.set(key, { ...tie, upper, lower, upwards, words });
      }
    }
    return [...lines.values()];
  }

  draw() {
    const { make } = sphinxSafety;
    this.shown = this.#visible();
    this.boxes = new Map([...this.shown].map((item) => [item, this.#box(item)]));
    const offers = [...this.#offers()];
    const lines = this.#lines().map((line) => ({
      ...line,
      ends: [this.boxes.get(line.upper), this.boxes.get(line.lower)],
      label: line.words && make("span", { class: "safety-line-words", "aria-hidden": true }, line.words),
    }));
    for (const { item, side, box } of offers) {
      const ends = [this.boxes.get(item), box];
      lines.push({ sort: "whole", ends: side === "below" ? ends : ends.reverse() });
    }
    const boxes = [...this.boxes.values(), ...offers.map((offer) => offer.box)];
    const labels = lines.map((line) => line.label).filter(Boolean);
    this.sheet.style.zoom = 1;
    this.sheet.replaceChildren(...boxes, ...labels);
    const { places, width, height } = this.#layOut(boxes, lines);
    for (const [element, at] of places) {
      Object.assign(element.style, { left: `${at.x - at.width / 2}px`, top: `${at.y - at.height / 2}px` });
    }
    // The keyboard and a screen reader go row by row.
    boxes.sort((a, b) => places.get(a).y - places.get(b).y || places.get(a).x - places.get(b).x);
    this.sheet.replaceChildren(this.#drawLines(lines, width, height), ...labels, ...boxes);
    Object.assign(this.sheet.style, { width: `${width}px`, height: `${height}px`, zoom: this.zoom });
  }

  #layOut(boxes, lines) {
    const graph = new dagre.graphlib.Graph({ multigraph: true });
    graph.setGraph({ nodesep: 12, edgesep: 12, ranksep: 26, marginx: 12, marginy: 12 });
    const size = (element) => ({ width: element?.offsetWidth ?? 0, height: element?.offsetHeight ?? 0 });
    const names = new Map(boxes.map((box, at) => [box, `n${at}`]));
    boxes.forEach((box) => graph.setNode(names.get(box), size(box)));
    lines.forEach((line, at) => {
      line.route = { ...size(line.label), labelpos: "c" };
      graph.setEdge(...line.ends.map((end) => names.get(end)), line.route, `e${at}`);
    });
    dagre.layout(graph);
    const places = new Map(boxes.map((box) => [box, graph.node(names.get(box))]));
    lines.forEach(({ label, route }) => label && places.set(label, route));
    // dagre leaves it to chance whether a row reads from the left or from the right.
    const steps = boxes.slice(1).map((box, at) => [places.get(boxes[at]), places.get(box)]);
    const lean = steps.reduce((sum, [a, b]) => sum + (a.y === b.y ? Math.sign(b.x - a.x) : 0), 0);
    const points = new Set([...places.values(), ...lines.flatMap(({ route }) => route.points)]);
    if (lean < 0) points.forEach((point) => { point.x = graph.graph().width - point.x; });
    for (const { ends, route } of lines) {
      // dagre aims at the middle of a box, which sends a line to a far neighbour behind the near ones.
      const [upper, lower] = ends.map((end) => places.get(end));
      const bends = route.points.slice(1, -1);
      const port = (box, next) => ({
        x: box.x + Math.max(-0.4, Math.min(0.4, (next.x - box.x) / (6 * box.width))) * box.width,
        y: box.y + (Math.sign(next.y - box.y) * box.height) / 2,
      });
      route.points = [port(upper, bends[0]), ...bends, port(lower, bends.at(-1))];
    }
    return { places, ...graph.graph() };
  }

  #drawLines(lines, width, height) {
    const draw = (tag, attributes, ...children) => {
      const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
      Object.entries(attributes).forEach(([name, value]) => element.setAttribute(name, value));
      element.append(...children);
      return element;
    };
    const onWay = ({ upper, lower }) => lower && this.way[this.way.indexOf(lower) - 1] === upper;
    const drawn = lines.map((line) => {
      const points = line.upwards ? [...line.route.points].reverse() : line.route.points;
      const [end, rise] = [points.at(-1), Math.sign(points.at(-2).y - points.at(-1).y) * 7];
      if (line.words) points[points.length - 1] = { x: end.x, y: end.y + rise };
      const curves = points.slice(1).map((to, at) => {
        const middle = (points[at].y + to.y) / 2;
        return `C${points[at].x},${middle} ${to.x},${middle} ${to.x},${to.y}`;
      });
      const head = `${end.x},${end.y} ${end.x - 4},${end.y + rise} ${end.x + 4},${end.y + rise}`;
      return draw("g", { class: `safety-line safety-line-${line.sort}${onWay(line) ? " safety-way" : ""}` },
        draw("path", { d: `M${points[0].x},${points[0].y}${curves.join("")}` }),
        ...(line.words ? [draw("polygon", { points: head })] : []));
    });
    return draw("svg", { width, height, "aria-hidden": true }, ...drawn);
  }

  #centre(item) {
    const [box, frame] = [this.boxes.get(item), this.element].map((it) => it.getBoundingClientRect());
    this.element.scrollBy(
      box.left + box.width / 2 - frame.left - frame.width / 2,
      box.top + box.height / 2 - frame.top - frame.height / 2);
  }

  #fitting() {
    const { offsetWidth, offsetHeight } = this.element;
    const [width, height] = [this.sheet.style.width, this.sheet.style.height].map(parseFloat);
    return Math.min(1, (offsetWidth - 2) / width, (offsetHeight - 2) / height);
  }

  #zoomTo(zoom) {
    this.sheet.style.zoom = this.zoom = zoom;
    this.#centre(this.stop ?? this.chosen);
  }

  /** By a factor, or without one so that all is in view. */
  zoomBy(factor) {
    this.#zoomTo(factor ? Math.max(0.1, Math.min(2, this.zoom * factor)) : this.#fitting());
  }

  #panByDragging() {
    const { element } = this;
    element.addEventListener("pointerdown", ({ target, pointerId, pointerType }) => {
      const isGround = target === this.sheet || target instanceof SVGElement;
      if (isGround && pointerType === "mouse") element.setPointerCapture(pointerId);
    });
    element.addEventListener("pointermove", ({ pointerId, movementX, movementY }) => {
      if (element.hasPointerCapture(pointerId)) element.scrollBy(-movementX, -movementY);
    });
  }
};
