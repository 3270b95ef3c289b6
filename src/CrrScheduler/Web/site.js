// Every page works without scripts.

// Asks before a button with data-confirm does what cannot be undone.
document.addEventListener("submit", event => {
  const question = event.submitter?.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});

// On a phone, a table marked "stack" shows each row as labelled lines. Without this it scrolls sideways.
function labelCells(page) {
  for (const table of page.querySelectorAll(".stack > table")) {
    const labels = [...table.tHead.rows[0].cells].map(heading => heading.querySelector(".visually-hidden") ? "" : heading.textContent);
    for (const cell of table.querySelectorAll("td")) cell.dataset.label = labels[cell.cellIndex];
    table.classList.add("labelled");
  }
}
labelCells(document);
