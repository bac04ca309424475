"use strict";

// The long tables of a report, which sort, filter and page.

/** How many rows a page may have. A table starts with the first. */
const PAGE_SIZES = [15, 50, 200, 1000];

/** Puts "Site 2" before "Site 10", and ignores letter case and accents. */
const NATURAL_ORDER = new Intl.Collator("en", { numeric: true, sensitivity: "base" });

/** Text as a search compares it: in lower case, and with no accents. */
function foldForSearch(text) {
  return text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
}

/** Orders two numbers or two texts. Null comes last in either direction. */
function compareCells(a, b, ascending) {
  if (a === null || b === null) {
    return Number(a === null) - Number(b === null);
  }

  const difference = typeof a === "string" ? NATURAL_ORDER.compare(a, b) : a - b;
  return ascending ? difference : -difference;
}

function alignmentClass(column) {
  return column.isText ? "text" : "";
}

/**
 * A table that sorts, filters and pages. Only the rows on show are in the document, so it stays quick at any size.
 *
 * A column is { title, value(row), text(row), isText, ascending }, and rows are whatever those functions take. A column
 * sorts by its value, upwards first if it is marked as ascending. The search looks in the first column of text.
 */
class PagedTable {
  /** Every row, in the chosen order. */
  rows = [];

  /** The rows that the search lets through. */
  matches = [];

  /** Each row's text for the search; null until a search needs it. */
  searchTexts = null;

  page = 0;
  ascending = true;
  selectedRow = null;

  /** The noun says what the rows are, such as "sites". With onSelect, the reader can choose a row. */
  constructor(host, columns, noun, onSelect) {
    this.columns = columns;
    this.noun = noun;
    this.onSelect = onSelect;
    this.sortColumn = columns[0];

    this.controls = this.buildControls();
    this.headings = columns.map((column) => this.buildHeading(column));
    this.body = element("tbody");
    const head = element("thead", {}, element("tr", {}, ...this.headings));
    const table = element("table", {}, head, this.body);
    host.replaceChildren(this.controls, element("div", { className: "scroll" }, table));
  }

  /** Shows these rows in the chosen order, with the first of them selected. */
  show(rows) {
    this.rows = rows;
    this.selectedRow = rows[0];
    this.sort();
  }

  buildControls() {
    const prompt = `Find ${this.noun}`;
    this.searchBox = element("input", { type: "search", placeholder: prompt, ariaLabel: prompt });
    this.searchBox.oninput = () => this.filter();

    const sizes = PAGE_SIZES.map((size) => element("option", { value: size }, `${size} rows`));
    this.sizeList = element("select", { ariaLabel: "Rows per page", onchange: () => this.turnTo(0) }, ...sizes);

    this.previous = element("button", { onclick: () => this.turnTo(this.page - 1) }, "Previous");
    this.next = element("button", { onclick: () => this.turnTo(this.page + 1) }, "Next");
    this.position = element("span", { className: "note", role: "status" });

    const controls = [this.searchBox, this.sizeList, this.previous, this.next, this.position];
    return element("div", { className: "controls" }, ...controls);
  }

  buildHeading(column) {
    const button = element("button", { onclick: () => this.sortBy(column) }, column.title);
    return element("th", { scope: "col", className: alignmentClass(column) }, button);
  }

  buildLine(row) {
    const cells = this.columns.map((column) => element("td", { className: alignmentClass(column) }, column.text(row)));
    const line = element("tr", {}, ...cells);
    if (this.onSelect) {
      const select = () => this.select(row, line);
      line.tabIndex = 0;
      line.className = row === this.selectedRow ? "selected" : "";
      line.onclick = select;
      line.onkeydown = onEnter(select);
    }

    return line;
  }

  select(row, line) {
    this.body.querySelector(".selected")?.classList.remove("selected");
    line.classList.add("selected");
    this.selectedRow = row;
    this.onSelect(row);
  }

  /** Choosing the same column again turns its order round. */
  sortBy(column) {
    this.ascending = column === this.sortColumn ? !this.ascending : Boolean(column.ascending);
    this.sortColumn = column;
    this.sort();
  }

  sort() {
    const { value } = this.sortColumn;
    this.rows.sort((left, right) => compareCells(value(left), value(right), this.ascending));
    this.searchTexts = null;

    const direction = this.ascending ? "ascending" : "descending";
    for (const [i, heading] of this.headings.entries()) {
      heading.ariaSort = this.columns[i] === this.sortColumn ? direction : null;
    }

    this.filter();
  }

  filter() {
    const wanted = foldForSearch(this.searchBox.value.trim());
    if (wanted) {
      const searched = this.columns.find((column) => column.isText);
      this.searchTexts ??= this.rows.map((row) => foldForSearch(searched.text(row)));
      this.matches = this.rows.filter((_, i) => this.searchTexts[i].includes(wanted));
    } else {
      this.matches = this.rows;
    }

    this.turnTo(0);
  }

  turnTo(page) {
    const size = Number(this.sizeList.value);
    const start = page * size;
    const rows = this.matches.slice(start, start + size);
    const end = start + rows.length;

    this.page = page;
    this.body.replaceChildren(...rows.map((row) => this.buildLine(row)));
    this.previous.disabled = page === 0;
    this.next.disabled = end >= this.matches.length;
    this.position.textContent = this.describePosition(start, end);
  }

  /** "16–30 of 1,200". */
  describePosition(start, end) {
    if (this.matches.length === 0) {
      return `No ${this.noun} match`;
    }

    const first = figures.fixed(start + 1, 0);
    const last = figures.fixed(end, 0);
    const total = figures.fixed(this.matches.length, 0);
    return `${first}–${last} of ${total}`;
  }
}

/** Fills the host with an empty PagedTable. Other scripts use its show(rows), and may add to its controls. */
function pagedTable(host, columns, noun, onSelect) {
  return new PagedTable(host, columns, noun, onSelect);
}

/** A column of a table that LongTable.razor made. A cell is its text, and the number that it sorts by or null. */
function longTableColumn(table, index) {
  const textOf = (row) => row[index][0];
  const numberOf = (row) => row[index][1];
  const sortsByText = table.rows.every((row) => numberOf(row) === null);
  return {
    title: table.headings[index],
    isText: index === table.name_column || (sortsByText && index > table.name_column),
    // Ranks and names are read from the lowest, and the figures after them from the highest.
    ascending: index <= table.name_column || sortsByText,
    text: textOf,
    value: sortsByText ? textOf : numberOf,
  };
}

/** Takes over a table that LongTable.razor made, which without scripts shows only its first rows. */
async function drawLongTable(host) {
  const table = await unpack(`${host.id}-data`);
  const columns = table.headings.map((_, index) => longTableColumn(table, index));
  pagedTable(host, columns, table.noun).show(table.rows);
}

for (const host of document.querySelectorAll("[data-table]")) {
  drawing.push(drawLongTable(host));
}
