// Marks on results. The URL lists them in order, so Back and Undo take back the last.

import { go, ofGraph, state, urlWith } from "./api.js";
import { el, failure, faint, fill, status } from "./dom.js";

const SIGNS = { relevant: "+", irrelevant: "-" };
const lessons = new Map();

export const marks = () => state().getAll("mark");
const listed = (given) => Object.fromEntries(Object.entries(SIGNS).map(([name, sign]) =>
  [name, given.filter((mark) => mark[0] === sign).map((mark) => mark.slice(1))]));
export const marked = (id, name) => [...marks().filter((mark) => mark.slice(1) !== id), SIGNS[name] + id];

// What these marks teach: the key to search under, and the lesson in words.
export async function taught(search, given) {
  const rates = state().get("rates");
  if (!given.length) return { rates };
  const key = JSON.stringify([state().get("graph"), search, rates, given]);
  if (!lessons.has(key)) {
    const { rates_key, learned } = await ofGraph("/feedback", {}, { ...search, rates, k: 1, ...listed(given) });
    lessons.set(key, { rates: rates_key, learned });
  }
  return lessons.get(key);
}

export const markButtons = (hit) => Object.entries(SIGNS).map(([name, sign]) => {
  const isSet = marks().includes(sign + hit.id);
  return el("button", {
    id: `${name}-${hit.id}`, class: "small", title: `Mark as ${name}`, "aria-label": `${hit.name} is ${name}`, "aria-pressed": String(isSet),
    onclick: () => go({ mark: isSet ? marks().filter((mark) => mark !== sign + hit.id) : marked(hit.id, name) }),
  }, sign === "+" ? "+" : "−");
});

export function movement(hit, at, earlier) {
  const before = earlier.findIndex((other) => other.id === hit.id);
  const rose = before < 0 || before > at;
  return before !== at && el("span", { class: rose ? "up" : "down" }, `${rose ? "▲" : "▼"} ${before < 0 ? "new" : `was ${before + 1}`}`);
}

export function markSummary(search, learned, left) {
  const { relevant, irrelevant } = listed(marks());
  const counts = Object.entries({ relevant, irrelevant }).filter(([, ids]) => ids.length).map(([name, ids]) => `${ids.length} ${name}`);
  const problem = el("div");
  const profile = el("input", { class: "small", "aria-label": "Profile name", size: 8, value: search.profile ?? "mine" });
  const save = () => ofGraph("/feedback", {}, { ...search, profile: profile.value, save: true, relevant, irrelevant }).then(
    () => { lessons.clear(); go({ profile: profile.value, mark: null, rates: null }); },
    (error) => fill(problem, failure(error)));
  return el("div", { class: "marks" },
    status(`Marked ${counts.join(" and ")}. ${learned}`, left.length > 0 && [" Left the list: ", left, "."]),
    el("div", { class: "row" },
      el("button", { id: "undo", class: "small", onclick: () => go({ mark: marks().slice(0, -1) }) }, "Undo"),
      el("a", { href: urlWith({ mark: null, rates: null }) }, "Clear marks"),
      el("button", { id: "save", class: "small", onclick: save }, "Save to profile"), profile),
    problem);
}

export function markSettings(before, after) {
  const opening = el("input", {
    id: "opening-marks", type: "checkbox", checked: Boolean(localStorage.getItem("openingMarks")),
    onchange: () => localStorage.setItem("openingMarks", opening.checked ? "yes" : ""),
  });
  const cell = (old, rate) => {
    const moved = Math.abs(rate - old) >= 0.005;
    const tone = moved ? (rate > old ? "up" : "down") : "";
    return el("td", { class: `number ${tone}` }, `${moved ? `${old.toFixed(2)} → ` : ""}${rate.toFixed(2)}`);
  };
  return el("details", {}, el("summary", {}, "Marks and transfer rates"),
    el("p", {}, el("label", {}, opening, " Opening a result marks it as relevant")),
    faint("How much of its authority a node passes along each kind of edge. Marks adjust these."),
    el("table", { "aria-label": "Transfer rates" },
      el("tr", {}, el("th", {}, "Edge"), ["Forward", "Backward"].map((title) => el("th", { class: "number" }, title))),
      after.map((row, at) => el("tr", {},
        el("td", {}, `${row.source} ${row.type} ${row.target}`),
        cell(before[at].forward, row.forward), cell(before[at].backward, row.backward)))));
}
