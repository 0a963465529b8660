// The picture: its size, what lights up together, and moving through it by keyboard.
// The server draws it, and says what each of its parts is linked with.

const frame = document.getElementById("picture");
const main = document.getElementById("result");
const wider = document.getElementById("wider");
const SMALLEST = 0.7, LARGEST = 2.6, PANEL_REMS = 23;
const KINDS = ["phrase", "word", "arc", "arrow"];

let svg, size, parts, stops, chosen, explain;
let zoom = 1;

const partOf = element => element?.dataset?.part;

function light(name) {
  const lit = new Set(parts[name ?? chosen]?.linked);
  svg.classList.toggle("lighting", lit.size > 0);
  for (const element of svg.querySelectorAll("[data-part]")) {
    element.classList.toggle("lit", lit.has(partOf(element)));
    element.classList.toggle("chosen", partOf(element) === chosen);
  }
}

export function choose(name) {
  if (!svg) return;
  chosen = name;
  light();
  explain(parts[name]);
  // Where the explanation lies over the page, it must not hide what it explains.
  const panel = document.getElementById("explanation"), stop = stops.find(stop => partOf(stop) === name);
  if (stop && main.classList.contains("stacked")) {
    scrollBy(0, Math.max(stop.getBoundingClientRect().bottom + 24 - panel.getBoundingClientRect().top, 0));
  }
}

// As large as the window shows whole, but never too small to read: then it scrolls.
export function fit(factor = 1) {
  if (!svg) return;
  zoom = Math.min(Math.max(zoom * factor, 0.25), 4);
  const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
  main.classList.toggle("stacked", main.clientWidth - PANEL_REMS * rem < Math.max(size.width, 30 * rem));
  const top = frame.getBoundingClientRect().top + scrollY;
  const tall = Math.max((innerHeight - top - 4.2 * rem) / size.height, 1);
  const scale = zoom * Math.max(Math.min(frame.clientWidth / size.width, tall, LARGEST), SMALLEST);
  svg.setAttribute("width", Math.floor(size.width * scale));
  svg.setAttribute("height", Math.floor(size.height * scale));
  wider.hidden = frame.scrollWidth <= frame.clientWidth; // A phone shows no scroll bar.
}

// One element of each part takes the focus. Tab enters the picture once, and arrow keys go on.
function addStops() {
  const found = new Map();
  for (const element of svg.querySelectorAll("[data-part]")) {
    const name = partOf(element), { kind } = parts[name];
    element.dataset.kind = kind;
    if (kind !== "tag" && (!found.has(name) || element.matches("rect"))) found.set(name, element);
    if (element.matches("path[stroke]") && kind.startsWith("ar")) {
      const reach = element.cloneNode(); // A thin line is hard to hit.
      reach.classList.add("reach");
      element.parentNode.prepend(reach);
    }
  }
  const rank = name => KINDS.indexOf(parts[name].kind);
  const names = [...found.keys()].sort((a, b) => rank(a) - rank(b) || a - b);
  stops = names.map(name => found.get(name));
  stops.forEach((stop, at) => {
    stop.setAttribute("tabindex", at ? -1 : 0);
    stop.setAttribute("role", "button");
    stop.setAttribute("aria-label", parts[names[at]].title);
  });
}

function onKey(event) {
  const at = stops.indexOf(event.target);
  if (at < 0 || event.altKey || event.ctrlKey || event.metaKey) return;
  const kinds = stops.map(stop => stop.dataset.kind), kind = kinds[at];
  const targets = {
    ArrowRight: at + 1,
    ArrowLeft: at - 1,
    ArrowDown: kinds.lastIndexOf(kind) + 1,
    ArrowUp: kinds.indexOf(kinds[kinds.indexOf(kind) - 1]),
    Home: 0,
    End: stops.length - 1,
  };
  if (event.key === "Enter" || event.key === " ") {
    choose(partOf(event.target));
  } else if (event.key in targets) {
    const next = stops[targets[event.key]] ?? event.target;
    for (const stop of stops) stop.setAttribute("tabindex", stop === next ? 0 : -1);
    next.focus();
  } else {
    return;
  }
  event.preventDefault();
}

export function showPicture(answer, onChoice) {
  [parts, explain, svg] = [answer.parts, onChoice, undefined];
  frame.replaceChildren();
  wider.hidden = true;
  explain(undefined);
  if (!answer.svg) return;
  svg = frame.appendChild(new DOMParser().parseFromString(answer.svg, "image/svg+xml").documentElement);
  size = { width: +svg.getAttribute("width"), height: +svg.getAttribute("height") };
  svg.querySelector("title").remove(); // It would pop up over whatever is pointed at.
  svg.setAttribute("role", "group");
  svg.setAttribute("aria-label", answer.text);
  addStops();
  choose(undefined);
  fit();
}

frame.addEventListener("pointerover", event => svg && light(partOf(event.target)));
frame.addEventListener("focusin", event => svg && light(partOf(event.target)));
for (const type of ["pointerleave", "focusout"]) frame.addEventListener(type, () => svg && light());
frame.addEventListener("click", ({ target }) => choose(partOf(target) === chosen ? undefined : partOf(target)));
frame.addEventListener("keydown", onKey);
addEventListener("resize", () => fit());
