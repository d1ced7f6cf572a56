function showAll(table) {
  const features = table.closest(".features");
  if (features?.querySelector(".all")) {
    for (const row of table.querySelectorAll(".more")) row.classList.remove("more");
    features.querySelector(".count").textContent = `All ${table.tBodies[0].rows.length} rows.`;
    features.querySelector(".all").remove();
  }
}

function sort(heading) {
  const table = heading.closest("table");
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of heading.parentElement.children) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const compare = (a, b) =>
    a.classList.contains("n") && b.classList.contains("n")
      ? parseFloat(a.textContent) - parseFloat(b.textContent)
      : a.textContent.localeCompare(b.textContent, undefined, { numeric: true });
  const column = heading.cellIndex;
  const body = table.tBodies[0];
  body.append(...[...body.rows].sort((a, b) => sign * compare(a.cells[column], b.cells[column])));
  showAll(table);
}

for (const button of document.querySelectorAll("th button")) {
  button.addEventListener("click", () => sort(button.parentElement));
}
for (const button of document.querySelectorAll(".all")) {
  button.addEventListener("click", () => showAll(button.parentElement.querySelector("table")));
}
