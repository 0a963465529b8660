// Draws a sentence: its phrases above the words, and its arcs below. Text is only ever set as text.

const STEP = 26, LINE = 16, MARGIN = 14, GAP = 16;
// The label of a long phrase or arc stays this near its first word or its dependent, so it is in view.
const REACH = 120;
const ruler = document.createElement("canvas").getContext("2d");

function widthOf(text, size = 12) {
  ruler.font = `700 ${size}px system-ui, sans-serif`;
  return ruler.measureText(text).width;
}

function add(parent, name, attributes = {}, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  element.textContent = text;
  return parent.appendChild(element);
}

function group(svg, kind, number, part, isChanged) {
  const marks = [kind, part.pinned && "pinned", part.doubtful && "doubtful", isChanged && "changed"];
  return add(svg, "g", {class: marks.filter(Boolean).join(" "), [`data-${kind}`]: number});
}

function label(parent, text, x, y) {
  const width = widthOf(text) + 8;
  add(parent, "rect", {x: x - width / 2, y: y - 9, width, height: 18});
  add(parent, "text", {x, y: y + 4}, text);
}

// An arc lies below all those that it spans or crosses and that are shorter.
function depthsOf(words) {
  const arcs = words.map(({head}, at) => ({at, left: Math.min(at, head - 1), right: Math.max(at, head - 1)}))
    .filter(arc => arc.left >= 0).sort((a, b) => a.right - a.left - (b.right - b.left));
  const deepest = words.map(() => 0), depths = words.map(() => 0);
  for (const {at, left, right} of arcs) {
    depths[at] = 1 + Math.max(...deepest.slice(left, right));
    deepest.fill(depths[at], left, right);
  }
  const root = 1 + Math.max(0, ...depths);
  return depths.map(depth => depth || root);
}

// `before` is the same sentence before its latest correction, if that is what is shown.
export function draw(sheet, {words, phrases}, columns, before) {
  const isComparable = before?.words.length === words.length;
  const differs = (at, names) => isComparable && names.some(name => before.words[at][name] !== words[at][name]);
  const rows = [...columns.filter(name => name !== "features"), ...words.some(word => word.traces.length) ? ["traces"] : []];
  const shown = (word, name) => name === "traces" ? word.traces.join(" ") : word[name];
  const edges = [MARGIN];
  for (const [at, word] of words.entries()) {
    const own = phrases.filter(({start, end}) => start === at && end === at + 1).map(phrase => phrase.label);
    const texts = [word.relation, ...rows.map(name => shown(word, name)), ...own];
    edges.push(edges[at] + GAP + Math.max(widthOf(word.form, 16), ...texts.map(text => widthOf(text))));
  }
  const middle = at => (edges[at] + edges[at + 1]) / 2, depths = depthsOf(words);
  const top = MARGIN + STEP * Math.max(0, ...phrases.map(phrase => phrase.height));
  const bottom = top + 28 + LINE * rows.length;
  sheet.replaceChildren();
  const svg = add(sheet, "svg", {width: edges.at(-1) + MARGIN, height: bottom + STEP * Math.max(0, ...depths) + MARGIN + 9});

  for (const [number, phrase] of phrases.entries()) {
    const isSame = other => ["label", "start", "end"].every(name => other[name] === phrase[name]);
    const own = group(svg, "phrase", number, phrase, isComparable && !before.phrases.some(isSame));
    const [left, right, y] = [edges[phrase.start] + 3, edges[phrase.end] - 3, top - STEP * phrase.height + 8];
    add(own, "path", {d: `M${left} ${y + 9}V${y}H${right}v9`});
    label(own, phrase.label, Math.min((left + right) / 2, left + REACH), y);
  }
  for (const [at, word] of words.entries()) {
    const own = group(svg, "word", at, {}, differs(at, columns));
    add(own, "rect", {x: edges[at] + 2, y: top, width: edges[at + 1] - edges[at] - 4, height: bottom - top - 2});
    add(own, "text", {x: middle(at), y: top + 18, class: "form"}, word.form);
    rows.forEach((name, row) => add(own, "text", {
      x: middle(at), y: top + 20 + LINE * (row + 1), class: name === "traces" ? "trace" : "column", "data-column": name,
    }, shown(word, name)));
  }
  // The deepest come first, so that no line is drawn over a label.
  for (const at of [...words.keys()].sort((a, b) => depths[b] - depths[a])) {
    const word = words[at], own = group(svg, "arc", at, word, differs(at, ["head", "relation"]));
    const side = word.head ? Math.sign(word.head - 1 - at) : 0;
    const [x, y] = [middle(at) + 5 * side, bottom + STEP * depths[at]];
    const from = word.head ? middle(word.head - 1) - side * Math.max(0, 9 - 3 * depths[at]) : x;
    const start = word.head ? `M${from} ${bottom}V${y}H${x}` : `M${x} ${y}`;
    add(own, "path", {d: `${start}V${bottom}m-4 6l4-6l4 6`});
    label(own, word.relation, x + side * Math.min(Math.abs(from - x) / 2, REACH), y);
  }
}
