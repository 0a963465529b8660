// The editor's page. The server holds all that is corrected, and this only what is selected.

import {draw} from "./sheet.js";

const $ = id => document.getElementById(id);
const sheet = $("sheet");
let file, view;
// The words from `anchor` to `cursor` are selected, or else a phrase. `target` is a head being chosen.
let anchor = 0, cursor = 0, phrase = null, target = null;
let queue = null, queueRun = 0, onAnswer = null, drag = null, pending = Promise.resolve();

async function send(name, values = {}) {
  const options = {method: "POST", headers: {"Content-Type": "application/json"}, body: JSON.stringify(values)};
  const response = await fetch(`api/${name}${location.search}`, options).catch(() => {
    throw new Error("the server does not answer; start it again, and your corrections will be there");
  });
  const answer = await response.json();
  if (!response.ok) throw Object.assign(new Error(answer.error), {status: response.status});
  return answer;
}

function tell(message) {
  $("error").hidden = !message;
  $("error").textContent = message ?? "";
}

// Work is done in the order in which it was asked for, however fast the keys come.
function inTurn(work) {
  const mine = pending = pending.then(() => tell(null)).then(work).catch(async error => {
    if (error.status === 409) show(await send("show", {at: view.at}));
    tell(error.message);
  }).catch(error => tell(error.message));
  document.body.ariaBusy = "true";
  mine.then(() => { if (pending === mine) document.body.ariaBusy = "false"; });
}

function show(next, before = null) {
  if (next.at !== view?.at) anchor = cursor = sheet.scrollLeft = 0;
  view = next;
  [anchor, cursor] = [anchor, cursor].map(at => Math.max(0, Math.min(at, view.words.length - 1)));
  phrase = target = null;
  history.replaceState(null, "", `#${view.at + 1}`);
  document.title = `${view.saved ? "" : "• "}${file.name}`;
  $("place").value = view.at + 1;
  $("count").textContent = `of ${view.count.toLocaleString("en")}`;
  $("source").value = view.source;
  $("raw").open ||= !view.words.length;
  $("stranded").hidden = !view.stranded.length;
  $("stranded").querySelector("pre").textContent = view.stranded.join("\n\n");
  const element = (name, textContent, more) => Object.assign(document.createElement(name), {textContent}, more);
  $("notes").replaceChildren(...view.faults.map(fault => element("p", fault)));
  $("pins").replaceChildren(...view.pins.map((pin, at) =>
    element("button", `${named(pin)} ✕`, {title: "Lift this pin", onclick: () => inTurn(() => correct("lift", {pin: at}))})));
  const scrolled = sheet.scrollLeft;
  draw(sheet, view, file.columns, before?.at === view.at ? before : null);
  sheet.scrollLeft = scrolled;
  mark();
}

function named([kind, first, second, label]) {
  const form = number => view.words[number - 1]?.form ?? "ROOT";
  if (kind === "arc") return `${label || "arc"}(${form(second)}, ${form(first)})`;
  if (!kind.includes("phrase")) return `${form(first)}: ${second}`;
  return `${kind === "phrase" ? "" : "no "}[${label} ${form(first + 1)}${second - first > 1 ? ` … ${form(second)}` : ""}]`;
}

// Why a command cannot be used now, if it cannot.
function hindrance(name) {
  if (["upos", "lemma", "features"].includes(name) && !file.columns.includes(name)) {
    return `brackets have no place for a word's ${name}; edit CoNLL-U for that`;
  }
  if (button(name)?.closest("#corrections") && name !== "check" && !view.words.length) return "correct this sentence in its source";
  if (["relabel", "remove"].includes(name) && phrase === null) return "select a phrase first, by a click or with ↑";
  return {
    undo: !view.can_undo && "there is nothing to undo",
    redo: !view.can_redo && "there is nothing to redo",
    join_sentences: !view.following && "this is the last sentence",
  }[name];
}

const button = name => document.querySelector(`[data-do="${name}"]`);
const selected = () => [Math.min(anchor, cursor), Math.max(anchor, cursor) + 1];

function mark() {
  const [start, end] = selected();
  for (const own of sheet.querySelectorAll("g")) {
    const word = Number(own.dataset.word ?? NaN);
    own.classList.toggle("selected", phrase === null ? start <= word && word < end : own.dataset.phrase === `${phrase}`);
    own.classList.toggle("target", word === target);
  }
  for (const own of document.querySelectorAll("[data-do]")) {
    own.title = hindrance(own.dataset.do) || "";
    own.ariaDisabled = `${Boolean(own.title)}`;
  }
  button("check").ariaPressed = `${view.checked}`;
  $("hint").textContent = target !== null ? "Choose the head: click it, or use ← and → and then Enter." :
    `${view.saved ? "Saved." : "Not saved yet."} Select with ← → and Shift, or by dragging over words. ↑ selects a phrase. Drag a relation to a new head.`;
}

function ask(question, value, completions, then) {
  $("question").textContent = question;
  $("completions").replaceChildren(...(file.completions[completions] ?? []).map(own => new Option(own)));
  [$("ask").hidden, $("answer").value, onAnswer] = [false, value, then];
  $("answer").focus();
  $("answer").select();
}

function cancel() {
  [$("ask").hidden, target] = [true, null];
  sheet.focus({preventScroll: true});
  mark();
}

const here = () => ({at: view.at, version: view.version});
const request = async (name, values) => show(await send(name, values), view);
const correct = (kind, values) => request("correct", {...here(), kind, values, reparse: $("reparse").checked});
const attach = (word, head) => correct("arc", {word: word + 1, head, relation: ""});
const go = async at => show(await send("show", {at}));

function column(name) {
  const word = cursor + 1;
  ask(name === "upos" ? "UPOS" : name[0].toUpperCase() + name.slice(1), view.words[cursor][name], name,
    value => correct("column", {word, name, value}));
}

function step(by) {
  if (!queue) return go(view.at + by);
  const place = queue.indexOf(view.at), next = queue[place < 0 ? 0 : place + by];
  if (next === undefined) throw new Error("the queue has no more sentences that way");
  return go(next);
}

// Each command's key, and what it does.
const COMMANDS = {
  phrase: ["p", () => {
    const [start, end] = selected();
    ask($("reparse").checked ? "Label, or none to let the parser choose" : "Label", "", "label", label => correct("phrase", {start, end, label}));
  }],
  relabel: ["l", (own = phrase) => ask("Label", view.phrases[own].label, "label", label => correct("relabel", {phrase: own, label}))],
  remove: ["Delete", () => correct("remove", {phrase})],
  head: ["h", () => { [phrase, target] = [null, cursor]; mark(); }],
  root: ["0", () => attach(cursor, 0)],
  relation: ["r", (at = cursor) => ask("Relation", view.words[at].relation, "relation",
    relation => correct("arc", {word: at + 1, head: view.words[at].head, relation}))],
  tag: ["t", () => column("tag")],
  upos: ["u", () => column("upos")],
  lemma: ["m", () => column("lemma")],
  features: ["f", () => column("features")],
  split_word: ["s", (at = cursor) => ask("Put a space where it splits", view.words[at].form, null, parts => correct("split_word", {word: at + 1, parts}))],
  join_words: ["j", () => correct("join_words", {word: selected()[0] + 1})],
  split_sentence: ["S", () => correct("split_sentence", {word: cursor + 1})],
  join_sentences: ["J", () => correct("join_sentences", {following: view.following})],
  check: ["c", () => request("check", here())],
  lift: ["x", () => correct("lift", {pin: view.pins.length - 1})],
  back: ["b", () => step(-1)],
  next: ["n", () => step(1)],
  undo: ["Ctrl+Z", () => request("undo", {at: view.at, again: false})],
  redo: ["Ctrl+Y", () => request("undo", {at: view.at, again: true})],
  save: ["Ctrl+S", () => request("save", {at: view.at})],
  reload: [null, () => request("reload", {at: view.at})],
  forget: [null, () => request("forget", {at: view.at})],
  source: [null, () => request("source", {...here(), text: $("source").value})],
  export: [null, async () => {
    const {name, text} = await send("export");
    if (!text) throw new Error("no sentence is checked yet");
    Object.assign(document.createElement("a"), {href: URL.createObjectURL(new Blob([text])), download: name}).click();
  }],
};

function run(name) {
  inTurn(() => {
    if (hindrance(name)) throw new Error(hindrance(name));
    return COMMANDS[name][1]();
  });
}

function move(key, extends_) {
  const by = {ArrowLeft: -1, ArrowRight: 1}[key], within = at => Math.max(0, Math.min(at, view.words.length - 1));
  const [start, end] = selected();
  const around = [...view.phrases.keys()].filter(at => view.phrases[at].start <= start && end <= view.phrases[at].end);
  if (by && target !== null) {
    target = within(target + by);
  } else if (by) {
    [cursor, phrase] = [within(cursor + by), null];
    anchor = extends_ ? anchor : cursor;
  } else if (key === "ArrowUp") {
    phrase = around.findLast(at => phrase === null || at < phrase) ?? phrase;
  } else if (phrase !== null) {
    phrase = around.find(at => at > phrase) ?? null;
  }
  mark();
  sheet.querySelector(`[data-word="${target ?? cursor}"]`)?.scrollIntoView({block: "nearest", inline: "nearest"});
}

document.addEventListener("keydown", event => {
  if (event.key === "Escape") return cancel();
  const isCommand = event.ctrlKey || event.metaKey;
  const key = isCommand ? `Ctrl+${event.shiftKey && event.key.toLowerCase() === "z" ? "Y" : event.key.toUpperCase()}` :
    event.key.replace("Backspace", "Delete");
  if (event.altKey || (event.target.matches("input:not([type=checkbox]), textarea, select") && key !== "Ctrl+S")) return;
  const name = Object.keys(COMMANDS).find(name => COMMANDS[name][0] === key);
  if (name) run(name);
  else if (key.startsWith("Arrow")) inTurn(() => move(key, event.shiftKey));
  else if (key === "Enter" && event.target === sheet) inTurn(() => target !== null && attach(cursor, target + 1));
  else return;
  event.preventDefault();
});

const partAt = event => document.elementFromPoint(event.clientX, event.clientY)?.closest("#sheet g")?.dataset ?? {};

sheet.addEventListener("pointerdown", event => {
  const part = partAt(event), word = Number(part.word ?? part.arc);
  if (target !== null && part.word) return inTurn(() => attach(cursor, word + 1));
  [phrase, target, drag] = [part.phrase ? Number(part.phrase) : null, null, part.arc ? "arc" : part.word && "words"];
  if (part.phrase) [anchor, cursor] = [view.phrases[phrase].start, view.phrases[phrase].end - 1];
  else if (drag) [anchor, cursor] = [event.shiftKey ? anchor : word, word];
  mark();
});
sheet.addEventListener("pointermove", event => {
  const word = Number(drag && partAt(event).word || NaN);
  if (drag === "arc") target = Number.isNaN(word) || word === cursor ? null : word;
  else if (!Number.isNaN(word)) cursor = word;
  if (drag) mark();
});
document.addEventListener("pointerup", () => {
  const [word, head] = [cursor, target];
  if (drag === "arc" && head !== null) inTurn(() => attach(word, head + 1));
  drag = null;
});
sheet.addEventListener("dblclick", event => {
  const part = partAt(event), name = part.phrase ? "relabel" : part.arc ? "relation" : event.target.dataset.column;
  if (name in COMMANDS) run(name);
});

$("ask").addEventListener("submit", event => {
  event.preventDefault();
  const [then, answer] = [onAnswer, $("answer").value.trim()];
  cancel();
  inTurn(() => then(answer));
});
$("place").addEventListener("change", ({target: {value}}) => inTurn(() => go(Math.trunc(Number(value)) - 1)));

// A queue grows while the server works through the file. The page goes to its first sentence once.
async function order() {
  const mine = ++queueRun, [order, pattern] = [$("order").value, $("pattern").value];
  $("pattern").hidden = order !== "pattern";
  [queue, $("queue").textContent] = [null, ""];
  if (order === "pattern" && !pattern) return $("pattern").focus();
  sheet.focus({preventScroll: true});
  for (let waiting = order ? 1 : 0, hasGone = false; waiting;) {
    const answer = await send("queue", {order, pattern: order === "pattern" ? pattern : ""});
    if (mine !== queueRun) return;
    ({places: queue, waiting} = answer);
    $("queue").textContent = `${queue.length} in the queue${waiting ? `, ${waiting.toLocaleString("en")} still to read` : ""}`;
    if (queue.length && !hasGone && (!waiting || order !== "doubt")) {
      hasGone = true;
      inTurn(() => go(queue[0]));
    }
  }
}
for (const id of ["order", "pattern"]) $(id).addEventListener("change", () => order().catch(error => tell(error.message)));

for (const own of document.querySelectorAll("[data-do]")) {
  const [key] = COMMANDS[own.dataset.do];
  if (key) own.append(Object.assign(document.createElement("kbd"), {textContent: key.replace("Delete", "Del")}));
  own.addEventListener("click", () => {
    sheet.focus({preventScroll: true});
    run(own.dataset.do);
  });
}

inTurn(async () => {
  file = await send("start");
  $("name").textContent = file.name;
  $("holds").textContent = file.columns.includes("lemma") ? "The file holds the arcs, so a phrase is saved only in its effect on them." :
    "The file holds the phrases, so an arc is saved only in its effect on them.";
  Object.assign($("reparse"), {checked: file.reparse, disabled: !file.has_parser});
  $("order").querySelector("[value=doubt]").disabled = !file.has_parser;
  await go((parseInt(location.hash.slice(1)) || 1) - 1);
  sheet.focus({preventScroll: true});
});
