/* An order of more markers than this shows only the ends of its unchanged runs. */
const [LONGEST_WHOLE, RUN_ENDS] = [70, 2];

async function loadHistory() {
  const past = await json(data.history.records);
  const markers = await summed(data.history.markerSteps);
  let end = 0;
  past.orders = new Map(past.sizes.map(([node, size]) => [node, markers.subarray(end, end += size)]));
  return past;
}

function reversed(order) {
  return order.map((marker) => -marker).reverse();
}

/* Both ends of a branch on the strand of the figure, and from a marker that no event touches. */
function linedUp(past, branch, node) {
  const strands = new Set(past.reference);
  const agrees = (order) => order.reduce((sum, m) => sum + strands.has(m) - strands.has(-m), 0) >= 0;
  const orders = [branch.parent, node].map((end) => [...past.orders.get(end)]);
  const touched = new Set(branch.events.flatMap((event) => event.families));
  const places = orders.map(positions);
  const still = [...past.reference, ...orders[0]].map(Math.abs).filter((family) =>
    !touched.has(family) && places.every((at) => at.get(family)?.length === 1));
  const signs = (family) => orders[0][places[0].get(family)] * orders[1][places[1].get(family)];
  if (still.reduce((sum, family) => sum + Math.sign(signs(family)), 0) < 0) {
    orders[1] = reversed(orders[1]);
  }
  const forward = agrees(orders[0]);
  return orders.map((given) => {
    const order = forward ? given : reversed(given);
    const start = past.circular ? Math.max(order.findIndex((m) => Math.abs(m) === still[0]), 0) : 0;
    return [...order.slice(start), ...order.slice(0, start)];
  });
}

function geneMap(past, order, kinds) {
  const near = (at) => order.slice(Math.max(at - RUN_ENDS, 0), at + RUN_ENDS + 1)
    .some((marker) => kinds.has(Math.abs(marker)));
  const parts = [];
  let skipped = 0;
  order.forEach((marker, at) => {
    const shown = order.length <= LONGEST_WHOLE || near(at);
    skipped += !shown;
    if (skipped && (shown || at === order.length - 1)) {
      parts.push(element("span", `… ${skipped.toLocaleString("en")} …`, "skipped"));
      skipped = 0;
    }
    if (!shown) return;
    const gene = element("span", past.families[Math.abs(marker) - 1], marker < 0 ? "gene reverse" : "gene");
    if (kinds.has(Math.abs(marker))) gene.dataset.kind = kinds.get(Math.abs(marker));
    parts.push(gene);
  });
  return element("div", parts, "map");
}

function beforeAndAfter(past, node, events) {
  const largestFirst = [...events].sort((a, b) => b.families.length - a.families.length);
  const kinds = new Map(largestFirst.flatMap((e) => e.families.map((family) => [family, e.kind])));
  const [before, after] = linedUp(past, past.branches[node], node);
  return [
    element("h4", "Before the branch"), geneMap(past, before, kinds),
    element("h4", "After the branch"), geneMap(past, after, kinds),
  ];
}

function table(headings, rows) {
  const line = (tag, cells) => element("tr", cells.map((cell) => element(tag, cell)));
  return element("table", [line("th", headings), ...rows.map((cells) => line("td", cells))]);
}

function bases({ start, end, strand }) {
  const number = (text) => Number(text).toLocaleString("en");
  return start ? `${number(start)}–${number(end)} (${strand})` : "";
}

function treatment({ action, evidence }) {
  const done = action === "kept" ? "as annotated" : element("b", action);
  return evidence ? [done, `: ${evidence}`] : done;
}

function geneTable(past, event) {
  const rows = event.rows.map((row) => past.features[row]);
  if (!rows.length) return [];
  const where = event.kind === "deletion" ? "a relative that has them, " : "";
  const title = element("h4", `The markers in ${where}${past.names[event.genome]}`);
  const omitted = event.omitted ? [element("p",
    `${counted(event.omitted, "marker")} from the middle are in markers.tsv only.`, "caption")] : [];
  if (!rows.some(({ start }) => start)) {
    const cells = rows.map((row) => [row.family, row.order, row.strand]);
    return [title, table(["Marker", "Place in the order", "Strand"], cells), ...omitted];
  }
  const cells = rows.map((row) => [
    [element("i", row.family), element("small", row.locus_tag)], row.product,
    [bases(row), element("small", row.replicon)], treatment(row)]);
  return [title, table(["Marker", "Product", "Bases", "Annotation"], cells), ...omitted];
}

function corrections(past, branch, event) {
  const families = new Set(event.families.map((family) => past.families[family - 1]));
  const below = new Set(past.tipOrder.slice(...branch.tips));
  const rows = past.corrections.map((row) => past.features[row])
    .filter((row) => families.has(row.family || row.name));
  const listed = (own) => table(["Genome", "Marker", "Bases", "Change"],
    own.map((row) => [past.names[row.genome], row.family || row.name, bases(row), treatment(row)]));
  const [inside, outside] = [true, false].map((is) => rows.filter((r) => below.has(r.genome) === is));
  const parts = [element("h4", "Changes to their annotation below this branch")];
  if (inside.length) parts.push(listed(inside));
  else if (past.complete) parts.push(element("p", "None."));
  if (outside.length) {
    const summary = element("summary", `${counted(outside.length, "change")} in other genomes`);
    parts.push(element("details", [summary, listed(outside)]));
  }
  if (!past.complete) parts.push(element("p", "markers.tsv may list more.", "caption"));
  return parts;
}

function eventItem(event, node, step, chosen) {
  const button = element("button", event.text);
  Object.assign(button.dataset, { branch: node, step, kind: event.kind });
  button.setAttribute("aria-pressed", chosen);
  const notes = event.notes.map((note) => element("span", note, "note"));
  return element("li", [button, " ", element("span", event.facts, "caption"), ...notes]);
}

function showBranch(past, node, step) {
  const branch = past.branches[node];
  const event = branch.events[step];
  const items = branch.events.map((own, at) => eventItem(own, node, at, at === step));
  const list = element("ol", items, "events");
  const panel = byId("evidence");
  const scrolled = panel.dataset.node === `${node}` ? panel.querySelector("ol").scrollTop : null;
  panel.replaceChildren(
    element("h3", `The branch to ${branch.to}`),
    ...branch.notes.map((note) => element("p", note, "caution")),
    list,
    ...beforeAndAfter(past, node, event ? [event] : branch.events),
    ...(event ? geneTable(past, event) : [element("p", "Click an event for its genes.", "caption")]),
    ...(event && past.annotated ? corrections(past, branch, event) : []),
  );
  panel.dataset.node = node;
  list.scrollTop = scrolled ?? items[step ?? 0].offsetTop - items[0].offsetTop;
  for (const target of document.querySelectorAll(".targets rect")) {
    target.classList.toggle("chosen", Number(target.dataset.branch) === node);
  }
  panel.querySelector("[aria-pressed=true]")?.focus({ preventScroll: true });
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
  byId("history").addEventListener("keydown", (event) => {
    if (event.key === "Enter" && event.target.matches("rect")) choose(event);
  });
  byId("evidence").removeAttribute("aria-busy");
}

if (data.history) loadHistory().then(startHistory);
