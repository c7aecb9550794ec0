// The search box with its chips and filters, and what it asks of the service.

import { go, ofGraph, state, urlWith } from "./api.js";
import { counted, el, failure, fill, options } from "./dom.js";
import { chip, coloured, nodeChip } from "./nodes.js";
import { picker } from "./picker.js";

const OPERATORS = ["=", "!=", ">=", "<=", ">", "<", "contains"];
const MOST_TYPES = 12;
// What belongs to one list of results, and what also belongs to its query.
const NEW_LIST = { node: null, versus: null, k: null };
export const NEW_QUERY = { ...NEW_LIST, mark: null, rates: null };
// A reading's number means nothing for other words.
const NEW_WORDS = { ...NEW_QUERY, reading: null };

export function asked() {
  const now = state();
  const [q, seed] = [now.get("q") ?? "", now.getAll("seed")];
  const isList = seed.length + Boolean(q) > 1;
  return {
    q, seed, type: now.getAll("type"), where: now.getAll("where"), profile: now.get("profile"),
    match: now.get("match") ?? (isList ? "all" : null),
    via: now.get("via"), not_through: now.getAll("not_through"), among: now.getAll("among"),
    hide_seeds: now.get("hide_seeds") === "true", specificity: now.get("specificity"),
    reading: now.get("reading") ?? undefined, near: now.get("near") === "true",
  };
}

export function queryForm(types) {
  const words = () => input.value.trim();
  const { input, chips, box } = picker({
    id: "q", label: "Keywords", placeholder: "Words, a name, or a question",
    onpick: (node) => go({ q: words(), seed: [...new Set([...asked().seed, node.id])], ...NEW_WORDS }),
  });
  const without = (name, value) => () => {
    go({ [name]: asked()[name].filter((other) => other !== value), ...(name === "seed" ? NEW_QUERY : NEW_LIST) });
    input.focus();
  };
  input.addEventListener("keydown", ({ key }) => {
    if (key === "Backspace" && !input.value && asked().seed.length) without("seed", asked().seed.at(-1))();
  });
  const onsubmit = (event) => {
    event.preventDefault();
    go({ q: words(), match: null, ...NEW_WORDS });
  };
  const [byType, conditions] = [el("span", { class: "chips", role: "group", "aria-label": "Types" }), el("span", { class: "chips" })];
  const hideSeeds = el("button", { class: "small", onclick: () => go({ hide_seeds: !asked().hide_seeds, ...NEW_LIST }) }, "Hide seeds");
  const form = el("div", {},
    el("form", { class: "row search", role: "search", onsubmit }, box, el("button", { class: "primary" }, "Search")),
    el("div", { class: "row filters" }, byType, conditions, propertyFilter(), pathFilter(), hideSeeds));

  let lastQuery;
  form.update = () => {
    const { q, seed, type, where, via, not_through, among, hide_seeds, specificity, near } = asked();
    if (q !== lastQuery) input.value = lastQuery = q;
    fill(chips, seed.map((id) => nodeChip(id, without("seed", id))));
    const setting = (name, text) => chip(text, text, () => { go({ [name]: null, ...NEW_LIST }); input.focus(); });
    fill(conditions, where.map((condition) => chip(condition, condition, without("where", condition))),
      via && setting("via", `via ${via}`),
      not_through.length > 0 && setting("not_through", `not through ${not_through.join(", ")}`),
      among.length > 0 && setting("among", `among ${counted(among.length)} candidates`),
      near && setting("near", "near words"),
      specificity && setting("specificity", `specificity ${specificity}`));
    hideSeeds.setAttribute("aria-pressed", String(hide_seeds));
    hideSeeds.hidden = !q && !seed.length;
    const focused = document.activeElement.id;
    fill(byType, types.length > 1 && typeFilters(types, type));
    if (focused.startsWith("type-")) document.getElementById(focused)?.focus();
  };
  return form;
}

function typeFilters(types, chosen) {
  const toggle = (type) => go({ type: chosen.includes(type) ? chosen.filter((other) => other !== type) : [...chosen, type], ...NEW_LIST });
  const bySize = types.toSorted((a, b) => b.count - a.count);
  const rare = bySize.filter(({ type }, at) => at >= MOST_TYPES && !chosen.includes(type));
  return [
    bySize.filter((row) => !rare.includes(row)).map(({ type, count }) => el("button", {
      id: `type-${type}`, class: "small type", "aria-pressed": String(chosen.includes(type)), onclick: () => toggle(type), ...coloured(type),
    }, type, " ", el("span", { class: "count" }, counted(count)))),
    rare.length > 0 && el("select", { class: "small", "aria-label": "More types", onchange: ({ target }) => toggle(target.value) },
      el("option", {}, "More types"), rare.map(({ type, count }) => el("option", { value: type }, `${type} ${counted(count)}`))),
  ];
}

function pathFilter() {
  const path = el("input", { class: "small", "aria-label": "Path", placeholder: "ACTED_IN/^DIRECTED", size: 24, required: true });
  const onsubmit = (event) => {
    event.preventDefault();
    go({ via: path.value.trim(), ...NEW_LIST });
    details.open = false;
    details.firstChild.focus();
  };
  const details = el("details", { ontoggle: () => { path.value = asked().via ?? path.value; } }, el("summary", {}, "Follow a path"),
    el("form", { class: "row", onsubmit }, path, el("button", { class: "small" }, "Follow")));
  return details;
}

function propertyFilter() {
  const property = el("select", { class: "small", "aria-label": "Property" });
  const operator = el("select", { class: "small", "aria-label": "Test" }, options(OPERATORS));
  const value = el("input", { class: "small", "aria-label": "Value", size: 10, required: true });
  const problem = el("span", { class: "faint", role: "status" });
  const onsubmit = (event) => {
    event.preventDefault();
    const name = /^[a-z_]\w*$/i.test(property.value) ? property.value : `\`${property.value}\``;
    const text = /^[\w.:-]+$/.test(value.value.trim()) ? value.value.trim() : JSON.stringify(value.value.trim());
    go({ where: [...new Set([...asked().where, `${name} ${operator.value} ${text}`])], ...NEW_LIST });
    [details.open, value.value] = [false, ""];
    details.firstChild.focus();
  };
  async function ontoggle() {
    if (!details.open || property.length) return;
    fill(problem, "Reading the properties…");
    const { properties, error } = await ofGraph("/properties").catch((error) => ({ error }));
    fill(problem, error && failure(error));
    fill(property, options(properties ?? [], "year"));
  }
  const details = el("details", { ontoggle }, el("summary", {}, "Filter by property"),
    el("form", { class: "row", onsubmit }, property, operator, value, el("button", { class: "small" }, "Add filter"), problem));
  return details;
}

// A notice of the service, in which each word that it proposes is a link to the corrected query.
export function withCorrections({ code, message, data }) {
  if (code !== "unknown_word" || !data.near.length) return message;
  const { q } = asked();
  const at = q.toLowerCase().indexOf(data.word);
  const link = (word) => el("a", {
    href: urlWith({ q: at < 0 ? word : q.slice(0, at) + word + q.slice(at + data.word.length), ...NEW_WORDS }),
  }, word);
  return [`No node contains '${data.word}'. Did you mean `, data.near.map((word, place) => [place ? " or " : "", link(word)]), "?"];
}
