// The search view: results, marks, and what refining them does to the ranking and the rates.

import { exits, go, ofGraph, remember, state, urlWith } from "./api.js";
import { el, failure, faint, later, options, status } from "./dom.js";
import { whyPanel } from "./why.js";

const MARKS = ["relevant", "irrelevant"];
const UNMARKED = { relevant: null, irrelevant: null, anew: null };
// What each refinement learned, in words, by its key.
const lessons = new Map();

export function searchView(facts) {
  const now = state();
  const search = { q: now.get("q"), type: now.getAll("type"), profile: now.get("profile"), rates: now.get("rates") };
  const hint = status("Type a few words, a name, a question, or a list with commas. Results rank by the authority that flows to them from the nodes that match.");
  return [queryForm(facts), search.q ? later("Searching…", () => results(search, facts)) : hint];
}

function queryForm(facts) {
  const words = el("input", { id: "q", type: "search", "aria-label": "Keywords", placeholder: "Keywords" });
  words.value = state().get("q") ?? "";
  const submit = (event) => {
    event.preventDefault();
    go({ q: words.value.trim(), type: type.value, node: null, was: null, ...UNMARKED });
  };
  const type = el("select", { id: "type", "aria-label": "Type", onchange: submit },
    el("option", { value: "" }, "All types"), options(Object.keys(facts.nodes), state().get("type")));
  return el("form", { class: "row", role: "search", onsubmit: submit },
    el("div", { class: "grow" }, words), type, el("button", { id: "go", class: "primary" }, "Search"));
}

async function results(search, facts) {
  const was = state().get("was");
  const [found, earlier] = await Promise.all([
    ofGraph("/search", search),
    was && ofGraph("/search", { ...search, rates: was === "stored" ? null : was, k: 1000 }),
  ]);
  const node = state().get("node");
  const rows = found.results.map((hit, at) => resultRow(hit, at, earlier?.results));
  return el("div", { class: "columns" },
    el("div", {},
      readingOf(found.reading),
      found.notes.map(status),
      el("ol", { "aria-label": "Results" }, rows),
      exits(found, "/search", search),
      feedbackControls(search)),
    el("div", {},
      node ? whyPanel(search, node) : status("Press “Why?” to see where a score comes from. Mark results and press “Refine” to teach the ranking."),
      lessons.has(search.rates) && status(lessons.get(search.rates)),
      ratesTable(earlier?.settings.rates ?? facts.rates, found.settings.rates)));
}

function readingOf({ parts, match, excluded, types }) {
  const lines = parts.length === 1
    ? [`Read as ${parts[0].matched}.`]
    : [`Results are near ${match} of these:`, ...parts.map((part) => `${part.text}: ${part.matched}`)];
  if (types.length) lines.push(`It asks for nodes of the type ${types.join(", ")}.`);
  const left = excluded.map((word) => `${word.keyword} (${word.matches})`).join(", ");
  if (left) lines.push(`Left out the nodes that hold ${left}.`);
  return el("div", { class: "faint reading", "aria-label": "How the query was read" }, lines.map((line) => el("div", {}, line)));
}

function resultRow(hit, at, earlier) {
  const buttons = MARKS.map((mark) => el("button", {
    id: `${mark}-${at}`, class: "small", title: `Mark as ${mark}`, "aria-label": `${hit.name} is ${mark}`,
    "aria-pressed": String(state().getAll(mark).includes(hit.id)),
    onclick: () => setMark(state().getAll(mark).includes(hit.id) ? null : mark),
  }, mark === "relevant" ? "+" : "−"));

  function setMark(chosen) {
    if (!chosen) remember({ anew: "yes" });
    MARKS.forEach((mark, side) => {
      const others = state().getAll(mark).filter((id) => id !== hit.id);
      remember({ [mark]: mark === chosen ? [...others, hit.id] : others });
      buttons[side].setAttribute("aria-pressed", String(mark === chosen));
    });
  }

  function open(event) {
    if (event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    if (localStorage.getItem("openingMarks") && !state().getAll("irrelevant").includes(hit.id)) setMark("relevant");
    go({ node: hit.id });
  }

  return el("li", { class: "result", "aria-current": String(state().get("node") === hit.id) },
    el("span", { class: "rank" }, at + 1),
    el("div", {}, el("strong", {}, hit.name),
      el("div", { class: "faint" }, `${hit.type} · ${hit.score.toPrecision(4)} `, earlier && movement(hit, at, earlier))),
    el("div", { class: "actions" },
      el("a", { id: `why-${at}`, href: urlWith({ node: hit.id }), onclick: open }, "Why?"), buttons));
}

function movement(hit, at, earlier) {
  const before = earlier.findIndex((other) => other.id === hit.id);
  if (before === at) return null;
  const rose = before < 0 || before > at;
  return el("span", { class: rose ? "up" : "down" }, `${rose ? "▲" : "▼"} ${before < 0 ? "new" : `was ${before + 1}`}`);
}

function feedbackControls(search) {
  const message = el("div");
  const profile = el("input", { id: "keep-as", "aria-label": "Profile name", size: 10, value: search.profile ?? "mine" });

  // A refinement goes on from the last, unless a mark was taken back. Then it starts again.
  const send = (save) => async ({ target }) => {
    const marks = Object.fromEntries(MARKS.map((mark) => [mark, state().getAll(mark)]));
    const rates = state().get("anew") ? null : search.rates;
    const body = { q: search.q, type: search.type, rates, profile: save ? profile.value : search.profile, save, ...marks };
    message.replaceChildren(status("Learning…"));
    target.disabled = true;
    try {
      const learned = await ofGraph("/feedback", {}, body);
      message.replaceChildren();
      lessons.set(learned.rates_key, learned.learned);
      if (save) go({ profile: profile.value, rates: null, was: null, ...UNMARKED });
      else if (learned.rates_key !== search.rates) go({ rates: learned.rates_key, was: search.rates ?? "stored", anew: null });
    } catch (error) {
      message.replaceChildren(failure(error));
    }
    target.disabled = false;
  };
  const opening = el("input", {
    id: "opening-marks", type: "checkbox", checked: Boolean(localStorage.getItem("openingMarks")),
    onchange: () => localStorage.setItem("openingMarks", opening.checked ? "yes" : ""),
  });
  return [
    el("div", { class: "row" },
      el("button", { id: "refine", class: "primary", onclick: send(false) }, "Refine"),
      el("label", {}, opening, " Opening a result marks it as relevant")),
    search.rates && el("div", { class: "row" },
      el("button", { id: "save", onclick: send(true) }, "Save to profile"), profile,
      el("a", { href: urlWith({ rates: null, was: null, ...UNMARKED }) }, "Start over")),
    message,
  ];
}

function ratesTable(before, after) {
  const cell = (old, rate) => {
    const moved = Math.abs(rate - old) >= 0.005;
    const tone = moved ? (rate > old ? "up" : "down") : "";
    return el("td", { class: `number ${tone}` }, `${moved ? `${old.toFixed(2)} → ` : ""}${rate.toFixed(2)}`);
  };
  return [
    el("h3", {}, "Transfer rates"),
    faint("How much of its authority a node passes along each kind of edge."),
    el("table", { "aria-label": "Transfer rates" },
      el("tr", {}, el("th", {}, "Edge"), ["Forward", "Backward"].map((title) => el("th", { class: "number" }, title))),
      after.map((row, at) => el("tr", {},
        el("td", {}, `${row.source} ${row.type} ${row.target}`),
        cell(before[at].forward, row.forward), cell(before[at].backward, row.backward)))),
  ];
}
