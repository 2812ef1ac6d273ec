function makeSortable(table) {
  const headings = [...table.tHead.rows[0].cells];
  const collator = new Intl.Collator("en", { numeric: true });
  headings.forEach((heading, column) => {
    heading.addEventListener("click", () => {
      const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
      headings.forEach((other) => other.removeAttribute("aria-sort"));
      heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
      const numeric = heading.classList.contains("number");
      const keyed = [...table.tBodies[0].rows].map((row) => {
        const text = row.cells[column].dataset.key ?? row.cells[column].textContent;
        return { row, key: numeric ? Number(text.replaceAll(",", "")) : text };
      });
      keyed.sort((a, b) => sign * (numeric ? a.key - b.key : collator.compare(a.key, b.key)));
      table.tBodies[0].replaceChildren(...keyed.map(({ row }) => row));
    });
  });
}

makeSortable(document.getElementById("genome-table"));
