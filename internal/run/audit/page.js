"use strict";
const rowsAtOnce = 200;
const severities = ["error", "warning", "info"];
const actions = document.querySelectorAll("#actions tbody tr");
const collator = new Intl.Collator("en", { numeric: true });

// The rows that wait in a template have no cause and remedy, which are those of their kind.
function complete(row) {
  if (row.dataset.kind !== undefined && row.cells.length < 6) {
    const cells = actions[row.dataset.kind].cells;
    row.append(cells[3].cloneNode(true), cells[4].cloneNode(true));
  }
  return row;
}

function enliven(table) {
  const section = table.parentElement;
  const shown = section.querySelector(".shown");
  const body = table.tBodies[0];
  let rows = [...body.rows, ...section.querySelector("template").content.querySelectorAll("tr")];
  let limit = rowsAtOnce;

  const search = document.createElement("input");
  search.type = "search";
  search.placeholder = "Filter by any text";
  search.ariaLabel = search.placeholder;
  table.before(search);

  function show() {
    const wanted = search.value.trim().toLowerCase();
    const matching = wanted ? rows.filter(row => complete(row).textContent.toLowerCase().includes(wanted)) : rows;
    const count = n => n.toLocaleString("en");
    body.textContent = "";
    for (const row of matching.slice(0, limit)) {
      body.append(complete(row));
    }
    shown.textContent = body.rows.length < rows.length ? `Showing ${count(body.rows.length)} of ${count(rows.length)}.` : "";
    if (matching.length > limit) {
      const more = document.createElement("button");
      more.className = "more";
      more.textContent = "Show more";
      more.onclick = () => {
        limit *= 5;
        show();
      };
      shown.append(more);
    }
  }

  function sortBy(heading) {
    const direction = heading.ariaSort === "ascending" ? -1 : 1;
    for (const other of table.tHead.rows[0].cells) {
      other.removeAttribute("aria-sort");
    }
    heading.ariaSort = direction > 0 ? "ascending" : "descending";
    const keyed = rows.map(row => {
      const cell = row.cells[heading.cellIndex] ?? complete(row).cells[heading.cellIndex];
      const text = cell.textContent;
      return { row, key: cell.firstElementChild ? String(severities.indexOf(text)) : text };
    });
    keyed.sort((a, b) => direction * collator.compare(a.key, b.key));
    rows = keyed.map(item => item.row);
    show();
  }

  for (const heading of table.tHead.rows[0].cells) {
    const button = document.createElement("button");
    button.append(...heading.childNodes);
    heading.append(button);
    heading.onclick = () => sortBy(heading);
  }
  search.oninput = show;
  show();
}

document.querySelectorAll("table.sortable").forEach(enliven);
addEventListener("beforeprint", () => document.querySelectorAll("details").forEach(details => { details.open = true; }));
