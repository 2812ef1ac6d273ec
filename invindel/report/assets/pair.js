const PLOT = { left: 100, top: 36, size: 900 };
/* What stands for the partner of a marker that has none, or whose matching the page lacks. */
const [UNIQUE, UNKNOWN, OPEN] = [-1, -2, -3];

async function loadStudy() {
  const markers = await summed(data.markerSteps);
  let end = 0;
  return {
    families: await json(data.families),
    orders: data.chromosomes.map((sizes) =>
      markers.subarray(end, (end += sizes.reduce((sum, size) => sum + size)))),
    distancePairs: await summed(data.distancePairSteps),
    distances: await integers(data.distances),
    pairs: await summed(data.pairSteps),
    terms: await integers(data.terms),
    matchings: await integers(data.matchings),
    runs: await integers(data.runs),
  };
}

/* The positions of each family in an order. */
function positions(order) {
  const found = new Map();
  order.forEach((marker, position) => {
    if (!found.has(Math.abs(marker))) found.set(Math.abs(marker), []);
    found.get(Math.abs(marker)).push(position);
  });
  return found;
}

function side(study, genome) {
  const distinct = data.distinctOf[genome];
  const order = study.orders[distinct];
  return { id: data.ids[genome], distinct, order, at: positions(order) };
}

/* The stored runs of a pair, whose first order has the lower number; or null. */
function runsOf(study, low, high) {
  const key = low.distinct * study.orders.length + high.distinct;
  for (let at = 0; at < study.matchings.length; at += 3) {
    const [found, from, to] = study.matchings.subarray(at, at + 3);
    if (found === key) return study.runs.subarray(3 * from, 3 * to);
  }
  return null;
}

/* Give each marker of both sides its partner, as the distance matched them. */
function match(study, a, b) {
  const [low, high] = a.distinct <= b.distinct ? [a, b] : [b, a];
  const runs = runsOf(study, low, high);
  for (const [own, other] of [[a, b], [b, a]]) {
    own.partner = Array.from(own.order, (marker, at) => {
      if (a.distinct === b.distinct) return at;
      const theirs = other.at.get(Math.abs(marker));
      if (runs || !theirs) return UNIQUE;
      return theirs.length + own.at.get(Math.abs(marker)).length > 2 ? OPEN : theirs[0];
    });
  }
  for (let at = 0; runs && at < runs.length; at += 3) {
    const [i, j, length] = runs.subarray(at, at + 3);
    if (j < 0) low.partner.fill(UNKNOWN, i, i + length);
    else if (i < 0) high.partner.fill(UNKNOWN, j, j + length);
    else for (let step = 0; step < Math.abs(length); step++) {
      const mate = i + step * Math.sign(length);
      [low.partner[mate], high.partner[j + step]] = [j + step, mate];
    }
  }
  const plain = (own) => !data.flagged[own.distinct] && own.at.size === own.order.length;
  return Boolean(runs) || a.distinct === b.distinct || (plain(a) && plain(b));
}

/* B on the strand, and from the start, that make it follow A. */
function following(a, b) {
  if (data.chromosomes[b.distinct].length > 1) return b;
  const matched = a.partner.map((j, i) => ({ i, j, same: a.order[i] === b.order[j] }))
    .filter(({ j }) => j >= 0);
  const forward = 2 * matched.filter(({ same }) => same).length >= matched.length;
  let places = forward ? [...b.order.keys()] : [...b.order.keys()].reverse();
  const first = matched.find(({ same }) => same === forward);
  if (first && data.rotatable[b.distinct]) {
    const start = places.indexOf(first.j) - Math.round(first.i * places.length / a.order.length);
    places = [...places.slice(start), ...places.slice(0, start)];
  }
  const order = places.map((j) => (forward ? b.order[j] : -b.order[j]));
  return { ...b, order, partner: places.map((j) => b.partner[j]), at: positions(order) };
}

function termsOf(study, key) {
  const row = study.pairs.indexOf(key);
  if (row < 0) return null;
  const value = (name, column) => [name, study.terms[column * study.pairs.length + row]];
  return Object.fromEntries(data.columns.map(value));
}

function numberTable(rows) {
  const known = rows.filter(([, value]) => value >= 0);
  return element("table", known.map(([name, value]) =>
    element("tr", [element("td", name), element("td", value.toLocaleString("en"), "number")])));
}

function markerList(study, markers, where) {
  const names = [...positions(markers)].map(([family, { length }]) =>
    study.families[family - 1] + (length > 1 ? ` (${length} copies)` : ""));
  const count = markers.length;
  const title = `${counted(count, "marker")} ${where}`;
  if (!count) return element("div", title);
  const list = element("details", [element("summary", title), element("p", names.join(", "))]);
  list.open = count <= 30;
  return list;
}

function formula(terms) {
  const { inversion_indel_distance: total, common, cycles } = terms;
  const { indel_potential: potential, cover_cost: cover } = terms;
  if (Math.min(total, cycles, potential, cover) < 0) return [];
  const cap = total - (common - cycles + potential + cover);
  return [element("p",
    `Inversion-indel distance: ${common} common markers${cap ? ` + ${cap} cap` : ""} − ${cycles} ` +
    `cycles + ${potential} indel potential + ${cover} for bad components = ${total}.`, "caption")];
}

function unmatched(study, a, b, known) {
  if (!known) {
    const text = "For a study of this size, the page holds the matching of near pairs only. " +
      "The plot joins markers by name alone, and shows every pairing of a repeat.";
    return [element("p", text)];
  }
  const those = (own, state) => [...own.order].filter((_, at) => own.partner[at] === state);
  const unknown = [...those(a, UNKNOWN), ...those(b, UNKNOWN)];
  return [
    markerList(study, those(a, UNIQUE), "only in A"),
    markerList(study, those(b, UNIQUE), "only in B"),
    ...(unknown.length ? [markerList(study, unknown, "unknown, in a gap of the other")] : []),
  ];
}

function breakdown(study, a, b, known) {
  if (a.distinct === b.distinct) {
    return [element("h3", "Distance 0"), element("p", "The two gene orders are the same.")];
  }
  const unique = unmatched(study, a, b, known);
  const key = Math.min(a.distinct, b.distinct) * study.orders.length + Math.max(a.distinct, b.distinct);
  const [terms, distance] = [termsOf(study, key), study.distances[study.distancePairs.indexOf(key)]];
  const parts = distance === undefined ? [] : [element("h3", `Distance ${distance}`)];
  if (!terms) {
    const text = `For a study of this size, the page holds the ${parts.length ? "terms" : "distances"} ` +
      "of near neighbours only. pairs.tsv has every pair.";
    return [...parts, element("p", text), ...unique];
  }
  const size = (own) => own.partner.filter((state) => state !== UNKNOWN).length;
  if ((known || !terms.unknown) && 2 * terms.common < Math.max(size(a), size(b))) {
    const text = "Few markers are shared, so the distance understates how far apart these are.";
    parts.push(element("p", text, "caution"));
  }
  if (terms.lower_bound < distance) {
    const how = data.repeats === "site" ? "by their sites" : "copy to copy";
    parts.push(element("p", `Repeated markers were matched ${how}. ` +
      `The markers that need no matching give a lower bound of ${terms.lower_bound}.`));
  }
  const table = numberTable([
    ["Common markers", terms.common],
    ["Inversion-indel distance", terms.inversion_indel_distance],
    ["DCJ-indel distance", terms.dcj_indel_distance],
    ["Inversions among the common markers", terms.inversion_distance],
    ["Breakpoints among the common markers", terms.breakpoint_distance],
  ]);
  const hint = ["The command ", element("code", "invindel explain"), " lists the events."];
  return [...parts, table, ...formula(terms), ...unique, element("p", hint, "caption")];
}

function drawAxis(pen, own, letter) {
  const power = 10 ** Math.floor(Math.log10(Math.max(own.order.length / 2, 1)));
  const step = power * (own.order.length / power > 10 ? 5 : own.order.length / power > 6 ? 2 : 1);
  const upright = letter === "B";
  for (let marker = step; marker <= own.order.length; marker += step) {
    const along = (marker - 0.5) / own.order.length * PLOT.size;
    pen.fillText(marker, along, upright ? -26 : PLOT.size + 44);
  }
  pen.fillText(`${letter}: ${own.id}, by marker`, PLOT.size / 2, upright ? -62 : PLOT.size + 88,
    PLOT.size);
}

function drawSynteny(a, b) {
  const pen = byId("synteny").getContext("2d");
  const colour = (name) => getComputedStyle(document.body).getPropertyValue(`--${name}`);
  const { size } = PLOT;
  const [width, height] = [size / a.order.length, size / b.order.length];
  pen.resetTransform();
  pen.clearRect(0, 0, pen.canvas.width, pen.canvas.height);
  pen.translate(PLOT.left, PLOT.top);

  pen.fillStyle = colour("rule");
  let [x, y] = [0, size];
  for (const count of data.chromosomes[a.distinct]) pen.fillRect(x += count * width, 0, 2, size);
  for (const count of data.chromosomes[b.distinct]) pen.fillRect(0, y -= count * height, size, 2);
  pen.fillRect(-2, 0, 2, size);
  pen.fillRect(0, size, size, 2);

  const strokes = { repeat: new Path2D(), same: new Path2D(), opposite: new Path2D() };
  const bars = { [UNIQUE]: colour("unique"), [UNKNOWN]: colour("repeat") };
  a.partner.forEach((state, i) => {
    if (!bars[state]) return;
    pen.fillStyle = bars[state];
    pen.fillRect(i * width, size + 4, width, 12);
  });
  b.partner.forEach((state, j) => {
    if (bars[state]) {
      pen.fillStyle = bars[state];
      pen.fillRect(-16, size - (j + 1) * height, 12, height);
      return;
    }
    for (const i of state === OPEN ? a.at.get(Math.abs(b.order[j])) : [state]) {
      const same = b.order[j] === a.order[i];
      const path = strokes[state === OPEN ? "repeat" : same ? "same" : "opposite"];
      path.moveTo((i + 0.2) * width, size - (j + (same ? 0.2 : 0.8)) * height);
      path.lineTo((i + 0.8) * width, size - (j + (same ? 0.8 : 0.2)) * height);
    }
  });
  pen.lineCap = "round";
  pen.lineWidth = width > 4 ? 6 : 4;
  for (const [name, path] of Object.entries(strokes)) {
    pen.strokeStyle = colour(name);
    pen.stroke(path);
  }

  pen.fillStyle = colour("ink");
  pen.font = "24px sans-serif";
  pen.textAlign = "center";
  drawAxis(pen, a, "A");
  pen.rotate(-Math.PI / 2);
  pen.translate(-size, 0);
  drawAxis(pen, b, "B");
}

/* Where the pointer is in an element, from 0 to 1 each way. */
function pointer(event) {
  const box = event.currentTarget.getBoundingClientRect();
  return [(event.clientX - box.left) / box.width, (event.clientY - box.top) / box.height];
}

function pick(items, share) {
  return items[Math.max(0, Math.min(items.length - 1, Math.floor(share * items.length)))];
}

function start(study) {
  const selects = [byId("genome-a"), byId("genome-b")];
  for (const row of byId("genome-table").tBodies[0].rows) {
    const id = data.ids[row.dataset.genome];
    const organism = row.querySelector(".organism")?.textContent;
    const text = organism ? `${organism} (${id})` : id;
    selects.forEach((select) => select.add(new Option(text, row.dataset.genome)));
  }
  let a, b;
  function show(genomes) {
    selects.forEach((select, index) => { select.value = genomes[index]; });
    [a, b] = genomes.map((genome) => side(study, genome));
    const known = match(study, a, b);
    b = following(a, b);
    byId("breakdown").replaceChildren(...breakdown(study, a, b, known));
    drawSynteny(a, b);
  }
  for (const select of selects) {
    select.addEventListener("change", () => show(selects.map(({ value }) => Number(value))));
  }
  byId("heat-map").addEventListener("click", (event) => {
    show(pointer(event).reverse().map((share) => pick(data.rows, share)));
    byId("pair").scrollIntoView();
  });
  byId("synteny").addEventListener("mousemove", (event) => {
    const [x, y] = pointer(event).map((share) => share * event.currentTarget.width);
    const name = (own, pixels) => study.families[Math.abs(pick(own.order, pixels / PLOT.size)) - 1];
    byId("hover").textContent =
      `A: ${name(a, x - PLOT.left)}, B: ${name(b, PLOT.top + PLOT.size - y)}`;
  });
  show(data.first);
}

loadStudy().then(start);
