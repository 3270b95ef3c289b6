// Keeps a live page up to date: asks for it again, and changes only what differs, so that focus and scrolling stay.
if (document.querySelector("main[data-live=true]")) {
  const seconds = 10;
  let isAsking = false;

  const isEdited = field => field instanceof HTMLSelectElement
    ? field.selectedIndex !== Math.max(0, [...field.options].findIndex(option => option.defaultSelected))
    : field.type === "checkbox" || field.type === "radio" ? field.checked !== field.defaultChecked : field.value !== field.defaultValue;

  function copy(fresh, shown) {
    if (shown.isEqualNode(fresh)) return;
    if (shown.nodeType !== Node.ELEMENT_NODE || shown.nodeName !== fresh.nodeName) return shown.replaceWith(fresh);
    // Whether a details element is open is the reader's choice.
    for (const name of new Set([...shown.getAttributeNames(), ...fresh.getAttributeNames()])) {
      if (name === "open" || shown.getAttribute(name) === fresh.getAttribute(name)) continue;
      if (fresh.hasAttribute(name)) shown.setAttribute(name, fresh.getAttribute(name));
      else shown.removeAttribute(name);
    }
    const [wanted, present] = [[...fresh.childNodes], [...shown.childNodes]];
    wanted.forEach((child, i) => present[i] ? copy(child, present[i]) : shown.append(child));
    present.slice(wanted.length).forEach(child => child.remove());
  }

  // A page that is not current must never look as if it were.
  function sayBehind(why) {
    const note = document.getElementById("behind");
    const text = why ? `Not up to date since ${document.querySelector("#clock time").textContent}. ${why}` : "";
    if (note.textContent !== text) note.textContent = text;
    note.className = why ? "note warn" : "";
  }

  async function refresh() {
    if (document.hidden || isAsking) return;
    isAsking = true;
    try {
      const answer = await fetch(location.href, { headers: { "Crr-Refresh": "1" }, redirect: "manual", signal: AbortSignal.timeout(60_000) });
      if (answer.type === "opaqueredirect") return sayBehind("Your session has ended: reload the page to sign in.");
      if (!answer.ok) return sayBehind(`The server answered with status ${answer.status}.`);
      const page = new DOMParser().parseFromString(await answer.text(), "text/html");
      if ([...document.querySelectorAll("main :is(input, select, textarea)")].some(isEdited))
        return sayBehind("Updates wait while a form is being filled in.");
      // What it now shows is for a person to confirm, so from here on it must hold still.
      if (!page.querySelector("main[data-live=true]")) return location.reload();
      labelCells(page);
      for (const id of ["clock", "page-heading", "page-body"]) copy(page.getElementById(id), document.getElementById(id));
      sayBehind(null);
    } catch {
      sayBehind("The server does not answer.");
    } finally {
      isAsking = false;
    }
  }

  setInterval(refresh, seconds * 1000);
  document.addEventListener("visibilitychange", refresh);
}
