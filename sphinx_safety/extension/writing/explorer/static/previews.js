// On every page: previews of the items that links lead to, and the way from a card to the explorer.
"use strict";
window.sphinxSafety = {};
(() => {
  const SHOW_AFTER_MS = 250;
  const HIDE_AFTER_MS = 250;
  const MARGIN = 8;
  const script = document.currentScript;
  const root = new URL("../../", script.src);

  /** An element. Strings among the children are text, and empty children are left out. */
  function make(tag, attributes = {}, ...children) {
    const element = document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) {
      if (typeof value === "function") element.addEventListener(name, value);
      else element.setAttribute(name, value);
    }
    element.append(...children.filter(Boolean).flatMap((child, at) => (at ? [" ", child] : [child])));
    return element;
  }

  const run = (name) => new Promise((load, error) =>
    document.head.append(make("script", { src: new URL(name, script.src), load, error })));

  let loading;
  /** The data, with its items by ID. The version is asked for afresh, and names the data to take. */
  function load() {
    loading ??= run(`version.js?at=${Date.now()}`)
      .then(() => run(`data.js?v=${sphinxSafety.version}`))
      .then(() => {
        const { data } = sphinxSafety;
        return { ...data, byId: new Map(data.items.map((item) => [item.id, item])) };
      });
    return loading;
  }

  const badge = (word, tone) => word && make("span", { class: `safety-status safety-${tone}` }, word);

  function fromRoot(address) {
    const url = new URL(address, root);
    // Without a server, a page of dirhtml would open as the listing of its folder.
    if (url.protocol === "file:") url.pathname = url.pathname.replace(/\/$/, "/index.html");
    return url;
  }
  const cardOf = (item) => fromRoot(item.card);

  /** Kind, ID, state, title, key value and the start of the text. */
  const glance = (item) => [
    make("p", { class: "safety-glance-head" },
      make("span", { class: "safety-kind" }, item.kind),
      make("span", { class: "safety-id" }, item.id),
      badge(item.state, item.tone)),
    item.title && make("p", { class: "safety-glance-title" }, item.title),
    item.value && make("p", { class: "safety-glance-value" }, item.value),
    item.text && make("p", {}, item.text),
  ].filter(Boolean);

  Object.assign(sphinxSafety, { make, load, badge, cardOf, glance });

  const box = make("div", { id: "safety-preview", class: "safety-preview", role: "tooltip" });
  /** The link that has the preview or waits for it, and what to do when it loses it. */
  let current = null;
  let undo = [];
  let showing, hiding;

  function linkAt(target) {
    const link = target.closest?.("a[href*='#']");
    const isSelf = link?.matches(".headerlink, .safety-card-title > a, [href*='#item='], [href$='#']");
    return link && !isSelf ? link : null;
  }

  /** The item whose card a link leads to. A section elsewhere may have the same name. */
  function itemOf(link, { byId }) {
    const page = (url) => url.origin + url.pathname.replace(/\/index\.html$/, "/");
    try {
      const url = new URL(link.getAttribute("href"), location.href);
      const name = decodeURIComponent(url.hash.slice(1));
      const item = byId.get(name) ?? byId.get(name.split(".")[0]);
      return item?.card && page(cardOf(item)) === page(url) ? item : null;
    } catch {
      return null;
    }
  }

  function change(element, name, value) {
    const old = element.getAttribute(name);
    const set = (to) => (to === null ? element.removeAttribute(name) : element.setAttribute(name, to));
    undo.push(() => set(old));
    set(value);
  }

  function place() {
    const at = current.getBoundingClientRect();
    const { clientWidth, clientHeight } = document.documentElement;
    const left = Math.min(at.left, clientWidth - box.offsetWidth - MARGIN);
    const fitsBelow = at.bottom + box.offsetHeight + MARGIN < clientHeight;
    box.style.left = `${Math.max(MARGIN, left)}px`;
    box.style.top = `${fitsBelow ? at.bottom + 4 : at.top - box.offsetHeight - 4}px`;
  }

  function hide() {
    clearTimeout(showing);
    clearTimeout(hiding);
    undo.forEach((step) => step());
    [current, undo] = [null, []];
    box.remove();
  }

  async function show(link, delay) {
    clearTimeout(hiding);
    if (link === current) return;
    hide();
    current = link;
    const data = await load().catch(() => null);
    const item = data && link === current && itemOf(link, data);
    if (!item) return;
    // The browser's own tooltip would lie over ours.
    for (const name of ["title", "xlink:title"]) {
      if (!link.hasAttribute(name)) continue;
      const attribute = link.removeAttributeNode(link.getAttributeNode(name));
      undo.push(() => link.setAttributeNode(attribute));
    }
    clearTimeout(showing);
    showing = setTimeout(() => {
      if (!link.isConnected) return hide();
      box.replaceChildren(...glance(item));
      document.body.append(box);
      change(link, "aria-describedby", box.id);
      place();
    }, delay);
  }

  function leave() {
    clearTimeout(hiding);
    if (box.isConnected) hiding = setTimeout(hide, HIDE_AFTER_MS);
    else hide();
  }

  const holds = (element) => element instanceof Node && (box.contains(element) || current?.contains(element));

  document.addEventListener("pointerover", ({ target, pointerType }) => {
    const link = pointerType !== "touch" && linkAt(target);
    if (holds(target)) clearTimeout(hiding);
    else if (link) show(link, SHOW_AFTER_MS);
  });
  document.addEventListener("pointerout", ({ target, relatedTarget }) => {
    if (holds(target) && !holds(relatedTarget) && !current?.matches(":focus-visible")) leave();
  });
  document.addEventListener("focusin", ({ target }) => {
    const link = linkAt(target);
    if (link?.matches(":focus-visible")) show(link, 0);
  });
  document.addEventListener("focusout", ({ target }) => {
    if (target === current && !box.matches(":hover")) hide();
  });
  document.addEventListener("keydown", ({ key }) => key === "Escape" && box.remove());
  document.addEventListener("scroll", () => box.isConnected && place(), { capture: true, passive: true });
  addEventListener("hashchange", hide);

  function traceLink(id) {
    const address = fromRoot(script.dataset.explorer);
    address.hash = new URLSearchParams({ item: id });
    return make("a", { class: "safety-trace", href: address, "aria-label": `Trace ${id}` }, "Trace");
  }

  for (const id of document.querySelectorAll(".safety-card-title > .safety-id")) {
    id.parentElement.append(" ", traceLink(id.textContent));
  }
  for (const need of document.querySelectorAll("table.need[id]")) {
    const place = need.querySelector(".needs-id")?.parentElement ?? need.querySelector("td");
    place?.append(" ", traceLink(need.id));
  }
})();
