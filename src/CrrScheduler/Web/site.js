// Every page works without scripts. This only asks before a button with data-confirm does what cannot be undone.
document.addEventListener("submit", event => {
  const question = event.submitter?.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});
