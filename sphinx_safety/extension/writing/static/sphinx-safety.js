// Sorting, filtering and zooming. Every page is whole without this script.
"use strict";
(() => {
  const FILTER_FROM_ROWS = 4;
  const ZOOM_STEP = 1.5;
  const order = new Intl.Collator(undefined, { numeric: true, sensitivity: "base" });

  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);

  function toolbar(before, ...tools) {
    const bar = make("div", { className: "safety-tools" });
    bar.append(...tools);
    before.before(bar);
  }

  function compare(a, b) {
    const [x, y] = [a.dataset.value, b.dataset.value];
    if (x && y) return Number(x) - Number(y);
    if (x || y) return x ? -1 : 1;
    return order.compare(a.textContent, b.textContent);
  }

  function sortable(table) {
    const body = table.tBodies[0];
    const heads = [...table.tHead.rows[0].cells];
    heads.forEach((head, column) => {
      const button = make("button", { type: "button", title: "Sort by this column" });
      button.append(...head.childNodes);
      head.append(button);
      button.addEventListener("click", () => {
        const sign = head.getAttribute("aria-sort") === "ascending" ? -1 : 1;
        heads.forEach((other) => other.removeAttribute("aria-sort"));
        head.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
        const rows = [...body.rows];
        rows.sort((a, b) => sign * compare(a.cells[column], b.cells[column]));
        rows.forEach((row) => body.append(row));
      });
    });
    if (body.rows.length < FILTER_FROM_ROWS) return;
    const count = make("output");
    const input = make("input", { type: "search", placeholder: "Filter rows" });
    input.setAttribute("aria-label", "Filter rows");
    input.addEventListener("input", () => {
      const words = input.value.toLowerCase().split(/\s+/);
      const rows = [...body.rows];
      for (const row of rows) {
        const text = row.textContent.toLowerCase();
        row.hidden = !words.every((word) => text.includes(word));
      }
      const shown = rows.filter((row) => !row.hidden).length;
      count.value = input.value ? `${shown} of ${rows.length} rows` : "";
    });
    toolbar(table.parentElement, count, input);
  }

  function zoomable(canvas) {
    const svg = canvas.querySelector("svg");
    const zoom = (factor) => {
      svg.style.width = factor ? `${svg.getBoundingClientRect().width * factor}px` : "";
      canvas.classList.toggle("safety-zoomed", Boolean(factor));
      canvas.tabIndex = factor ? 0 : -1;
    };
    const steps = [["Zoom in", ZOOM_STEP], ["Zoom out", 1 / ZOOM_STEP], ["Fit", 0]];
    const buttons = steps.map(([textContent, factor]) =>
      make("button", { type: "button", textContent, onclick: () => zoom(factor) }));
    toolbar(canvas, ...buttons);
  }

  document.querySelectorAll("table.safety-sortable").forEach(sortable);
  document.querySelectorAll(".safety-canvas").forEach(zoomable);
  addEventListener("beforeprint", () =>
    document.querySelectorAll("details.safety-folded").forEach((part) => { part.open = true; }));
})();
