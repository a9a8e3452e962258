// The explorer's page: the search, the walk along the broken links, and the details beside the graph.
// What it shows follows from the address: #item=ID&broken=ID.
"use strict";
(async () => {
  const OPTIONS = 50;
  const LISTED = 30;
  const ZOOM_STEP = 1.25;
  const { make, badge, cardOf, glance, Trace, Graph } = sphinxSafety;
  const home = document.querySelector(".safety-explorer");
  const data = await sphinxSafety.load().catch(() => null);
  if (!data) {
    // The index is still there, as the text of an element that a browser with scripts does not read.
    const index = new DOMParser().parseFromString(home.nextElementSibling.textContent, "text/html");
    index.querySelector("p").textContent = "The graph's data could not be loaded. These are all the items.";
    home.replaceWith(...index.body.children);
    return;
  }

  const trace = new Trace(data);
  const number = (count) => count.toLocaleString("en");
  const nameOf = (item) => item.id || "the whole case";
  const addressOf = (item, stop) =>
    `#${new URLSearchParams({ item: item.id, ...(stop && { broken: stop.id }) })}`;
  const button = (words, click) => make("button", { type: "button", click }, words);
  const graph = new Graph(trace, addressOf);

  function searchBox() {
    const list = make("ul", { id: "safety-found", role: "listbox", "aria-label": "Items", tabindex: -1 });
    const count = make("p", { role: "status" });
    const popup = make("div", { class: "safety-found", hidden: "", mousedown: (event) => event.preventDefault() },
      list, count);
    const input = make("input", {
      type: "text",
      role: "combobox",
      placeholder: "Find an item by ID, title, kind or state",
      autocomplete: "off",
      spellcheck: false,
      "aria-label": "Find an item",
      "aria-controls": list.id,
      "aria-autocomplete": "list",
      "aria-expanded": false,
      input: offer,
      click: offer,
      blur: () => reveal(false),
      keydown: press,
    });
    let [found, active] = [[], 0];

    function reveal(isOpen) {
      popup.hidden = !isOpen;
      list.hidden = !found.length;
      input.setAttribute("aria-expanded", isOpen && found.length > 0);
      input.removeAttribute("aria-activedescendant");
    }

    function mark(at) {
      active = (at + found.length) % found.length;
      [...list.children].forEach((option, place) => option.setAttribute("aria-selected", place === active));
      input.setAttribute("aria-activedescendant", list.children[active].id);
      list.children[active].scrollIntoView({ block: "nearest" });
    }

    function choose(item) {
      input.value = "";
      reveal(false);
      location.hash = addressOf(item);
    }

    function offer() {
      const all = trace.search(input.value);
      found = all.slice(0, OPTIONS);
      list.replaceChildren(...found.map((item, at) =>
        make("li", { id: `safety-found-${at}`, role: "option", click: () => choose(item) },
          make("span", { class: "safety-id" }, item.id),
          make("span", { class: "safety-title" }, item.title),
          make("span", { class: "safety-kind" }, item.kind),
          badge(item.state, item.tone))));
      count.textContent = all.length > OPTIONS
        ? `The first ${OPTIONS} of ${number(all.length)} items. Type more to narrow them.`
        : `${all.length || "No"} ${all.length > 1 ? "items" : "item"} found.`;
      reveal(true);
      if (found.length) mark(0);
    }

    function press(event) {
      const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (step && popup.hidden) offer();
      else if (step && found.length) mark(active + step);
      else if (event.key === "Enter" && !popup.hidden && found.length) choose(found[active]);
      else if (event.key === "Escape") reveal(false);
      else return;
      event.preventDefault();
    }

    return make("div", { class: "safety-search" }, input, popup);
  }

  /** Each neighbour with the sentence that joins it. A long list grows as it is asked to. */
  function neighbourList(item, side) {
    const all = [...trace.neighbours(item, side)];
    if (!all.length) return [];
    const sentence = ({ upper, lower, words, upwards }) => {
      const [from, to] = (upwards ? [lower, upper] : [upper, lower]).map((end) => (end === item ? "this" : "it"));
      return words && `${from} ${words} ${to}`;
    };
    const row = ([other, ties]) => make("li", {},
      make("a", { class: "safety-id", href: addressOf(other) }, other.id),
      badge(other.state, other.tone),
      make("span", { class: "safety-neighbour-title" }, other.title),
      make("small", {}, [other.kind, ...ties.map(sentence).filter(Boolean)].join(" · ")));
    const list = make("ul", { class: "safety-neighbours" });
    const more = button("", () => grow().querySelector("a").focus());
    function grow() {
      const shown = list.children.length;
      const rows = all.slice(shown, shown + Math.max(LISTED, shown)).map(row);
      list.append(...rows);
      more.textContent = `${number(all.length - list.children.length)} more`;
      more.hidden = list.children.length === all.length;
      return rows[0];
    }
    grow();
    return [make("h2", {}, `${side === "above" ? "Above" : "Below"} (${number(all.length)})`), list, more];
  }

  /** Its findings, or what is wrong with it that no rule speaks of. */
  function faultsOf(item) {
    const told = (item.findings ?? []).map(([severity, message]) =>
      make("p", {}, badge(severity, severity === "error" ? "bad" : "open"), message));
    if (told.length || !item.broken) return told;
    const lacking = item.above.filter((tie) => tie.sort === "broken").map((tie) => tie.upper.id);
    return [make("p", {}, lacking.length
      ? `It links to ${lacking.join(", ")}, but no item has that ID.`
      : `It is ${item.state}, and nothing below it accounts for that.`)];
  }

  const details = make("div", { class: "safety-details", role: "region", "aria-label": "Details", tabindex: 0 });
  const progress = make("p", { class: "safety-progress", role: "status" });
  /** The chosen item, its broken links, and the place among them: -1 before the first. */
  let chosen, broken, place;
  const step = (by) => () => {
    const stop = broken.links[place + by];
    if (stop) location.hash = addressOf(chosen, stop);
  };
  const [previous, next] = [button("Previous", step(-1)), button("", step(1))];
  next.className = "safety-main";

  function tell(unknown) {
    const total = broken.links.length;
    const failing = broken.links.filter((item) => item.broken[0] === 0).length;
    const where = chosen === trace.whole ? "in the whole case" : `at or below ${chosen.id}`;
    const stop = broken.links[place];
    if (stop) {
      const state = stop.state ? `, ${stop.state}` : "";
      return `Broken link ${number(place + 1)} of ${number(total)} ${where}: ${nameOf(stop)}${state}.`;
    }
    const counts = [[failing, "failing"], [total - failing, "open or with a warning"]]
      .filter(([count]) => count).map(([count, words]) => `${number(count)} ${words}`);
    return (unknown ? `This case has no item ${unknown}. ` : "") + (total
      ? `${number(total)} broken ${total > 1 ? "links" : "link"} ${where}: ${counts.join(", ")}.`
      : `No broken link ${where}.`);
  }

  function show() {
    const asked = new URLSearchParams(location.hash.slice(1));
    // Such as the theme's link that skips to the content.
    if (chosen && location.hash && !asked.has("item")) return;
    const hadFocus = [graph.element, details].some((part) => part.contains(document.activeElement));
    chosen = trace.byId.get(asked.get("item")) ?? trace.whole;
    broken = trace.brokenLinks(chosen);
    place = broken.links.findIndex((item) => item.id === asked.get("broken"));
    const stop = broken.links[place];
    const item = stop ?? chosen;
    progress.textContent = tell(chosen === trace.whole && asked.get("item"));
    next.textContent = stop ? "Next broken link" : "First broken link";
    // Not disabled, which would take the focus from whoever has just pressed it.
    next.setAttribute("aria-disabled", place + 1 >= broken.links.length);
    previous.setAttribute("aria-disabled", place < 1);
    details.replaceChildren(
      ...glance(item),
      ...faultsOf(item).slice(0, LISTED),
      ...(item.findings?.length > LISTED ? [make("p", {}, `${number(item.findings.length - LISTED)} more findings.`)] : []),
      ...(item.card ? [make("p", {}, make("a", { class: "safety-open-card", href: cardOf(item) }, "Open its card"))] : []),
      ...Graph.SIDES.flatMap((side) => neighbourList(item, side)));
    details.scrollTop = 0;
    graph.open(chosen, stop && broken.wayTo(stop));
    if (hadFocus) graph.boxes.get(item).querySelector("a").focus({ preventScroll: true });
  }

  home.append(
    make("div", { class: "safety-bar" }, searchBox(), next, previous,
      button("Whole case", () => { location.hash = addressOf(trace.whole); })),
    make("div", { class: "safety-bar" }, progress,
      button("Zoom in", () => graph.zoomBy(ZOOM_STEP)),
      button("Zoom out", () => graph.zoomBy(1 / ZOOM_STEP)),
      button("Fit", () => graph.zoomBy())),
    make("div", { class: "safety-panes" }, graph.element, details),
    make("p", {},
      "An item rests on what stands below it. A title chooses its item, and an ID opens its card.",
      "A dashed line is a value taken, and a dotted one a link on which nothing rests."));
  addEventListener("hashchange", show);
  show();
})();
