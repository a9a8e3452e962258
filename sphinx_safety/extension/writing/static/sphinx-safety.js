// Sorting, filtering and zooming. Every page is whole without this script.
"use strict";
(() => {
  const SEARCH_FROM_ROWS = 4;
  const ZOOM_STEP = 1.5;
  const TONES = ["bad", "open", "neutral", "good"];
  const order = new Intl.Collator(undefined, { numeric: true, sensitivity: "base" });

  function make(tag, properties, ...children) {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  }

  const button = (onclick, ...children) => make("button", { type: "button", onclick }, ...children);
  const toolbar = (...tools) => make("div", { className: "safety-tools" }, ...tools);

  /** A word for the address that `taken` does not hold yet. */
  function keyFor(text, taken) {
    const word = text.toLowerCase().replace(/[^\p{L}\p{N}_]+/gu, "-").replace(/^-|-$/g, "") || "x";
    let key = word;
    for (let count = 2; taken.has(key); count++) key = `${word}-${count}`;
    taken.add(key);
    return key;
  }

  /** Numbers by size, then states from the worst, then words. */
  function sortKey(cell) {
    const first = cell.firstChild;
    const tone = TONES.findIndex((name) => first?.classList?.contains(`safety-${name}`));
    const rank = cell.dataset.value ? -1 : tone < 0 ? TONES.length : tone;
    return { rank, value: Number(cell.dataset.value ?? 0), text: cell.textContent };
  }

  const compare = (a, b) => a.rank - b.rank || a.value - b.value || order.compare(a.text, b.text);

  /** A list of check boxes that drops down. */
  function menu(label) {
    const summary = make("summary", {}, label);
    const list = make("div", { role: "group", ariaLabel: label });
    const element = make("details", { className: "safety-menu" }, summary, list);
    const boxes = [];
    element.addEventListener("toggle", () => {
      list.style.translate = "";
      const beyond = list.getBoundingClientRect().right - element.parentElement.getBoundingClientRect().right;
      if (beyond > 0) list.style.translate = `${-beyond}px`;
    });
    const add = (value, ...text) => {
      boxes.push(make("input", { type: "checkbox", value }));
      list.append(make("label", {}, boxes.at(-1), ...text));
    };
    const chosen = () => boxes.filter((box) => box.checked).map((box) => box.value);
    return { element, summary, boxes, add, chosen };
  }

  function closeMenus(except) {
    for (const open of document.querySelectorAll(".safety-menu[open]")) {
      if (open.contains(except)) continue;
      if (open.contains(document.activeElement)) open.firstChild.focus();
      open.open = false;
    }
  }

  const wordFor = (choice) => choice || "(blank)";

  /** The filter by one column. `choices` holds, for each row, the words that it is found under. */
  function filterBy(label, key, choices) {
    const filter = { ...menu(label), label, key, choices };
    const counts = new Map();
    choices.flat().forEach((choice) => counts.set(choice, (counts.get(choice) ?? 0) + 1));
    filter.offer = (choice) => filter.add(choice, wordFor(choice), " ", make("span", {}, counts.get(choice) ?? 0));
    [...counts.keys()].sort(order.compare).forEach(filter.offer);
    return filter;
  }

  /** A table as one reader has set it. The address holds that, as `name.key=value`. */
  class View {
    constructor(table, names) {
      this.table = table;
      this.rows = [...table.tBodies[0].rows];
      this.heads = [...table.tHead.rows[0].cells];
      const title = table.dataset.name ?? (table.caption ?? this.heads[0]).textContent.split(/[,:(]/)[0];
      this.name = keyFor(`${table.closest(".safety-card")?.id ?? ""} ${title}`, names);
      this.sort = this.sorted = "";

      const columnKeys = new Set();
      this.keys = this.heads.map((head) => keyFor(head.textContent, columnKeys));
      this.usual = this.keys.filter((_, column) => !this.heads[column].hidden);
      this.columns = menu("Columns");
      this.heads.forEach((head, column) => {
        const key = this.keys[column];
        this.columns.add(key, head.textContent);
        if (!head.textContent) return;
        const sort = () => this.change(() => { this.sort = this.sort === key ? `-${key}` : key; });
        head.append(Object.assign(button(sort, ...head.childNodes), { title: "Sort by this column" }));
      });

      const filterKeys = new Set(["search", "sort", "columns"]);
      const choices = this.rows.map((row) => JSON.parse(row.dataset.choices ?? "[]"));
      this.filters = JSON.parse(table.dataset.filters ?? "[]").map((label, index) =>
        filterBy(label, keyFor(label, filterKeys), choices.map((row) => row[index])));

      this.frame = make("div", { className: "safety-view", id: `table-${this.name}` });
      const box = table.parentElement;
      box.replaceWith(this.frame);
      this.frame.append(this.tools(), box);
    }

    tools() {
      this.search = make("input", { type: "search", placeholder: "Filter rows", ariaLabel: "Filter rows" });
      this.count = make("output");
      this.reset = button(() => {
        this.change(() => this.read(new URLSearchParams()));
        this.search.focus();
      }, "Reset");
      const large = this.filters.length || this.table.matches(".safety-wide") || this.heads.some((head) => head.hidden);
      const menus = [...this.filters, ...(large ? [this.columns] : [])].map((it) => it.element);
      this.bar = toolbar(this.search, ...menus, this.count, this.reset);
      this.bar.addEventListener("input", () => this.change());
      this.small = !large && this.rows.length < SEARCH_FROM_ROWS;
      new ResizeObserver(([{ target }]) =>
        this.frame.style.setProperty("--safety-tools", `${target.offsetHeight}px`)).observe(this.bar);
      return this.bar;
    }

    /** Set the controls from an address, and tell whether it says anything of this table. */
    read(address) {
      const all = (key) => address.getAll(`${this.name}.${key}`);
      this.search.value = all("search").join(" ");
      this.sort = all("sort").find((key) => this.keys.includes(key.replace(/^-/, ""))) ?? "";
      const columns = all("columns").join(" ").split(" ").filter((key) => this.keys.includes(key));
      const shown = columns.length ? columns : this.usual;
      this.columns.boxes.forEach((box) => { box.checked = shown.includes(box.value); });
      for (const filter of this.filters) {
        const wanted = new Set(all(filter.key));
        // An address may be older than the page. What no row has any longer still filters.
        wanted.forEach((choice) => filter.boxes.some((box) => box.value === choice) || filter.offer(choice));
        filter.boxes.forEach((box) => { box.checked = wanted.has(box.value); });
      }
      return this.settings().length > 0;
    }

    settings() {
      const columns = this.columns.chosen().join(" ");
      const others = { search: this.search.value.trim(), sort: this.sort, columns: columns === this.usual.join(" ") ? "" : columns };
      return [
        ...this.filters.flatMap((filter) => filter.chosen().map((choice) => [filter.key, choice])),
        ...Object.entries(others).filter(([, value]) => value),
      ];
    }

    change(action) {
      action?.();
      this.show();
      if (this.frame.getBoundingClientRect().top < 0) this.frame.scrollIntoView({ behavior: "instant" });
      const address = new URL(location);
      const stale = [...address.searchParams.keys()].filter((key) => key.startsWith(`${this.name}.`));
      stale.forEach((key) => address.searchParams.delete(key));
      this.settings().forEach(([key, value]) => address.searchParams.append(`${this.name}.${key}`, value));
      address.hash = this.frame.id;
      history.replaceState(history.state, "", address);
    }

    show() {
      this.showOrder();
      const [rows, columns] = [this.showRows(), this.showColumns()];
      const filtered = rows < this.rows.length;
      const total = this.rows.length.toLocaleString("en");
      this.count.value = (filtered ? `${rows.toLocaleString("en")} of ${total} rows` : `${total} ${total === "1" ? "row" : "rows"}`)
        + (columns ? `, ${columns} ${columns === 1 ? "column" : "columns"} hidden` : "");
      this.frame.classList.toggle("safety-partial", filtered || columns > 0);
      this.reset.hidden = !this.settings().length;
      this.bar.hidden = this.small && !filtered && !columns;
    }

    showOrder() {
      if (this.sort === this.sorted) return;
      this.sorted = this.sort;
      const column = this.keys.indexOf(this.sort.replace(/^-/, ""));
      const sign = this.sort.startsWith("-") ? -1 : 1;
      this.heads.forEach((head) => head.removeAttribute("aria-sort"));
      this.heads[column]?.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
      const rows = this.rows.map((row) => ({ row, ...(column < 0 ? {} : sortKey(row.cells[column])) }));
      if (column >= 0) rows.sort((a, b) => sign * compare(a, b));
      rows.forEach(({ row }) => this.table.tBodies[0].append(row));
    }

    /** Gives the number of rows that are left. */
    showRows() {
      const words = this.search.value.toLowerCase().split(/\s+/).filter(Boolean);
      if (words.length) {
        this.texts ??= this.rows.map((row) => [...row.cells].map((cell) => cell.textContent).join(" ").toLowerCase());
      }
      const tests = words.map((word) => (row) => this.texts[row].includes(word));
      for (const filter of this.filters) {
        const chosen = filter.chosen();
        filter.summary.textContent = filter.label + (chosen.length ? `: ${chosen.map(wordFor).join(", ")}` : "");
        filter.element.classList.toggle("safety-set", chosen.length > 0);
        if (chosen.length) tests.push((row) => filter.choices[row].some((choice) => chosen.includes(choice)));
      }
      this.rows.forEach((row, index) => { row.hidden = !tests.every((test) => test(index)); });
      return this.rows.filter((row) => !row.hidden).length;
    }

    /** Gives the number of the author's columns that are hidden. */
    showColumns() {
      const chosen = this.columns.chosen();
      this.columns.boxes.forEach((box, column) => {
        box.disabled = box.checked && chosen.length === 1;
        if (this.heads[column].hidden !== box.checked) return;
        for (const row of this.table.rows) row.cells[column].hidden = !box.checked;
      });
      return this.usual.filter((key) => !chosen.includes(key)).length;
    }
  }

  function zoomable(canvas) {
    const svg = canvas.querySelector("svg");
    const zoom = (factor) => {
      svg.style.width = factor ? `${svg.getBoundingClientRect().width * factor}px` : "";
      canvas.classList.toggle("safety-zoomed", Boolean(factor));
      canvas.tabIndex = factor ? 0 : -1;
    };
    const steps = [["Zoom in", ZOOM_STEP], ["Zoom out", 1 / ZOOM_STEP], ["Fit", 0]];
    canvas.before(toolbar(...steps.map(([text, factor]) => button(() => zoom(factor), text))));
  }

  // A header can stick to the window only outside a box that scrolls. One that must scroll takes
  // the focus, so that keys can move it.
  function fit(boxes) {
    const fits = boxes.map((box) => box.firstElementChild.getBoundingClientRect().width <= box.offsetWidth + 1);
    boxes.forEach((box, index) => {
      box.classList.toggle("safety-fits", fits[index]);
      if (fits[index]) box.removeAttribute("tabindex");
      else box.tabIndex = 0;
    });
  }

  const names = new Set();
  const views = [...document.querySelectorAll("table.safety-sortable")].map((table) => new View(table, names));
  function followAddress() {
    for (const view of views) {
      const folded = view.read(new URLSearchParams(location.search)) && view.frame.closest("details");
      if (folded) folded.open = true;
      view.show();
    }
  }
  followAddress();
  addEventListener("popstate", followAddress);
  addEventListener("pointerdown", (event) => closeMenus(event.target));
  addEventListener("keyup", (event) => {
    if (event.key === "Escape" || event.key === "Tab") closeMenus(event.key === "Tab" ? event.target : null);
  });

  document.querySelectorAll(".safety-canvas").forEach(zoomable);
  const boxes = [...document.querySelectorAll(".safety-scroll")];
  // At once, since it changes heights, and the browser is about to scroll to the address's target.
  fit(boxes);
  const resizing = new ResizeObserver((entries) =>
    requestAnimationFrame(() => fit(entries.map(({ target }) => target.closest(".safety-scroll")))));
  boxes.flatMap((box) => [box, box.firstElementChild]).forEach((it) => resizing.observe(it));
  addEventListener("beforeprint", () =>
    document.querySelectorAll("details.safety-folded").forEach((part) => { part.open = true; }));
})();
