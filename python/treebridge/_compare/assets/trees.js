// Draws one side's trees. The layout follows _draw/layout.py, with text measured by the browser.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);

// Children are appended as nodes or as text, never as markup.
function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  for (const child of children.flat()) element.append(child);
  return element;
}
const html = (name, attributes = {}, ...children) =>
  filled(document.createElement(name), attributes, children);
const svg = (name, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", name), attributes, children);

const SIZES = { word: 15, tag: 10, phrase: 11, relation: 11 };
const TREE_STEP = 33, ARC_STEP = 19;
const ruler = document.createElement("canvas").getContext("2d");
const family = getComputedStyle(document.documentElement).fontFamily;

function measure(text, role) {
  ruler.font = `${role === "word" ? 400 : 700} ${SIZES[role]}px ${family}`;
  return Math.ceil(ruler.measureText(text).width);
}

function label(x, y, text, role, padding) {
  const width = measure(text, role) + padding;
  const box = svg("rect", { class: role, x: x - width / 2, y: y - 8, width, height: 16, rx: 8 });
  const words = svg("text", { class: role, x, y, "font-size": SIZES[role] }, text);
  return padding ? [box, words] : [words];
}

const marked = (differs, ...shapes) => svg("g", differs ? { class: "differs" } : {}, ...shapes);

function columns(words, tags, phrases, arcs) {
  const widths = words.map((word, at) => Math.max(measure(word, "word"), measure(tags[at], "tag")));
  const widen = (at, width) => (widths[at] = Math.max(widths[at], width));
  for (const [name, start, end] of phrases) {
    for (const at of [start, end - 1]) widen(at, measure(name, "phrase") + 8);
  }
  const ending = words.map(() => []);
  for (const arc of arcs) {
    if (arc.head < 0) widen(arc.word, measure(arc.name, "relation"));
    else ending[arc.end].push(arc);
  }
  const centres = [];
  let edge = 6;
  widths.forEach((width, at) => {
    const needs = ending[at].map((arc) => centres[arc.start] + measure(arc.name, "relation") + 22);
    centres.push(Math.max(edge + width / 2, ...needs));
    edge = centres[at] + width / 2 + 10;
  });
  return [centres, edge];
}

// Raises the skyline over a range by one level, and gives that level.
function stack(skyline, start, end) {
  const level = 1 + skyline.slice(start, end).reduce((a, b) => Math.max(a, b), 0);
  skyline.fill(level, start, end);
  return level;
}

// The words are at y = 0. Gives the shapes, and how far they reach from there.
function treeShapes(phrases, centres, differing) {
  const skyline = centres.map(() => 0), lines = [], labels = [];
  // The highest node so far that starts at each word. Reversed pre-order builds from below.
  const tops = centres.map((x, at) => ({ x, y: -18, end: at + 1 }));
  let reach = 26;
  for (let number = phrases.length - 1; number >= 0; number--) {
    const [name, start, end] = phrases[number], children = [];
    for (let at = start; at < end; at = tops[at].end) children.push(tops[at]);
    const x = (children[0].x + children.at(-1).x) / 2;
    const y = -18 - TREE_STEP * stack(skyline, start, end);
    const paths = children.map((child) => {
      const turn = Math.sign(child.x - x) * Math.min(5, Math.abs(child.x - x));
      return `M${x} ${y + 8}v7H${child.x - turn}q${turn} 0 ${turn} 5V${child.y - 8}`;
    });
    lines.push(marked(differing.has(number), svg("path", { d: paths.join("") })));
    labels.push(marked(differing.has(number), label(x, y, name, "phrase", 10)));
    tops[start] = { x, y, end };
    reach = Math.max(reach, 10 - y);
  }
  return [[...lines, ...labels], reach];
}

// `side` is 1 below the words, and -1 above them.
function arcShapes(arcs, centres, differing, side) {
  const skyline = centres.map(() => 0), same = [], other = [], labels = [];
  const length = (arc) => (arc.head < 0 ? centres.length : arc.end - arc.start);
  const outer = arcs.filter((arc) => arc.head < 0), inner = arcs.filter((arc) => arc.head >= 0);
  const levels = new Map();
  for (const arc of inner.sort((a, b) => length(a) - length(b))) {
    levels.set(arc, stack(skyline, arc.start, arc.end));
  }
  const top = stack(skyline, 0, centres.length);
  for (const arc of [...inner, ...outer]) {
    const x = centres[arc.word], tip = side * 12, differs = differing.has(arc.word);
    const y = side * (14 + ARC_STEP * (levels.get(arc) ?? top));
    const way = Math.sign(arc.word - arc.head), turn = way * 6, bend = side * 6;
    const stem = arc.head < 0 ? x : centres[arc.head] + way * 5;
    const d = arc.head < 0 ? `M${x} ${y}V${tip + bend}` :
      `M${stem} ${tip}V${y - bend}q0 ${bend} ${turn} ${bend}H${x - turn}` +
      `q${turn} 0 ${turn} ${-bend}V${tip + bend}`;
    const point = svg("path", { class: "tip", d: `M${x} ${tip}l3.5 ${side * 7}h-7z` });
    (differs ? other : same).push(marked(differs, svg("path", { d }), point));
    labels.push(marked(differs, label((stem + x) / 2, y, arc.name, "relation", 5)));
  }
  return [[...same, ...other, ...labels], 24 + ARC_STEP * top];
}

function drawSide(side, view) {
  const [words, tags, relations] = [side.words, side.tags, side.relations].map((s) => s.split("\t"));
  const [otherArcs, otherPhrases, otherTags] = side.marks.map((numbers) => new Set(numbers));
  const phrases = view === "arcs" ? [] : side.phrases;
  const arcs = (view === "tree" ? [] : side.heads).map((head, word) => ({
    word, head: head - 1, name: relations[word],
    start: Math.min(word, head - 1), end: Math.max(word, head - 1),
  }));
  const [centres, width] = columns(words, tags, phrases, arcs);
  const upright = view !== "arcs";
  const [tree, treeReach] = treeShapes(phrases, centres, otherPhrases);
  const [links, arcReach] = arcShapes(arcs, centres, otherArcs, upright ? 1 : -1);
  const above = upright ? treeReach : arcReach;
  const height = above + (view === "both" ? arcReach : 28);
  const text = words.flatMap((word, at) => [
    ...label(centres[at], 0, word, "word", 0),
    marked(otherTags.has(at), label(centres[at], upright ? -18 : 18, tags[at], "tag", 0)),
  ]);
  const box = { width, height, viewBox: `0 ${-above} ${width} ${height}` };
  return svg("svg", { class: "trees", role: "img", ...box },
    svg("title", {}, words.join(" ")), tree, links, text);
}
