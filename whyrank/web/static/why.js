// The answer to "Why?": parts and routes in words, the picture, and the sources.

import { exits, ofGraph, picture } from "./api.js";
import { el, faint, later, status } from "./dom.js";

function shares(title, parts, remainder, score) {
  const rows = remainder / score >= 0.0005 ? [...parts, ["all others", remainder]] : parts;
  return [el("h3", {}, title), el("table", {}, rows.map(([text, part]) => el("tr", {},
    el("td", { class: "number" }, `${(100 * part / score).toFixed(1)}%`),
    el("td", { class: "number" }, el("meter", { value: part / score, "aria-hidden": "true" })),
    el("td", {}, text))))];
}

const partLine = ({ text, routes, contribution }) => [routes.length && routes[0].words !== text ? `${text}: ${routes[0].words}` : text, contribution];

export const whyPanel = (search, node) =>
  later("Explaining…", async () => {
    const query = { ...search, node, k: 5 };
    const why = await ofGraph("/explain", query);
    const heading = el("h2", { id: "why-heading", tabindex: -1 }, `Why ${why.node.name}?`);
    if (why.reason) return [heading, status(why.reason)];
    return [
      heading,
      faint(`${why.node.type} ${why.node.id}, rank ${why.rank}, score ${why.score.toPrecision(4)}`),
      why.lowered / why.score >= 0.005 && faint(`It lost ${(100 * why.lowered / (why.score + why.lowered)).toFixed(0)}% for being like a result that you marked irrelevant.`),
      why.parts.length > 1 && shares("Parts", why.parts.map(partLine), 0, why.score),
      shares("Routes", why.routes.map((r) => [r.words, r.contribution]), why.routes_remainder, why.score),
      picture("/explain", query, `How authority flows to ${why.node.name}`),
      shares("Sources", why.sources.map((s) => [s.name, s.contribution]), why.remainder, why.score),
      exits(why, "/explain", query),
    ];
  }, { "aria-label": "Explanation" });
