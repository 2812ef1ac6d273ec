/* A longer order shows only the markers near the ends of an event, and near where it went. */
const [LONGEST_WHOLE, CONTEXT] = [60, 3];

async function loadHistory() {
  const past = await json(data.history);
  past.features = past.features.map((row) =>
    Object.fromEntries(past.columns.map((name, at) => [name, row[at]])));
  past.rank = new Map(past.reference.map((marker, at) => [marker, at]).reverse());
  return past;
}

/* As events.tsv defines it. A segment may run on across the origin. */
function applied(order, { start, taken, to, becomes }) {
  const after = [...order.slice(Math.max(start + taken - order.length, 0), start),
    ...order.slice(start + taken)];
  return [...after.slice(0, to), ...becomes.map((marker) => ({ marker })), ...after.slice(to)];
}

function orderAt(past, node) {
  const path = [];
  for (let at = node; at >= 0; at = past.parent[at]) path.unshift(past.branches[at]?.events ?? []);
  return path.flat().reduce(applied, past.root.map((marker) => ({ marker })));
}

/* `own` are the event's genes, and `seams` the genes that it gives a new neighbour. */
function geneMap(past, genes, own, seams, strand, kind) {
  const edge = genes.map((gene, at) => seams.has(gene) ||
    (own.has(gene) && !(own.has(genes[at - 1]) && own.has(genes[at + 1]))));
  const parts = [];
  let skipped = [];
  function skip() {
    const gap = element("span", `… ${skipped.length.toLocaleString("en")} …`, "skipped");
    if (own.has(skipped[0])) gap.dataset.kind = kind;
    if (skipped.length) parts.push(gap);
    skipped = [];
  }
  genes.forEach((gene, at) => {
    const near = edge.slice(Math.max(at - CONTEXT + 1, 0), at + CONTEXT).includes(true);
    if (genes.length > LONGEST_WHOLE && !near) {
      skipped.push(gene);
      return;
    }
    skip();
    const style = strand * gene.marker < 0 ? "gene reverse" : "gene";
    parts.push(element("span", past.families[Math.abs(gene.marker) - 1], style));
    if (own.has(gene)) parts.at(-1).dataset.kind = kind;
  });
  skip();
  return element("div", parts, "map");
}

/* Both orders on the strand of the figure, and from the same gene. */
function beforeAndAfter(past, event, before, after) {
  const [old, made] = [new Set(before), new Set(after)];
  const own = new Set([...before, ...after].filter((gene) => old.has(gene) !== made.has(gene)));
  const seams = new Set([before, after].flatMap((genes) => genes.filter((gene, at) =>
    !own.has(gene) && (own.has(genes.at(at - 1)) || own.has(genes[(at + 1) % genes.length])))));
  const votes = before.map(({ marker }) => past.rank.has(marker) - past.rank.has(-marker));
  const strand = votes.reduce((sum, vote) => sum + vote, 0) < 0 ? -1 : 1;
  const rank = ({ marker }) => past.rank.get(strand * marker) ?? Infinity;
  const first = before.filter((gene) => !own.has(gene))
    .reduce((best, gene) => (best && rank(best) <= rank(gene) ? best : gene), null);
  return Object.entries({ before, after }).map(([name, given]) => {
    const genes = strand < 0 ? [...given].reverse() : given;
    const start = past.circular ? Math.max(genes.indexOf(first), 0) : 0;
    const turned = [...genes.slice(start), ...genes.slice(0, start)];
    const map = geneMap(past, turned, own, seams, strand, event.kind);
    return element("div", [element("span", name, "caption"), map], name);
  });
}

function table(headings, rows) {
  const line = (tag, cells) => element("tr", cells.map((cell) => element(tag, cell)));
  return element("table", [line("th", headings), ...rows.map((cells) => line("td", cells))]);
}

function bases({ start, end, strand, replicon }) {
  const number = (text) => Number(text).toLocaleString("en");
  const span = element("span", start ? `${number(start)}–${number(end)} (${strand})` : "", "bases");
  return [span, element("small", replicon)];
}

function treatment({ action, evidence }) {
  const done = action === "kept" ? "as annotated" : element("b", action);
  return evidence ? [done, `: ${evidence}`] : done;
}

function geneTable(past, event) {
  const rows = event.rows.map((row) => past.features[row]);
  if (!rows.length) return [element("p", "The nearest genomes no longer have these markers.")];
  const where = event.kind === "deletion" ? "a relative, " : "";
  const parts = [element("h4", `The markers in ${where}${past.names[event.genome]}`)];
  parts.push(past.annotated
    ? table(["Marker", "Product", "Bases", "Annotation"], rows.map((row) => [
      [element("i", row.family), element("small", row.locus_tag)], row.product, bases(row), treatment(row)]))
    : table(["Marker", "Place in the order", "Strand"], rows.map((r) => [r.family, r.order, r.strand])));
  const more = `markers.tsv has ${counted(event.omitted, "more marker")}.`;
  return event.omitted ? [...parts, element("p", more, "caption")] : parts;
}

function corrections(past, branch, markers) {
  const families = new Set(markers.map((marker) => past.families[Math.abs(marker) - 1]));
  const below = new Set(past.tipOrder.slice(...branch.tips));
  const rows = past.features.slice(past.firstCorrection).filter((r) => families.has(r.family || r.name));
  const listed = (own) => table(["Genome", "Marker", "Bases", "Change"],
    own.map((row) => [past.names[row.genome], row.family || row.name, bases(row), treatment(row)]));
  const [inside, outside] = [true, false].map((is) => rows.filter((r) => below.has(r.genome) === is));
  const parts = [element("h4", "Changes to their annotation, in the genomes below this branch")];
  if (inside.length) parts.push(listed(inside));
  else if (past.complete) parts.push(element("p", "None."));
  if (outside.length) {
    const summary = element("summary", `${counted(outside.length, "change")} in other genomes`);
    parts.push(element("details", [summary, listed(outside)]));
  }
  if (!past.complete) parts.push(element("p", "markers.tsv may list more.", "caption"));
  return parts;
}

function showBranch(past, node, chosen) {
  const branch = past.branches[node];
  let after = orderAt(past, past.parent[node]);
  const items = branch.events.map((event, step) => {
    const before = after;
    after = applied(before, event);
    const taken = [...before, ...before].slice(event.start, event.start + event.taken);
    const markers = [...taken.map(({ marker }) => marker), ...event.becomes];
    const summary = element("summary", event.text);
    summary.dataset.kind = event.kind;
    const genes = element("details", summary);
    genes.addEventListener("toggle", () => genes.append(...geneTable(past, event),
      ...(past.annotated ? corrections(past, branch, markers) : [])), { once: true });
    genes.open = step === chosen;
    return element("li", [genes, element("span", event.facts, "caption"),
      ...event.notes.map((note) => element("span", note, "note")),
      ...beforeAndAfter(past, event, before, after)]);
  });
  const hint = `${counted(items.length, "event")} on the way to ${branch.name} of history.nwk` +
    `${items.length > 1 ? ", in one possible sequence" : ""}. Click an event for its genes.`;
  const panel = byId("evidence");
  panel.replaceChildren(element("h3", `The branch to ${branch.to}`), element("p", hint, "caption"),
    element("ol", items, "events"));
  panel.scrollTop = chosen ? items[chosen].offsetTop : 0;
  for (const target of document.querySelectorAll(".targets rect")) {
    target.classList.toggle("chosen", Number(target.dataset.branch) === node);
  }
  panel.scrollIntoView({ block: "nearest" });
}

function startHistory(past) {
  for (const target of document.querySelectorAll(".targets rect")) {
    target.setAttribute("tabindex", 0);
    target.setAttribute("role", "button");
    target.setAttribute("aria-label", `The branch to ${past.branches[target.dataset.branch].to}`);
  }
  function choose({ target }) {
    const { branch, step } = target.closest("[data-branch]")?.dataset ?? {};
    if (branch) showBranch(past, Number(branch), step && Number(step));
  }
  document.addEventListener("click", choose);
  document.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && event.target.matches("rect")) choose(event);
  });
  byId("evidence").removeAttribute("aria-busy");
}

if (data.history) loadHistory().then(startHistory);
