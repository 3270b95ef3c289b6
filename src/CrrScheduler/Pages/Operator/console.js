// On a narrow screen the timeline scrolls, and starts at the present.
for (const now of document.querySelectorAll(".gantt .now")) {
  const frame = now.closest(".table");
  frame.scrollLeft = now.getBoundingClientRect().left - frame.getBoundingClientRect().left - frame.clientWidth * 0.6;
}
