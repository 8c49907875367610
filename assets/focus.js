/* The keyboard: tabs, charts, and a focus that outlives redraws. */
"use strict";

(() => {
  const CONTROLS = "button:enabled, select, input, summary, [tabindex='0']";
  const byId = (id) => document.getElementById(id);
  const isUsable = (element) => element?.isConnected && !element.disabled && element.checkVisibility();
  const openTab = () => document.querySelector("[role=tab][aria-selected=true]");
  let held; // the focused control, and what is needed to find its successor

  document.addEventListener("focusin", ({ target }) => {
    const around = [];
    for (let parent = target.parentElement; parent && parent.id !== "page"; parent = parent.parentElement) around.push(parent);
    held = { control: target, id: target.id, then: target.dataset.then, field: target.closest(".field[id]")?.id, around };
  });
  document.addEventListener("pointerdown", () => (held = null), true);

  /* The same control drawn anew, the one that it names, or else the nearest that is left. */
  const successor = ({ id, then, field, around }) => {
    const named = [byId(id), byId(field)?.querySelector(CONTROLS), byId(then)].find(isUsable);
    const parents = around.filter((parent) => parent.isConnected && !parent.matches("main, #tab-content, .columns"));
    return named ?? parents.flatMap((parent) => [...parent.querySelectorAll(CONTROLS)]).find(isUsable) ?? openTab();
  };

  const restore = () => {
    // React may keep an element and give it another's job; the changed id shows that.
    if (!held || (isUsable(held.control) && held.control.id === held.id)) return;
    if (document.activeElement !== document.body && document.activeElement !== held.control) return;
    if (held.control.closest(".ag-root-wrapper") && byId("data-grid")) return; // the grid keeps its own focus
    const next = successor(held);
    next?.focus({ preventScroll: !eld.usesKeyboard });
    if (next === held.control) Object.assign(held, { id: next.id, then: next.dataset.then });
  };
  // It waits for the other observers, one of which reopens the fold that may hold the control.
  const watched = { childList: true, subtree: true, attributeFilter: ["disabled", "hidden", "open", "id"] };
  new MutationObserver(() => queueMicrotask(restore)).observe(document.body, watched);
  for (const type of ["keydown", "pointerdown"]) {
    document.addEventListener(type, () => (eld.usesKeyboard = type === "keydown"), true);
  }

  /* Where a key leads from place `at` of `count`, or undefined. */
  const moved = (key, at, count) => ({ ArrowLeft: (at || count) - 1, ArrowRight: (at + 1) % count, Home: 0, End: count - 1 })[key];

  const KEYS = {
    "[role=tab]": (tab, key) => {
      const tabs = [...tab.parentElement.children];
      const next = tabs[moved(key, tabs.indexOf(tab), tabs.length)];
      next?.focus();
      next?.click();
      return next;
    },
    ".plot[role=slider]": (plot, key) => {
      const count = Number(plot.ariaValueMax), at = Math.min(eld.view.hour ?? plot.ariaValueNow - 1, count - 1);
      const hour = key === "Enter" ? at : moved(key, at, count);
      if (hour !== undefined) eld.actions.look({ hour });
      return hour !== undefined;
    },
    // Such a list acts on the first change, so an arrow must open it and not step through it.
    ".acts-at-once select": (list, key) => key.startsWith("Arrow") && list.showPicker && (list.showPicker(), true),
    ".ag-cell:not(.ag-cell-inline-editing), .ag-header-cell": (_, key) => key === "Escape" && (openTab().focus(), true),
  };

  document.addEventListener("keydown", (event) => {
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.key === "Escape") document.querySelector(".menu[open]")?.removeAttribute("open");
    const handle = Object.entries(KEYS).find(([selector]) => event.target.matches?.(selector))?.[1];
    if (handle?.(event.target, event.key)) event.preventDefault();
  }, true);

  document.addEventListener("focusin", ({ target }) => {
    for (const menu of document.querySelectorAll(".menu[open]")) menu.open = menu.contains(target);
  });

  eld.actions.skipToResults = () => openTab()?.focus();
  eld.actions.toggleInputs = () => (eld.pressed.ariaExpanded = eld.pressed.ariaExpanded !== "true");
})();
