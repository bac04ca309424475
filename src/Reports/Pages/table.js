"use strict";

/**
 * A table that sorts, filters and pages. Only the rows on show are in the document, so it stays quick at any size.
 * A column is { title, value(row), text(row), isText, ascending }; rows are whatever those functions take.
 */
function pagedTable(host, columns, noun, onSelect) {
  const order = new Intl.Collator("en", { numeric: true, sensitivity: "base" });
  const fold = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  const searched = columns.find((column) => column.isText);
  const state = { rows: [], shown: [], folded: null, page: 0, by: columns[0], ascending: true, selected: null };

  const filter = element("input", { type: "search", placeholder: `Find ${noun}`, ariaLabel: `Find ${noun}`, oninput: applyFilter });
  const size = element("select", { ariaLabel: "Rows per page", onchange: () => turnTo(0) }, ...[15, 50, 200, 1000].map((rows) => element("option", { value: rows }, `${rows} rows`)));
  const previous = element("button", { onclick: () => turnTo(state.page - 1) }, "Previous");
  const next = element("button", { onclick: () => turnTo(state.page + 1) }, "Next");
  const position = element("span", { className: "note", role: "status" });
  const headings = columns.map((column) => element("th", { scope: "col", className: column.isText ? "text" : "" }, element("button", { onclick: () => sortBy(column) }, column.title)));
  const body = element("tbody");
  const controls = element("div", { className: "controls" }, filter, size, previous, next, position);
  host.replaceChildren(controls, element("div", { className: "scroll" }, element("table", {}, element("thead", {}, element("tr", {}, ...headings)), body)));

  function sortBy(column) {
    state.ascending = column === state.by ? !state.ascending : Boolean(column.ascending);
    state.by = column;
    sort();
  }

  function sort() {
    const { value } = state.by;
    const sign = state.ascending ? 1 : -1;
    state.rows.sort((left, right) => {
      const [a, b] = [value(left), value(right)];
      return a === null || b === null ? (a === null) - (b === null) : sign * (typeof a === "string" ? order.compare(a, b) : a - b);
    });
    state.folded = null;
    headings.forEach((heading, i) => { heading.ariaSort = columns[i] !== state.by ? null : state.ascending ? "ascending" : "descending"; });
    applyFilter();
  }

  function applyFilter() {
    const wanted = fold(filter.value.trim());
    if (wanted) state.folded ??= state.rows.map((row) => fold(searched.text(row)));
    state.shown = wanted ? state.rows.filter((_, i) => state.folded[i].includes(wanted)) : state.rows;
    turnTo(0);
  }

  function turnTo(page) {
    const [first, total] = [page * size.value, state.shown.length];
    const rows = state.shown.slice(first, first + Number(size.value));
    state.page = page;
    body.replaceChildren(...rows.map(render));
    previous.disabled = page === 0;
    next.disabled = first + rows.length >= total;
    position.textContent = total ? `${figures.fixed(first + 1, 0)}–${figures.fixed(first + rows.length, 0)} of ${figures.fixed(total, 0)}` : `No ${noun} match`;
  }

  function render(row) {
    const select = () => {
      body.querySelector(".selected")?.classList.remove("selected");
      line.classList.add("selected");
      onSelect(state.selected = row);
    };
    const line = element("tr", onSelect ? { tabIndex: 0, className: row === state.selected ? "selected" : "", onclick: select, onkeydown: (event) => { if (event.key === "Enter") select(); } } : {},
      ...columns.map((column) => element("td", { className: column.isText ? "text" : "" }, column.text(row))));
    return line;
  }

  return {
    controls,
    show(rows) {
      Object.assign(state, { rows, selected: rows[0] });
      sort();
    },
  };
}

/** Takes over each table that Page.LongTable made. A cell is its text and the value that it sorts by. */
drawing.push(...[...document.querySelectorAll("[data-table]")].map(async (host) => {
  const { headings, rows, name_column: name, noun } = await unpack(`${host.id}-data`);
  const columns = headings.map((title, i) => {
    const byText = rows.every((row) => row[i][1] === null);
    return { title, isText: i === name || (byText && i > name), ascending: i <= name || byText, text: (row) => row[i][0], value: (row) => row[i][byText ? 0 : 1] };
  });
  pagedTable(host, columns, noun).show(rows);
}));
