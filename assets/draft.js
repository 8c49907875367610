/* Editing the draft, and solving it after every edit. */
"use strict";

(() => {
  const { actions } = eld;
  const history = { past: [], future: [] };
  const MOST_UNDOS = 100;
  let queue = Promise.resolve();
  let revision = 0;

  /* Edits wait their turn, so that one that needs the server cannot overwrite a later one. */
  eld.inTurn = (task) => (queue = queue.then(task).catch(console.error));

  eld.solve = async () => {
    const mine = ++revision;
    document.body.classList.add("solving");
    const answer = await eld.ask("solve", { case: eld.draft.case, method: eld.draft.method });
    if (mine !== revision) return;
    document.body.classList.remove("solving");
    document.body.classList.toggle("stale", !answer.shown);
    eld.shown = answer.shown ?? eld.shown;
    eld.faults = answer.faults ?? [];
    if (!eld.shown) eld.view.tab = "data";
    eld.notify("result");
  };

  const adopt = (draft, source) => {
    eld.draft = draft;
    eld.say(null);
    eld.solve();
    eld.notify(source);
  };

  eld.replace = (draft, source) => {
    if (eld.draft) history.past = [...history.past, eld.draft].slice(-MOST_UNDOS);
    history.future = [];
    adopt(draft, source);
  };

  /* A new case remembers how it was opened, for Reset. */
  eld.open = (draft) => {
    Object.assign(eld.view, { hour: null, grouped: null });
    eld.replace({ ...draft, opened: draft });
  };

  const changeNow = (parts, source, more) => {
    const next = { ...eld.draft, ...more, case: { ...eld.draft.case, ...parts } };
    if (JSON.stringify([next.case, next.method]) === JSON.stringify([eld.draft.case, eld.draft.method])) {
      eld.say(null);
      return eld.notify("redraw");
    }
    eld.replace({ ...next, sample: "" }, source);
  };
  eld.change = (parts, source) => eld.inTurn(() => changeNow(parts(eld.draft.case), source));

  eld.editOnServer = (name, given, source) =>
    eld.inTurn(async () => {
      const answer = await eld.ask("edit", { case: eld.draft.case, name, arguments: given });
      if (answer.case) return changeNow(answer.case, source);
      eld.say("That change was not made", answer.faults);
      eld.notify("redraw");
    });

  const travel = (from, to) =>
    eld.inTurn(() => {
      if (!history[from].length) return;
      history[to].push(eld.draft);
      adopt(history[from].pop());
    });

  actions.edit = (name, ...given) => eld.editOnServer(name, given);
  actions.undo = () => travel("past", "future");
  actions.redo = () => travel("future", "past");
  actions.reset = () => eld.inTurn(() => eld.open(eld.draft.opened));
  actions.setMethod = (method) => eld.inTurn(() => changeNow({}, undefined, { method }));

  /* Typing must not redraw the form under the cursor; a switch or a list needs it redrawn. */
  const typed = () => (document.activeElement.matches("button[role=switch], select") ? undefined : "form-view");

  actions.setSetting = (name, value) =>
    eld.change(({ settings: { [name]: _, ...others } }) => ({ settings: value ? { ...others, [name]: value } : others }), typed());

  actions.setBudget = (row, value) =>
    eld.change(({ units }) => ({ units: units.with(row, { ...units[row], water_budget: value }) }), "form-view");

  eld.openSample = (key) =>
    eld.inTurn(async () => {
      const answer = await eld.ask("open_sample", { key });
      answer.draft ? eld.open(answer.draft) : eld.say("The sample was not opened", answer.faults);
    });

  eld.listeners.push(() => {
    document.getElementById("undo").disabled = !history.past.length;
    document.getElementById("redo").disabled = !history.future.length;
  });

  document.addEventListener("keydown", (event) => {
    if (!(event.ctrlKey || event.metaKey) || event.target.matches("input[type=text], input:not([type]), textarea")) return;
    const key = event.key.toLowerCase();
    if (key === "z" || key === "y") {
      event.preventDefault();
      key === "y" || event.shiftKey ? actions.redo() : actions.undo();
    }
  });
})();
