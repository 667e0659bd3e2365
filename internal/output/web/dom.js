// Building elements. Strings become text nodes, so users' text can never become markup.

/** @typedef {Node | string | number | null | undefined | false} Child */
/** @typedef {Record<string, string | number | boolean | undefined>} Attributes */

/**
 * @template {Element} E
 * @param {E} element
 * @param {Attributes} attributes false and undefined leave an attribute out
 * @param {Child[]} children
 * @returns {E}
 */
function furnish(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== false && value !== undefined) element.setAttribute(name, value === true ? "" : String(value));
  }
  fill(element, ...children);
  return element;
}

/**
 * Replaces an element's children, skipping those that are absent.
 * @param {Element} element
 * @param {...Child} children
 */
function fill(element, ...children) {
  const present = children.filter((child) => child !== null && child !== undefined && child !== false);
  element.replaceChildren(...present.map((child) => (child instanceof Node ? child : String(child))));
}

/**
 * @template {keyof HTMLElementTagNameMap} T
 * @param {T} tag
 * @param {Attributes} [attributes]
 * @param {...Child} children
 */
function html(tag, attributes = {}, ...children) {
  return furnish(document.createElement(tag), attributes, children);
}

/**
 * @template {keyof SVGElementTagNameMap} T
 * @param {T} tag
 * @param {Attributes} [attributes]
 * @param {...Child} children
 */
function svg(tag, attributes = {}, ...children) {
  return furnish(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** @param {string} id */
function byId(id) {
  const element = document.getElementById(id);
  if (!element) throw new Error(`the page has no #${id}`);
  return element;
}

/**
 * @template Row
 * @typedef {{title: Child, numeric?: boolean, cell: (row: Row) => Child}} Column
 */

/**
 * @template Row
 * @param {Column<Row>[]} columns
 * @param {Row[]} rows
 */
function table(columns, rows) {
  /** @param {Column<Row>} column */
  const align = (column) => (column.numeric ? "number" : undefined);
  const head = columns.map((column) => html("th", { scope: "col", class: align(column) }, column.title));
  const body = rows.map((row) =>
    html("tr", {}, ...columns.map((column) => html("td", { class: align(column) }, column.cell(row)))),
  );
  return html("table", {}, html("thead", {}, html("tr", {}, ...head)), html("tbody", {}, ...body));
}

/**
 * A row of headline figures.
 * @param {[label: string, value: Child][]} entries
 */
function tiles(entries) {
  return entries.map(([label, value]) => html("div", {}, html("dt", {}, label), html("dd", {}, value)));
}

/**
 * Wires the button that switches between light and dark. Until it is used, the system decides.
 * @param {() => void} [onChange]
 */
function offerThemes(onChange = () => {}) {
  const root = document.documentElement;
  const system = matchMedia("screen and (prefers-color-scheme: dark)");
  const paper = matchMedia("print");
  const button = byId("theme");
  /** @type {boolean | undefined} */
  let chosen;
  const isDark = () => !paper.matches && (chosen ?? system.matches);
  const apply = () => {
    root.dataset.theme = isDark() ? "dark" : "light";
    button.textContent = isDark() ? "Light" : "Dark";
    button.setAttribute("aria-label", `Switch to the ${isDark() ? "light" : "dark"} theme`);
  };
  const change = () => {
    apply();
    onChange();
  };
  button.addEventListener("click", () => {
    chosen = !isDark();
    change();
  });
  system.addEventListener("change", change);
  paper.addEventListener("change", change);
  apply();
}
