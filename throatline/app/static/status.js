// The one line that says how far the design in view can be trusted. Only CFD makes it green.

import { byId } from "./dom.js";
import { live } from "./live.js";

let compiling = false;
export const expectCompiling = () => (compiling = true);

// `run` is this very case's verification, if it has one.
export function showStatus(run) {
  if (live.view) compiling = false;
  const [kind, words] = status(live, run);
  byId("status").className = kind;
  if (byId("status").textContent !== words) byId("status").textContent = words;
}

function status({ state, view }, { state: verified, lines = [] }) {
  if (state === "empty") return ["", "No case yet"];
  if (state === "working") return ["", compiling ? "First use: compiling takes about half a minute, once" : "Designing…"];
  if (state === "stale") return view ? ["old", "Out of date: this is the last good design"] : ["", "No design yet"];
  if (state === "partial") return ["", "Before losses. They are on the way, and may change the size"];
  if (verified === "failed") return ["bad", "Verification failed: see the report"];
  if (verified === "unfinished") return ["bad", "Verification did not finish: see Report"];
  if (view && !view.passed) return ["bad", `The design failed ${view.failures.length} of its ${view.checks} checks`];
  const warned = view?.warnings.length || lines.some((line) => line.includes("WARNING")) ? ", with a warning" : "";
  if (verified === "passed") return [warned ? "old" : "good", `Verified: every check passed${warned}`];
  const cfd = verified === "running" ? "Verifying…" : "Not yet verified";
  return ["", view ? `The design passed its ${view.checks} checks${warned}. ${cfd}` : cfd];
}
