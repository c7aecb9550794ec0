// The list of results: how the query was read, and for each result what it is and why it is there.

import { exits, go, ofGraph, remember, state, urlWith } from "./api.js";
import { capitalised, el, faint, joined, percent, shortened, status } from "./dom.js";
import { markButtons, markSettings, markSummary, marked, marks, movement, taught } from "./marks.js";
import { factOf, nodeLink, nodeUrl, typeAmong } from "./nodes.js";
import { withCorrections } from "./query.js";
import { readingOf } from "./reading.js";

const PAGE = 10, MOST = 1000, MOST_AT_ONCE = 50;
// For what a node has of a term of a hierarchy.
const SIGNS = { it: "✓", kind: "↳", related: "≈", nothing: "✗" };
let kept = { key: null, pages: [] };

export const wanted = () => Math.min(Number(state().get("k")) || PAGE, MOST);

// Asking for more fetches only the new results.
async function pagesOf(query, count) {
  const key = JSON.stringify([state().get("graph"), query]);
  const pages = kept.key === key && count > kept.count ? [...kept.pages] : [];
  for (let offset = pages.length ? kept.count : 0; offset < count; offset += MOST_AT_ONCE) {
    pages.push(await ofGraph("/search", { ...query, details: true, offset, k: Math.min(count - offset, MOST_AT_ONCE) }));
  }
  kept = { key, pages, count };
  return pages;
}

export async function results(search, storedRates) {
  const [given, count] = [marks(), wanted()];
  const { rates, learned } = await taught(search, given);
  const [pages, earlier] = await Promise.all([
    pagesOf({ ...search, rates }, count),
    given.length && taught(search, given.slice(0, -1)).then((was) => ofGraph("/search", { ...search, rates: was.rates, k: Math.min(count + 30, MOST) })),
  ]);
  const [first, hits] = [pages[0], pages.flatMap((page) => page.results)];
  const left = earlier ? earlier.results.slice(0, count).filter((old) => !hits.some((hit) => hit.id === old.id)) : [];
  const parts = first.reading.parts.map((part, at) => ({ text: part.text, most: Math.max(...hits.map((hit) => hit.parts[at])) }));
  return [
    readingOf(first.reading, search),
    first.notices.filter(({ code }) => !(given.length && code === "marks")).map((notice) => status(withCorrections(notice))),
    given.length > 0 && markSummary(search, learned, joined(left.map((node) => nodeLink(node, 40)), ", ")),
    el("ol", { "aria-label": "Results" }, hits.map((hit, at) => resultRow(hit, at, hits, parts, earlier?.results))),
    hits.length === count && count < MOST && el("p", {},
      el("button", { id: "more", class: "wide", onclick: () => { remember({ k: count + 2 * PAGE }); dispatchEvent(new Event("hashchange")); } }, "More results")),
    hits.length > 0 && exits(pages.at(-1), "/search", { ...search, rates, k: Math.max(count, 100) }),
    markSettings(storedRates, first.settings.rates),
  ];
}

const shown = ([name, value]) => [`${name}: `, el("strong", {}, [value ?? "none"].flat().join(", "))];
const withMarks = (pieces) => pieces.map((piece, at) => (at % 2 ? el("mark", {}, piece) : piece));

// A term that the node has, or has a kind of, gets the longer half of the scale, and any other the shorter.
function partBar(hit, amount, part, term) {
  const [share, said] = [amount / (part.most || 1), [term?.words, percent(amount / hit.score)].filter(Boolean).join(", ")];
  const length = term ? 0.45 * share + (["it", "kind"].includes(term.has) ? 0.55 : 0) : share;
  return el("li", { class: term && `has-${term.has}`, title: `${part.text}: ${said} of its score`, "--share": length },
    term && el("span", { "aria-hidden": "true" }, `${SIGNS[term.has]} `),
    el("span", {}, shortened(part.text, 24)), el("span", { class: "unseen" }, said));
}

const partBars = (hit, parts) => el("ul", { class: "bars", "aria-label": "Parts of the query" },
  hit.parts.map((amount, at) => partBar(hit, amount, parts[at], hit.terms[at])));

function resultRow(hit, at, hits, parts, earlier) {
  function open(event) {
    if (event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    const counts = localStorage.getItem("openingMarks") && !marks().some((mark) => mark.slice(1) === hit.id);
    go({ node: hit.id, versus: null, ...(counts && { mark: marked(hit.id, "relevant") }) });
  }
  const moved = earlier && movement(hit, at, earlier);
  return el("li", { class: moved ? "result moved" : "result", "data-id": hit.id },
    el("span", { class: "rank" }, at + 1),
    el("div", { class: "body" },
      el("a", { class: "name", href: nodeUrl(hit.id), title: hit.name }, withMarks(hit.marked_name)),
      faint(joined([hit.seed && "Seed", typeAmong(hit, hits), ...hit.facts.filter((fact) => !(fact.label in (hit.properties ?? {}))).map(factOf)].filter(Boolean), " · ")),
      hit.properties && el("div", { class: "shown" }, joined(Object.entries(hit.properties).map(shown), " · ")),
      hit.snippet.length > 0 && el("div", { class: "snippet" }, withMarks(hit.snippet)),
      hit.why && el("div", { class: "reason" }, capitalised(hit.why.replace(/^is (?!an? )/, ""))),
      hit.parts.length > 1 && partBars(hit, parts),
      el("div", { class: "actions" },
        el("a", { id: `why-${hit.id}`, class: "why", onclick: open }, "Why?"),
        el("a", { id: `compare-${hit.id}`, class: "compare" }, "Compare"),
        moved, el("span", { class: "tools" }, el("span", { class: "faint", title: "Score" }, hit.score.toPrecision(3)), markButtons(hit)))));
}

// The rows stay while explanations come and go, so their links are brought up to date.
export function showOpened(list) {
  const node = state().get("node");
  for (const row of list.querySelectorAll(".result")) {
    const { id } = row.dataset;
    row.setAttribute("aria-current", String(id === node));
    row.querySelector(".why").href = urlWith({ node: id, versus: null });
    Object.assign(row.querySelector(".compare"), { href: urlWith({ versus: id }), hidden: !node || id === node });
  }
}
