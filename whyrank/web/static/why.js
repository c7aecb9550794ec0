// The answer to "Why?": sentences first, the picture next, and the arithmetic on request.

import { exits, ofGraph, urlWith } from "./api.js";
import { el, faint, joined, percent, shortened, status } from "./dom.js";
import { nodeLink, pathOf, step, typeTag } from "./nodes.js";
import { picture } from "./picture.js";

export const WORTH_A_SENTENCE = 0.02;

export async function why(query, schemaEdges) {
  const asked = { ...query, k: 5 };
  const found = await ofGraph("/explain", { ...asked, brief: true, picture: !query.versus });
  const symmetric = new Set(schemaEdges.filter((edge) => edge.symmetric).map((edge) => edge.type));
  const title = found.versus ? "Two results compared" : `Why ${shortened(found.node.name.replace(/\.$/, ""), 110)}?`;
  return [
    el("a", { class: "back", href: urlWith({ node: null, versus: null }) }, "← Results"),
    el("h2", { id: "why-heading", tabindex: -1 }, title),
    found.versus ? comparison(found) : found.reason ? status(found.reason) : account(found, symmetric),
    exits(found, "/explain", asked),
  ];
}

function account(found, symmetric) {
  const { node, score, routes, parts, sources } = found;
  for (const box of found.picture.boxes) box.isTarget = box.node?.id === node.id;
  const figure = picture(found.picture);
  const share = (row) => percent(row.contribution / score);
  const lighting = (steps) => ({
    tabindex: 0, onmouseenter: () => figure.light(steps), onfocus: () => figure.light(steps),
    onmouseleave: () => figure.light(null), onblur: () => figure.light(null),
  });
  const sentence = (row, attributes, lead) => el("li", attributes, el("strong", {}, share(row)), el("span", {}, lead, `It ${row.clause}.`));
  const termOf = (part) => found.terms.find((term) => term.part === part.text);
  const others = sources.filter((source) => source.id !== node.id && source.contribution >= WORTH_A_SENTENCE * score).slice(0, 3);
  return [
    el("p", {}, nodeLink(node, 60), " (", typeTag(node.type), `) is result ${found.rank}. This is where its score comes from:`),
    parts.length === 1 && found.terms.map((term) => el("p", {}, `It ${term.words}.`)),
    parts.length > 1 && [
      el("ul", { class: "sentences", "aria-label": "By part of the query" }, parts.map((part) =>
        sentence({ ...part, clause: termOf(part)?.words ?? part.clause ?? "is reached only from afar" }, {}, el("em", {}, `${shortened(part.text, 60)}: `)))),
      el("h3", {}, "Over all parts")],
    el("ul", { class: "sentences routes", "aria-label": "Routes" },
      routes.filter((route, at) => !at || route.contribution >= WORTH_A_SENTENCE * score).map((route) => sentence(route, lighting(route.steps)))),
    found.routes_remainder >= 0.1 * score && faint(`${percent(found.routes_remainder / score)} comes by weaker and longer routes.`),
    others.length > 0 && el("p", {}, "Much of it starts at ", joined(others.map((source) => [nodeLink(source, 60), ` (${share(source)})`]), ", "), "."),
    found.relationships.map(({ source, target, type, text }) =>
      faint("The words of ", nodeLink(source), step(type, symmetric.has(type) ? "both" : "out"), nodeLink(target), ` match: ${shortened(text, 160)}`)),
    found.lowered >= 0.005 * score && el("p", {}, `It lost ${percent(found.lowered / (score + found.lowered))} for being like a result that you marked irrelevant.`),
    figure,
    faint("Authority flows from left to right, and starts at the heavy borders. Point at a route above to light it."),
    found.paths.some((path) => path.steps.length) && [el("h3", {}, "The strongest paths"),
      el("ul", { class: "sentences", "aria-label": "Paths" }, found.paths.filter((path) => path.steps.length).map((path) =>
        el("li", {}, el("strong", {}, share(path)), el("span", {}, pathOf(path, symmetric)))))],
    el("details", {}, el("summary", {}, "The arithmetic"),
      faint("Authority starts at what matches the query, and each node passes a fixed part of it along its edges. Each table adds up to the score."),
      parts.length > 1 && sums("Part", parts.map((part) => [part.text, part.contribution]), score),
      sums("Route", routes.map((route) => [route.words, route.contribution]), score),
      sums("Source", sources.map((source) => [nodeLink(source), source.contribution]), score)),
  ];
}

export function sums(title, rows, score) {
  const rest = score - rows.reduce((sum, [, amount]) => sum + amount, 0);
  const row = ([what, amount]) => el("tr", {}, el("td", {}, what),
    el("td", { class: "number" }, amount.toPrecision(4)), el("td", { class: "number" }, `${(100 * amount / score).toFixed(1)}%`));
  return el("table", { class: "sums" },
    el("tr", {}, el("th", {}, title), el("th", { class: "number" }, "Adds"), el("th", { class: "number" }, "Share")),
    rows.map(row), rest > 1e-9 * score && row(["All others", rest]), row(["Score", score]));
}

function comparison({ node, score, rank, reason, versus }) {
  const sides = [{ node, score, rank, reason }, versus];
  const most = Math.max(score, versus.score) || 1;
  const bar = (amount, side) => el("div", { class: `pair side-${side}`, "--share": amount / most }, amount.toPrecision(3));
  const table = (title, rows) => el("table", { class: "compared", "aria-label": `By ${title}` },
    el("tr", {}, el("th", {}, `By ${title}`), el("th", {}, "What it adds to each score")),
    rows.map((row) => el("tr", {}, el("td", {}, row.words ?? row.text), el("td", {}, bar(row.contribution, 0), bar(row.other_contribution, 1)))));
  const ahead = score >= versus.score ? 0 : 1;
  const lead = versus.routes.find((row) => (ahead ? -1 : 1) * (row.contribution - row.other_contribution) > 0);
  return [
    sides.map((side, at) => el("p", { class: `legend side-${at}` }, nodeLink(side.node, 120),
      faint(side.reason ?? `Result ${side.rank}, score ${side.score.toPrecision(3)}`))),
    lead && el("p", {}, nodeLink(sides[ahead].node, 60), ` is ahead. It gains most over the other on this route: ${lead.words}.`),
    versus.parts.length > 1 && table("part", versus.parts.slice(0, 30)),
    table("route", versus.routes),
    el("p", {}, el("a", { href: urlWith({ versus: null }) }, "Stop comparing")),
  ];
}
