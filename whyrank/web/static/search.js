// The search view. Its parts stay in place, and each is renewed only when its question changes.

import { state, urlWith } from "./api.js";
import { el, failure, faint, panel } from "./dom.js";
import { home } from "./home.js";
import { marks, taught } from "./marks.js";
import { asked, queryForm, withCorrections } from "./query.js";
import { results, showOpened, wanted } from "./results.js";
import { why } from "./why.js";

const HINT = "Press “Why?” to see where a score comes from, or a name to look around that node. Mark results with + and − to teach the ranking.";

export function searchView(facts, overview) {
  const form = queryForm(overview.types);
  const first = home(state().get("graph"), overview);
  const [list, side] = [panel({ class: "list" }), panel({ class: "side", "aria-label": "Explanation" })];
  const columns = el("div", { class: "columns" }, list, side);
  const view = el("div", {}, form, first, columns);
  let opened = null;
  list.addEventListener("loaded", () => showOpened(list));

  const searchFailure = (error) => failure(error, (error.notices ?? [error]).map((notice, at) => [at ? "\n" : "", withCorrections(notice)]),
    marks().length > 0 && [" ", el("a", { href: urlWith({ mark: null }) }, "Clear marks")]);

  view.update = async () => {
    const [search, node, versus] = [asked(), state().get("node"), state().get("versus")];
    const key = JSON.stringify([search, marks(), state().get("rates")]);
    const closed = !node && opened;
    form.update();
    columns.hidden = !search.q && !search.seed.length;
    first.hidden = !columns.hidden;
    document.title = [search.q || search.seed.join(", "), "whyrank"].filter(Boolean).join(" · ");
    if (columns.hidden) return;
    columns.classList.toggle("explaining", Boolean(node));
    showOpened(list);
    list.show(key + wanted(), marks().length ? "Learning from your marks…" : "Searching…", () => results(search, facts.rates), searchFailure);
    if (closed) document.getElementById(`why-${closed.node}`)?.focus();
    const isNew = node && (node !== opened?.node || versus !== opened?.versus);
    opened = node && { node, versus };
    const explain = async () => why({ ...search, rates: (await taught(search, marks())).rates, node, versus }, overview.edges);
    const withWayBack = (error) => [el("a", { href: urlWith({ node: null, versus: null }) }, "← Results"), failure(error)];
    await side.show(node ? JSON.stringify([key, node, versus]) : "", node ? "Explaining…" : "", node ? explain : () => faint(HINT), withWayBack);
    if (isNew) document.getElementById("why-heading")?.focus();
  };
  return view;
}
