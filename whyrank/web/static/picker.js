// A text box that suggests nodes for what stands after its last comma.

import { ofGraph } from "./api.js";
import { el, fill, shortened } from "./dom.js";
import { learn, typeAmong } from "./nodes.js";

const PAUSE = 120;

// With `mustPick`, Enter takes the first suggestion. Otherwise it leaves the words to the form.
export function picker({ id, label, placeholder, mustPick, onpick }) {
  let found = [], active = -1, timer;
  const list = el("div", { id: `${id}-list`, role: "listbox", "aria-label": "Suggestions", hidden: true });
  const typed = () => input.value.split(",").at(-1).trim();

  function show(nodes, message) {
    found = nodes;
    fill(list, nodes.map((node, at) => el("div", {
      id: `${id}-${at}`, role: "option", "aria-selected": String(at === active),
      onmousedown: (event) => { event.preventDefault(); choose(node); },
    }, el("span", {}, shortened(node.name, 120)), typeAmong(node, nodes))), message && el("div", { class: "faint" }, message));
    list.hidden = !nodes.length && !message;
    input.setAttribute("aria-expanded", String(!list.hidden));
    input.setAttribute("aria-activedescendant", nodes[active] ? `${id}-${active}` : "");
  }

  function close() {
    clearTimeout(timer);
    timer = null;
    show([]);
  }

  function choose(node) {
    input.value = input.value.split(",").slice(0, -1).join(",");
    close();
    learn(node);
    onpick(node);
  }

  async function suggest() {
    const [q, asked] = [typed(), timer];
    const answer = q ? await ofGraph("/nodes", { q, k: 8 }).catch((error) => ({ error })) : {};
    if (asked !== timer) return;
    active = mustPick ? 0 : -1;
    const nodes = answer.results ?? [];
    show(nodes, mustPick && (answer.error?.message ?? (q && !nodes.length && "No node has that name.")));
  }

  function steer(event) {
    const move = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.key === "Enter" && !found[active]) return close();
    if (event.key === "Enter") choose(found[active]);
    else if (event.key === "Escape" && !list.hidden) close();
    else if (move && found.length) {
      active = active < 0 && move < 0 ? found.length - 1 : (active + move + found.length) % found.length;
      show(found);
    } else return;
    event.preventDefault();
  }

  const input = el("input", {
    id, role: "combobox", "aria-label": label, placeholder, autocomplete: "off", spellcheck: "false",
    "aria-controls": list.id, "aria-expanded": "false", "aria-autocomplete": "list",
    oninput: () => { clearTimeout(timer); timer = setTimeout(suggest, PAUSE); }, onkeydown: steer, onblur: close,
  });
  const chips = el("span", { class: "chips" });
  return { input, chips, box: el("div", { class: "picker" }, chips, input, list) };
}
