// A heading sorts its table: up, then down, then back to the order in which it was written.
for (const table of document.querySelectorAll("table.sortable")) {
  const body = table.tBodies[0];
  const written = [...body.rows];
  const headings = [...table.tHead.rows[0].cells];
  const byText = new Intl.Collator(undefined, { numeric: true }).compare;
  if (written.length < 2) continue;

  // Numbers come before text, and empty cells last, whichever way the sort runs.
  const kind = (cell) => ("value" in cell.dataset ? 0 : cell.textContent ? 1 : 2);
  const compare = (a, b) =>
    kind(a) ? byText(a.textContent, b.textContent) : a.dataset.value - b.dataset.value;

  headings.forEach((heading, place) => {
    const button = document.createElement("button");
    button.append(...heading.childNodes);
    heading.append(button);
    heading.addEventListener("click", () => {
      const before = heading.getAttribute("aria-sort");
      const sign = before === null ? 1 : before === "ascending" ? -1 : 0;
      for (const each of headings) each.removeAttribute("aria-sort");
      const rows = [...written];
      if (sign) {
        heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
        rows.sort(({ cells: { [place]: a } }, { cells: { [place]: b } }) =>
          kind(a) - kind(b) || sign * compare(a, b));
      }
      body.replaceChildren(...rows);
    });
  });
}
