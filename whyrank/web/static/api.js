// Talks to the service, and keeps the view's state in the URL.

import { el, failure, fill } from "./dom.js";

export const state = () => new URLSearchParams(location.hash.slice(1));

function changed(parameters, changes) {
  for (const [name, value] of Object.entries(changes)) {
    parameters.delete(name);
    for (const item of [value].flat()) if (item) parameters.append(name, item);
  }
  return parameters;
}

export const urlWith = (changes) => `#${changed(state(), changes)}`;
// A view of the same graph that keeps nothing else of this one.
export const urlOf = (parameters) =>
  `#${changed(new URLSearchParams(), { graph: state().get("graph"), profile: state().get("profile"), ...parameters })}`;
export const go = (changes) => { location.hash = urlWith(changes); };
// For a change that is no step to go back to.
export const remember = (changes) => history.replaceState(null, "", urlWith(changes));

// The link that `whyrank serve` prints signs in every tab. Its token ends with that run.
const opened = new URL(location);
if (opened.searchParams.has("token")) {
  localStorage.setItem("token", opened.searchParams.get("token"));
  sessionStorage.removeItem("token");
  opened.searchParams.delete("token");
  history.replaceState(null, "", opened);
}

export async function request(path, query = {}, body = undefined) {
  const token = sessionStorage.getItem("token") ?? localStorage.getItem("token");
  const headers = { "Content-Type": "application/json", ...(token && { Authorization: `Bearer ${token}` }) };
  const init = body ? { method: "POST", headers, body: JSON.stringify(body) } : { headers };
  const response = await fetch(`api/${path}?${changed(new URLSearchParams(), query)}`, init).catch(() => {
    throw new Error("The service does not answer. Is `whyrank serve` still running?");
  });
  if (response.ok) return query.format ? response.blob() : response.json();
  const { detail, notices } = await response.json().catch(() =>
    ({ detail: `The service failed (${response.status}). The terminal that runs \`whyrank serve\` has the cause.` }));
  const message = Array.isArray(detail) ? detail.map((p) => `${p.loc.at(-1)}: ${p.msg}`).join("\n") : detail;
  throw Object.assign(new Error(message), { status: response.status, notices });
}

export const ofGraph = (route, query, body) =>
  request(`graphs/${encodeURIComponent(state().get("graph"))}${route}`, query, body);

export function exits(result, route, query) {
  const problem = el("div");
  async function download() {
    const href = URL.createObjectURL(await ofGraph(route, { ...query, format: "csv" }));
    el("a", { href, download: `${route.slice(1)}.csv` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 10_000);
  }
  const onclick = () => download().then(() => fill(problem), (error) => fill(problem, failure(error)));
  return el("div", { class: "row exits" },
    route && el("button", { class: "small", onclick }, "Download CSV"),
    el("a", { href: result.browser_url, target: "_blank", rel: "noreferrer" }, "Open in Neo4j Browser"),
    el("span", { class: "faint login" }, result.browser_login),
    problem);
}
