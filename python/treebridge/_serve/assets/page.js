// The page's state is its form, and the same state stands after the # of its address.
// Users' text only ever enters the page as text, or as the server's SVG, where it is escaped.

import { EXAMPLES } from "./examples.js";
import { choose, fit, showPicture } from "./picture.js";

const $ = id => document.getElementById(id);
const DEFAULTS = {
  text: "", grammar: "", model: "english", scheme: "ud", show: "both", sentence: 1, reading: 1,
  traces: false, enhanced: false, heads: false, triangles: false, beside: false, compare: false,
};
const SWITCHES = Object.keys(DEFAULTS).filter(name => DEFAULTS[name] === false);
const NAMES = {
  scheme: { ud: "UD", stanford: "Stanford", spacy: "spaCy", heads: "head rules" },
  show: { both: "both trees", tree: "phrases", arcs: "arcs" },
  format: { svg: "SVG", png: "PNG", pdf: "PDF", tex: "LaTeX" },
};
const OWN_GRAMMAR = "";
const SIMPLE_NOUN_PHRASES = "@NP|WHNP|DP !<< @NP|WHNP|DP|S|SBAR";
const RULE = /^\s*[^\s()[\]]+\s*(->|-->|→|⟶|::=)/;

let place = { sentence: 1, reading: 1 };
let shown; // The request whose answer is on the page.
let asking = new AbortController();

function add(parent, tag, text = "", className = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { textContent: text, className }));
}

function tell(notes, error = "") {
  $("notes").replaceChildren();
  for (const note of notes) add($("notes"), "p", note);
  $("error").textContent = error;
  $("error").hidden = !error;
}

async function post(route, body, signal) {
  const options = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body), signal };
  const response = await fetch(`api/${route}`, options).catch(error => {
    throw signal?.aborted ? error : new Error("the server does not answer; is it still running?");
  });
  if (response.ok) return response;
  throw new Error((await response.json().catch(() => ({}))).error ?? `the server answered with ${response.status}`);
}

// The form

function tidyForm() {
  const own = $("model").value === OWN_GRAMMAR, text = $("text");
  $("own").hidden = !own;
  for (const id of ["scheme", "show", "traces"]) $(id).disabled = own;
  $("compare").disabled = own || $("spacy").hidden;
  $("enhanced").disabled = own || $("scheme").value !== "ud";
  $("beside").disabled = $("compare").checked && !$("compare").disabled;
  text.classList.toggle("code", text.value.trim().includes("\n"));
  text.style.height = "auto";
  text.style.height = `${text.scrollHeight + 2}px`;
}

function stateOfForm() {
  const own = $("model").value === OWN_GRAMMAR;
  const state = { ...DEFAULTS, ...place, text: $("text").value };
  if (own) state.grammar = $("grammar").value;
  else for (const id of ["model", "scheme", "show"]) state[id] = $(id).value;
  for (const id of SWITCHES) state[id] = $(id).checked && !$(id).disabled;
  return state;
}

function fillForm(given) {
  const state = { ...DEFAULTS, ...given };
  for (const id of ["text", "grammar", "model", "scheme", "show"]) $(id).value = state[id];
  for (const id of ["model", "scheme", "show"]) if ($(id).selectedIndex < 0) $(id).value = DEFAULTS[id];
  if (state.grammar) $("model").value = OWN_GRAMMAR;
  for (const id of SWITCHES) $(id).checked = state[id];
  place = { sentence: state.sentence, reading: state.reading };
}

// Rules that are pasted where the sentence goes move to their own box.
function takeGrammar() {
  const lines = $("text").value.split("\n").filter(line => !/^\s*([#%|]|$)/.test(line));
  if (!lines.length || !lines.every(line => RULE.test(line))) return;
  $("grammar").value = $("text").value;
  $("model").value = OWN_GRAMMAR;
  $("text").value = "";
  $("text").focus();
}

// The address

function hashOf(state) {
  return `#${new URLSearchParams(Object.entries(state).filter(([name, value]) => value !== DEFAULTS[name]))}`;
}

function stateOfHash() {
  const state = {};
  for (const [name, value] of new URLSearchParams(location.hash.slice(1))) {
    const kind = Object.hasOwn(DEFAULTS, name) && typeof DEFAULTS[name];
    if (kind) state[name] = kind === "boolean" ? value === "true" : kind === "number" ? parseInt(value) || 1 : value;
  }
  return state;
}

function followAddress() {
  fillForm(location.hash.length > 1 ? stateOfHash() : Object.values(EXAMPLES)[0]);
  draw({}, false);
}

// The answer

function explain(part) {
  $("why").replaceChildren();
  $("explanation").classList.toggle("open", !!part);
  $("hint").hidden = !!part;
  $("close").hidden = !part;
  if (!part) return;
  add($("why"), "h2", part.title);
  for (const line of part.explanation) add($("why"), "p", line);
  for (const rule of part.rules) add($("why"), "p", rule, "rule");
}

// A button that is disabled would lose the keyboard's focus.
function showSteps(name, at, count) {
  $(`${name}s`).hidden = count < 2;
  $(`${name}-count`).textContent = `${name[0].toUpperCase()}${name.slice(1)} ${at} of ${count}`;
  for (const [id, to] of [[`previous-${name}`, at - 1], [`next-${name}`, at + 1]]) {
    const exists = to >= 1 && to <= count;
    $(id).setAttribute("aria-disabled", !exists);
    $(id).onclick = () => exists && draw({ reading: 1, [name]: to });
  }
}

function showReadings({ readings, parses }, { reading }) {
  const hadFocus = $("ranking").contains(document.activeElement);
  showSteps("reading", reading, readings.length);
  $("ranking").replaceChildren();
  readings.forEach(({ share, percentage, score, differences }, at) => {
    const button = add($("ranking"), "button");
    const kinds = [...new Set(differences.map(({ kind }) => kind))].join(", ");
    add(button, "span", `${at + 1}. ${at ? kinds : share === null ? "the first" : "the best"}`);
    add(button, "span", percentage ?? "");
    button.title = score ?? "";
    button.style.setProperty("--share", `${100 * share}%`);
    button.setAttribute("aria-pressed", at + 1 === reading);
    button.onclick = () => draw({ reading: at + 1 });
    if (hadFocus && at + 1 === reading) button.focus();
  });
  $("differences").replaceChildren();
  for (const { description } of readings[reading - 1]?.differences ?? []) add($("differences"), "p", description);
  const score = readings[reading - 1]?.score;
  $("shares").textContent = [
    parses && `The grammar gives ${parses} parses.`,
    score && `This reading has ${score}. Percentages are shares among the readings listed.`,
  ].filter(Boolean).join(" ");
}

function showComparison({ comparison }) {
  $("comparison").hidden = !comparison;
  $("disputes").replaceChildren();
  if (!comparison) return;
  for (const { word, kind, ours, theirs } of comparison) {
    add($("disputes"), "p", `“${word}” is ${ours}, and for spaCy ${theirs} (${kind}).`);
  }
  if (!comparison.length) add($("disputes"), "p", "The arcs agree.");
  add($("disputes"), "p", "spaCy gives arcs in its own scheme. Its phrases, and its arcs in any other scheme, are converted from those.", "quiet");
}

function show(answer, request) {
  const reading = answer.readings[request.reading - 1];
  shown = request;
  document.title = `${answer.text.slice(0, 60)} – treebridge`;
  tell(answer.notes);
  $("result").hidden = !reading && answer.sentences < 2;
  showSteps("sentence", request.sentence, answer.sentences);
  showReadings(answer, request);
  showComparison(answer);
  $("table").hidden = !answer.chart;
  if (answer.chart && $("chart").srcdoc !== answer.chart) {
    // Loading a page into the same frame would add a step to the browser's history.
    const frame = Object.assign($("chart").cloneNode(), { srcdoc: answer.chart });
    frame.onload = () => {
      const page = frame.contentDocument.documentElement;
      page.querySelector("h1").remove();
      page.querySelector("body").style.margin = "0";
      new frame.contentWindow.ResizeObserver(() => { frame.style.height = `${page.offsetHeight + 20}px`; }).observe(page);
    };
    $("chart").replaceWith(frame);
  }
  $("sources").hidden = !reading;
  $("brackets").textContent = reading?.tree ?? "";
  $("conllu").textContent = reading?.conllu ?? "";
  $("conllu").hidden = !reading?.conllu;
  showPicture(answer, explain);
}

function showNothing(notes, error) {
  for (const id of ["result", "table", "sources"]) $(id).hidden = true;
  tell(notes, error);
}

async function draw(move = {}, remember = true) {
  asking.abort();
  const { signal } = asking = new AbortController();
  Object.assign(place, move);
  tidyForm();
  const state = stateOfForm(), own = $("model").value === OWN_GRAMMAR;
  // Another sentence has other readings, whichever control sent it.
  if (remember && shown && (state.text !== shown.text || state.grammar !== shown.grammar)) {
    Object.assign(state, place = { sentence: 1, reading: 1 });
  }
  if (remember && hashOf(state) !== location.hash) history.pushState(null, "", hashOf(state));
  $("link").hidden = true;
  $("share").textContent = "Copy link";
  document.body.setAttribute("aria-busy", true);
  try {
    if (own && !state.grammar.trim()) return showNothing(["Type or paste a grammar, and press Draw."]);
    if (!state.text.trim()) return showNothing([own ? "Now type a sentence of this grammar." : "Type a sentence."]);
    const request = { ...state, triangles: state.triangles ? SIMPLE_NOUN_PHRASES : "" };
    show(await (await post("analysis", request, signal)).json(), request);
  } catch (error) {
    if (!signal.aborted) showNothing([], error.message);
  } finally {
    if (!signal.aborted) document.body.setAttribute("aria-busy", false);
  }
}

// The tools

async function download(format) {
  try {
    const response = await post("picture", { ...shown, format });
    const link = Object.assign(document.createElement("a"), { download: `tree.${format}` });
    link.href = URL.createObjectURL(await response.blob());
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
    const warnings = JSON.parse(response.headers.get("Treebridge-Warnings"));
    if (warnings.length) tell(warnings.map(warning => `On the server, ${warning}. The SVG uses your own fonts.`));
  } catch (error) {
    tell([], error.message);
  }
}

// Browsers lend their clipboard only to localhost and HTTPS, so the link is also shown, selected.
async function share() {
  Object.assign($("link"), { value: location.href, hidden: false }).select();
  const copying = navigator.clipboard?.writeText(location.href).then(() => true, () => false);
  if (await copying || document.execCommand("copy")) $("share").textContent = "Copied";
}

async function start() {
  const options = await (await fetch("api/options")).json();
  for (const id of ["model", "scheme", "show"]) {
    for (const value of options[id]) $(id).add(new Option(NAMES[id]?.[value] ?? value, value));
  }
  $("model").add(new Option("your grammar", OWN_GRAMMAR));
  $("spacy").hidden = !options.compare;
  for (const format of options.format) add($("downloads"), "button", NAMES.format[format]).onclick = () => download(format);
  for (const name in EXAMPLES) $("examples").add(new Option(name));

  $("form").onsubmit = event => {
    event.preventDefault();
    takeGrammar();
    draw({ sentence: 1, reading: 1 });
  };
  $("text").oninput = tidyForm;
  for (const id of ["text", "grammar"]) {
    $(id).onkeydown = event => {
      const oneLine = id === "text" && !$(id).value.trim().includes("\n") && !event.shiftKey;
      if (event.key === "Enter" && !event.isComposing && (oneLine || event.ctrlKey || event.metaKey)) {
        event.preventDefault();
        $("form").requestSubmit();
      }
    };
  }
  for (const id of ["scheme", "show", ...SWITCHES]) $(id).onchange = () => draw();
  $("beside").onchange = () => draw({ reading: Math.max(place.reading, $("beside").checked ? 2 : 1) });
  $("model").onchange = () => draw({ reading: 1 });
  $("examples").onchange = () => {
    if (!$("examples").value) return;
    history.pushState(null, "", hashOf(EXAMPLES[$("examples").value]));
    followAddress();
  };
  $("text").onchange = () => { $("examples").value = ""; };
  $("smaller").onclick = () => fit(0.8);
  $("larger").onclick = () => fit(1.25);
  $("share").onclick = share;
  $("close").onclick = () => choose(undefined);
  addEventListener("keydown", ({ key }) => key === "Escape" && choose(undefined));
  addEventListener("hashchange", followAddress);
  followAddress();
}

start().catch(() => tell([], "the server does not answer; is it still running?"));
