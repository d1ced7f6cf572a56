// Looks at the report in each frame as a reader would, and lists what is wrong with it.
const LEAST_TEXT = 9; // pixels

function faultsOf(frame) {
  const page = frame.contentDocument;
  const width = page.documentElement.clientWidth;
  const shown = (selector) => [...page.querySelectorAll(selector)].filter((one) => one.getClientRects().length);
  const faults = [];
  const expect = (holds, fault) => holds || faults.push(`${fault} at ${frame.width}`);
  const whole = () => {
    expect(page.documentElement.scrollWidth <= width, "the page scrolls sideways");
    for (const cell of shown("td.n")) {
      const text = page.createRange();
      text.selectNodeContents(cell);
      const lines = text.getClientRects();
      expect(lines.length === 1 && lines[0].right <= width, `${cell.textContent} is cut`);
    }
  };
  whole();
  for (const svg of shown("svg")) {
    const box = svg.getBoundingClientRect();
    expect(svg.querySelector("circle, path, .curve"), "a plot is empty");
    for (const label of svg.querySelectorAll("text")) {
      const own = label.getBoundingClientRect();
      const size = (parseFloat(frame.contentWindow.getComputedStyle(label).fontSize) * box.width) / svg.viewBox.baseVal.width;
      const inside = own.left >= box.left - 1 && own.right <= box.right + 1 && own.top >= box.top - 1;
      expect(!label.textContent || inside, `the label ${label.textContent} is cut`);
      expect(size >= LEAST_TEXT, "a plot's labels are too small");
    }
  }
  const terms = shown("dt").map((term) => term.textContent);
  const headings = shown(".features th button");
  for (const heading of headings) expect(terms.includes(heading.textContent), `${heading.textContent} is not explained`);
  const table = page.querySelector(".features table");
  const selected = shown(".features tr.yes");
  expect(selected.length === table.querySelectorAll("tr.yes").length, "a selected row is hidden");
  expect(selected.every((row) => row.getBoundingClientRect().bottom <= table.parentElement.getBoundingClientRect().bottom), "the table's box hides rows");
  page.querySelector(".all")?.click();
  expect(shown(".features tbody tr").length === table.tBodies[0].rows.length, "a row stays hidden");
  whole();
  const button = headings.find((heading) => heading.textContent === "p-value");
  for (const sign of [1, -1]) {
    button.click();
    const values = [...table.tBodies[0].rows].map((row) => +row.cells[button.parentElement.cellIndex].textContent);
    expect(values.every((value, i) => !i || sign * (value - values[i - 1]) >= 0), "the table does not sort");
  }
  return { seen: `${selected.length} selected, ${shown("svg").length} plots`, faults };
}

addEventListener("load", () => {
  const all = [...document.querySelectorAll("iframe")].map(faultsOf);
  const output = document.createElement("output");
  output.textContent = `${[...new Set(all.map((one) => one.seen))]}; faults: ${[...new Set(all.flatMap((one) => one.faults))]}`;
  document.body.replaceChildren(output);
});
