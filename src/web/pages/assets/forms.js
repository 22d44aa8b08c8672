// Forms that call the JSON routes. A form says what it does by its attributes:
//
//   data-post     the route             data-confirm  a question to ask first
//   data-id       the field for its id  data-done     what to say afterwards
//   data-then     where to go afterwards

import { Refusal, explain, newId, post } from "./api.js";
import { ask, find, onClick, toast } from "./dom.js";
import { refresh } from "./live.js";

/**
 * Ids of bookings whose fate is unknown. Sending one again under the same id books it once.
 * @type {WeakMap<HTMLFormElement, string>}
 */
const unanswered = new WeakMap();
/** @type {WeakSet<HTMLFormElement>} */
const busy = new WeakSet();

/**
 * The fields that are filled in.
 * @param {HTMLFormElement} form
 * @returns {[string, string][]}
 */
export function filled(form) {
  return [...new FormData(form)].flatMap(([name, value]) => (value === "" ? [] : [[name, String(value)]]));
}

/**
 * Runs `work` unless the form is at work already, and shows in the form why it failed.
 * @param {HTMLFormElement} form
 * @param {() => Promise<void>} work
 */
export async function attempt(form, work) {
  if (busy.has(form)) return;
  const place = form.querySelector(".error");
  place?.replaceChildren();
  busy.add(form);
  form.ariaBusy = "true";
  try {
    await work();
  } catch (error) {
    if (place) place.textContent = explain(error);
    else toast(explain(error), true);
  } finally {
    busy.delete(form);
    form.ariaBusy = null;
  }
}

/**
 * @param {HTMLFormElement} form
 * @param {string} path
 */
async function send(form, path) {
  const { confirm, done, id, then } = form.dataset;
  if (confirm && !(await ask(confirm, find("button", HTMLElement, form).textContent ?? ""))) return;
  const isNumber = (/** @type {string} */ name) => form.querySelector(`[name="${name}"][type=number]`);
  const body = Object.fromEntries(filled(form).map(([name, value]) => [name, isNumber(name) ? Number(value) : value]));
  if (id) unanswered.set(form, (body[id] = unanswered.get(form) ?? newId()).toString());
  await post(path, body).catch((error) => {
    if (error instanceof Refusal && error.status < 500) unanswered.delete(form);
    throw error;
  });
  if (then) return location.assign(then);
  form.closest("dialog")?.close();
  if (done) toast(done);
  void refresh();
}

export function handleForms() {
  document.addEventListener("submit", (event) => {
    const form = event.target;
    if (!(form instanceof HTMLFormElement) || form.method === "dialog" || event.defaultPrevented) return;
    event.preventDefault();
    const path = form.dataset.post;
    if (path) void attempt(form, () => send(form, path));
    else location.assign(`${location.pathname}?${new URLSearchParams(filled(form))}`);
  });
  onClick("[data-open]", ({ dataset }) => {
    const dialog = find(`#${dataset.open}`, HTMLDialogElement);
    const form = find("form", HTMLFormElement, dialog);
    form.reset();
    unanswered.delete(form);
    find(".error", HTMLElement, form).replaceChildren();
    find("select", HTMLSelectElement, form).value = dataset.stock ?? "";
    dialog.showModal();
  });
  onClick("[data-close]", (button) => button.closest("dialog")?.close());
}
