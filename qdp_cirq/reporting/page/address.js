// The fragment of the address: #name=value&name=value&section, each part optional.

const byId = id => document.getElementById(id);
const sectionLinks = [...document.querySelectorAll('a[href^="#"]')]
  .map(link => ({link, id: link.hash.slice(1)}));

function decoded(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** Pairs of a name and its text. A part that names an element is no setting. */
function addressed() {
  const parts = location.hash.slice(1).split("&").filter(Boolean).map(decoded);
  const pairs = parts.filter(part => !byId(part)).map(part => part.split(/=(.*)/s));
  return {pairs, target: parts.map(byId).find(Boolean)};
}

/** A link to a section carries the settings, so that following it loses none. */
function carryInLinks(parts) {
  for (const {link, id} of sectionLinks) link.href = `#${[...parts, id].join("&")}`;
}

function writeAddress(parts) {
  const [page] = location.href.split("#");
  history.replaceState(null, "", parts.length ? `#${parts.join("&")}` : page);
}

function reveal(target) {
  const fold = target?.closest("details");
  if (fold) fold.open = true;
  fold?.querySelector("summary").focus({preventScroll: true});
  target?.scrollIntoView();
}

// A second click on a link changes no address.
for (const {link, id} of sectionLinks) link.addEventListener("click", () => reveal(byId(id)));
addEventListener("hashchange", () => reveal(addressed().target));
addEventListener("load", () => reveal(addressed().target));

// Paper cannot be unfolded.
addEventListener("beforeprint", () => {
  const closed = document.querySelectorAll("details.section:not([open])");
  for (const fold of closed) fold.open = true;
  addEventListener("afterprint", () => closed.forEach(fold => (fold.open = false)), {once: true});
});
