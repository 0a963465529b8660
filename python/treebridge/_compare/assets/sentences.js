// The list of sentences, with its filters. Only one page of it is ever drawn.

const PAGE = 10;
const ORDERS = {
  count: (a, b) => b.arcs - a.arcs || b.brackets - a.brackets,
  share: (a, b) => b.arcs / (b.length || 1) - a.arcs / (a.length || 1) || b.arcs - a.arcs,
  short: (a, b) => a.length - b.length,
  input: () => 0,
};
let chosen = [], first = 0;

function differsIn(sentence, relation) {
  return sentence.sides.some((side) => {
    const relations = side?.relations.split("\t");
    return side?.marks[0].some((word) => relations[word]?.split(":")[0] === relation);
  });
}

function choose() {
  const [search, kind, relation, best, longest, order] =
    ["search", "kind", "relation", "best", "longest", "order"].map((id) => byId(id).value);
  const text = search.toLowerCase();
  chosen = data.all.filter((sentence) =>
    (kind === "all" || (kind ? sentence.kinds.includes(kind) : sentence.kinds.length)) &&
    (!text || `${sentence.id} ${sentence.text}`.toLowerCase().includes(text)) &&
    (!longest || sentence.length <= Number(longest)) &&
    (!best || (sentence.best.length === 1 && sentence.best[0] === best)) &&
    (!relation || differsIn(sentence, relation))).sort(ORDERS[order]);
  turnTo(0);
}

function sentenceCard(sentence) {
  const view = byId("view").value;
  const figure = (side, number) => {
    const { name, converted } = data.sides[number];
    const made = converted.filter((kind) => view === "both" || view === kind);
    const remark = made.length ? ` (${made.join(" and ")} converted)` : "";
    return html("figure", {},
      html("figcaption", {}, name, html("span", { class: "quiet" }, remark)),
      side ? drawSide(side, view) : note("No parse."));
  };
  const facts = [sentence.id, sentence.kinds.length ?
    `${counted(sentence.arcs, "arc")} and ${counted(sentence.brackets, "bracket")} differ` : "they agree"];
  if (sentence.best.length === 1 && data.verdicts.length) facts.push(`nearest gold: ${sentence.best}`);
  return html("article", { class: "card sentence" },
    html("div", {}, sentence.kinds.map((kind) => html("span", { class: "chip" }, kind)),
      html("span", { class: "quiet" }, facts.join(" · "))),
    html("p", { dir: "auto" }, sentence.text),
    html("div", { class: "sides", tabindex: 0 }, sentence.sides.map(figure)));
}

function turnTo(start) {
  first = start;
  const shown = chosen.slice(first, first + PAGE);
  byId("sentences").replaceChildren(...shown.map(sentenceCard));
  byId("count").textContent = shown.length ?
    `${whole(first + 1)}–${whole(first + shown.length)} of ${whole(chosen.length)}` : "No sentence fits.";
  byId("previous").disabled = first === 0;
  byId("next").disabled = first + PAGE >= chosen.length;
}

const distinct = (values) => [...new Set(values)].sort().map((value) => option(value));
filled(byId("kind"), {}, [option("", "any difference"),
  distinct(data.all.flatMap((sentence) => sentence.kinds)), option("all", "all sentences")]);
filled(byId("relation"), {},
  [option("", "any"), distinct(data.pairs.flatMap((pair) => Object.keys(pair.relations)))]);
filled(byId("best"), {}, [option("", "any"), data.sides.slice(1).map((side) => option(side.name))]);
byId("best-label").hidden = !data.verdicts.length;
if (!data.disagreements) byId("kind").value = "all";
byId("legend").textContent = `Bold red marks what differs from ${data.sides[0].name}.`;
byId("filters").addEventListener("submit", (event) => event.preventDefault());
byId("filters").addEventListener("input", ({ target }) => (target.id === "view" ? turnTo(first) : choose()));
byId("previous").addEventListener("click", () => turnTo(first - PAGE));
byId("next").addEventListener("click", () => turnTo(first + PAGE));
choose();
