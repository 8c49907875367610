/* Starts the page, and keeps its panels in step with the state. */
"use strict";

(() => {
  const { actions } = eld;
  const root = document.documentElement;
  const remembered = () => {
    try {
      return localStorage.getItem("eld-theme");
    } catch {
      return null;
    }
  };
  root.dataset.theme = remembered() ?? (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light");

  actions.toggleTheme = () => {
    root.dataset.theme = root.dataset.theme === "dark" ? "light" : "dark";
    eld.notify("view");
    localStorage.setItem("eld-theme", root.dataset.theme);
  };

  eld.listeners.push(() => {
    document.getElementById("about").textContent = eld.draft.about;
    document.title = `${eld.draft.case.settings.name || "Untitled case"} · eld`;
  });

  let drawn;
  eld.listeners.push((source) => {
    if (source !== "result" && source !== "view") return;
    const { method, pins = [] } = eld.view.tab === "scenarios" ? eld.draft : {};
    const data = { shown: eld.shown, method, pins, findings: eld.findings, view: { ...eld.view, dark: root.dataset.theme === "dark" } };
    const key = JSON.stringify([data.view, data.findings, method, pins]);
    if (drawn?.shown !== data.shown || drawn.key !== key) dash_clientside.set_props("result-view", { data });
    drawn = { shown: data.shown, key };
  });

  eld.feed("form-view", () => {
    const { method, case: { settings, units, ...others } } = eld.draft;
    const tables = Object.keys(others).filter((name) => Object.keys(others[name] ?? {}).length);
    return { method, settings, units, tables };
  });

  /* The form is replaced when it is redrawn; its fold and its focus carry over. */
  const keepPlace = (form) => {
    let place = {};
    const note = () => {
      const control = document.activeElement.closest("#parameters [data-action]");
      place = { open: document.getElementById("more-parameters")?.open, id: control?.id };
    };
    eld.listeners.push(note);
    form.addEventListener("toggle", note, true);
    new MutationObserver(() => {
      const more = document.getElementById("more-parameters");
      if (more && place.open) more.open = true;
      if (place.id && document.activeElement === document.body) document.getElementById(place.id)?.focus();
      eld.markFields();
    }).observe(form, { childList: true });
  };

  /* Clicking a chart chooses what its point stands for, such as an hour. */
  document.addEventListener(
    "pointerdown",
    (event) => {
      const plot = event.target.closest?.(".js-plotly-plot");
      if (!plot || plot.listeners?.("plotly_click").includes(choose)) return;
      plot.on?.("plotly_click", choose);
    },
    true,
  );
  function choose({ points }) {
    const chosen = points.find((point) => point.customdata)?.customdata;
    if (chosen) chosen.action ? actions[chosen.action](...chosen.arguments) : actions.look(chosen);
  }

  window.dash_clientside = window.dash_clientside ?? {};
  window.dash_clientside.eld = {
    start: () => {
      const content = document.getElementById("tab-content");
      new MutationObserver(eld.startUnasked).observe(content, { childList: true, subtree: true, attributeFilter: ["data-unasked"] });
      keepPlace(document.getElementById("parameters"));
      eld.resume(location.pathname.match(/\/s\/([\w-]{22})\/?$/)?.[1]);
    },
    cellsChanged: (changes) => void eld.cellsChanged(changes),
  };
})();
