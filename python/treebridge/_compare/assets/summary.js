// The tables and plots.

const METRICS = { uas: "UAS", las: "LAS", elas: "ELAS", f1: "bracket F1" };
// ELAS is there only where both sides have an enhanced graph.
const metricsOf = (...figures) =>
  Object.entries(METRICS).filter(([key]) => key !== "elas" || figures.some((each) => key in each));
const fixed = (value) => value.toFixed(2);
const whole = (value) => (value === null ? "–" : value.toLocaleString("en"));
const signed = (value) => (value > 0 ? "+" : "") + fixed(value);
const counted = (count, noun) => `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;
const sideNamed = (name) => data.sides.find((side) => side.name === name);

const card = (title, ...content) => html("div", { class: "card" }, html("h3", {}, title), ...content);
const note = (text) => html("p", { class: "quiet" }, text);
const meter = (share) => html("div", { class: "meter", style: `width:${100 * share}%` });

function table(heads, rows, attributes = {}) {
  const cell = (name) => (value) =>
    value instanceof HTMLTableCellElement ? value : html(name, {}, value);
  return html("table", attributes, html("tr", {}, heads.map(cell("th"))),
    rows.map((row) => html("tr", {}, row.map(cell("td")))));
}

function pairRow(pair) {
  const converted = [pair.first, pair.second].flatMap((name) => sideNamed(name).converted);
  const star = (key) => (converted.includes(key === "f1" ? "tree" : "arcs") ? "*" : "");
  return [`${pair.first} / ${pair.second}`,
    ...metricsOf(...data.pairs).map(([key]) => (key in pair ? fixed(pair[key]) + star(key) : "–")),
    fixed(pair.tagging), whole(pair.unaligned_words)];
}

// Each difference with its interval, on one axis through zero.
function verdictCard(verdict) {
  const ends = (key) => verdict[key].interval ?? [verdict[key].difference, verdict[key].difference];
  const metrics = metricsOf(verdict);
  const reach = Math.max(1, ...metrics.flatMap(([key]) => ends(key)).map(Math.abs));
  const x = (value) => 70 + (64 * value) / reach;
  const rows = metrics.map(([key, name]) => {
    const [low, high] = ends(key), colour = "var(--s0)";
    const plot = svg("svg", { width: 140, height: 18, "aria-hidden": true },
      svg("path", { d: "M70 0v18", stroke: "var(--line)" }),
      svg("path", { d: `M${x(low)} 9H${x(high)}`, stroke: colour, "stroke-width": 2 }),
      svg("circle", { cx: x(verdict[key].difference), cy: 9, r: 3, fill: colour }));
    const interval = verdict[key].interval?.map(signed).join(" to ") ?? "–";
    return [name, signed(verdict[key].difference), interval, plot];
  });
  const { first, second, neither } = verdict.right;
  return card(`Against gold: ${verdict.first} minus ${verdict.second}`,
    table(["", "difference", "95% interval", ""], rows),
    note(`Where their arcs differ, ${verdict.first} is right for ${counted(first, "word")}, ` +
      `${verdict.second} for ${whole(second)} and neither for ${whole(neither)}.`));
}

function showSummary() {
  document.title = byId("title").textContent = data.sides.map((side) => side.name).join(" / ");
  byId("subtitle").textContent = `${counted(data.sentences, "sentence")}, ` +
    `${counted(data.words, "word")}, in the scheme ${data.scheme}. ` +
    `They differ in ${counted(data.disagreements, "sentence")}.`;
  const faults = data.sides.flatMap((side) => side.faults);
  const sideRow = (side) => [
    html("span", {}, side.name, html("div", { class: "quiet" }, side.description)),
    side.converted.join(", ") || "–", whole(side.missing), whole(side.words_per_cpu_second)];
  const scores = metricsOf(...data.pairs).map(([key]) => key.toUpperCase());
  filled(byId("summary"), {}, [
    card("Agreement", table(["", ...scores, "tags", "unaligned"], data.pairs.map(pairRow)),
      note("* A side was converted, so our converter's errors are in this figure.")),
    card("Sides", table(["", "converted", "missing", "words a CPU second"], data.sides.map(sideRow))),
    ...data.verdicts.map(verdictCard),
    ...data.bridges.map((bridge) => card(`The bridge alone, on ${bridge.side}`, table(["", ""], [
      ["its tree converted, against its arcs: UAS", fixed(bridge.uas)],
      ["its tree converted, against its arcs: LAS", fixed(bridge.las)],
      ["its arcs converted, against its tree: F1", fixed(bridge.f1)]]))),
    ...(faults.length ? [card("Not parsed or not aligned", html("details", {},
      html("summary", {}, counted(faults.length, "message")), faults.map(note)))] : []),
  ]);
}

function lengthPlot(lengths) {
  const bands = Object.entries(lengths);
  const values = bands.flatMap(([, row]) => metricsOf().map(([key]) => row[key]));
  const floor = Math.min(80, 20 * Math.floor(Math.min(...values) / 20));
  const x = (at) => 40 + (370 * (at + 0.5)) / bands.length;
  const y = (value) => 210 - (175 * (value - floor)) / (100 - floor);
  const grid = [0, 1, 2, 3, 4].map((step) => floor + (step * (100 - floor)) / 4).flatMap((value) => [
    svg("path", { d: `M36 ${y(value)}H410`, stroke: "var(--rim)" }),
    svg("text", { x: 18, y: y(value) + 4 }, value)]);
  const lines = metricsOf().flatMap(([key, name], number) => {
    const colour = `var(--s${number})`, points = bands.map(([, row], at) => [x(at), y(row[key])]);
    return [
      svg("polyline", { points: points.join(" "), fill: "none", stroke: colour, "stroke-width": 2 }),
      ...points.map(([cx, cy], at) => svg("circle", { cx, cy, r: 3.5, fill: colour },
        svg("title", {}, `${name} ${fixed(bands[at][1][key])}`))),
      svg("text", { x: 130 + 85 * number, y: 14, style: `fill:${colour}` }, `● ${name}`)];
  });
  const axis = bands.flatMap(([band, row], at) => [
    svg("text", { x: x(at), y: 230 }, band),
    svg("text", { x: x(at), y: 246 }, `n = ${whole(row.sentences)}`)]);
  return svg("svg", { class: "plot", viewBox: "0 0 420 252", role: "img" },
    svg("title", {}, "Agreement by sentence length"), grid, lines, axis);
}

function confusionTable(pair) {
  const commonest = (column) => [...new Set(pair.confusion.map((cell) => cell[column]))].slice(0, 10);
  const [rows, heads] = [commonest(0), commonest(1)];
  const cell = (a, b) => {
    const count = pair.confusion.find((cell) => cell[0] === a && cell[1] === b)?.[2] ?? 0;
    const share = 55 * Math.sqrt(count / pair.confusion[0][2]);
    const style = `background:color-mix(in srgb, var(--s0) ${share}%, transparent)`;
    return html("td", { style }, count || "");
  };
  return table(["", ...heads], rows.map((a) => [a, ...heads.map((b) => cell(a, b))]), { class: "heat" });
}

function showPair() {
  const pair = data.pairs[byId("pair").value], kinds = Object.entries(pair.kinds);
  const scores = (rows) => table(["", pair.first, pair.second, "F1", ""],
    Object.entries(rows).sort((a, b) => b[1].gold - a[1].gold).map(([name, row]) =>
      [name, whole(row.gold), whole(row.test), fixed(row.f1), meter(row.f1 / 100)]));
  byId("plots").replaceChildren(
    card("By sentence length", lengthPlot(pair.lengths)),
    card("Kinds of difference", table(["", "words", ""],
      kinds.map(([kind, count]) => [kind, whole(count), meter(count / kinds[0][1])]))),
    card("Confused relations", pair.confusion.length ? confusionTable(pair) : note("None."),
      note(`Rows are ${pair.first}'s, and columns ${pair.second}'s.`)),
    card("By relation", scores(pair.relations)),
    card("By phrase label", scores(pair.labels)));
}

const option = (value, text = value) => html("option", { value }, text);

showSummary();
filled(byId("pair"), {}, data.pairs.map((pair, at) => option(at, `${pair.first} / ${pair.second}`)));
byId("pair").addEventListener("change", showPair);
showPair();
