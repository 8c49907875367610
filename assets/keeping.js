/* The planner's own cases, kept in this browser so that a reload or a closed tab loses no edits. */
"use strict";

(() => {
  const { actions } = eld;
  const stamps = new Map(); // case → the stamp of the copy that this tab last read or wrote
  const forks = new Map(); // case → where this tab keeps it, since another tab changed it too
  let kept = [], last, warned = false;

  const settled = (request) =>
    new Promise((resolve, reject) => {
      request.onsuccess = request.oncomplete = () => resolve(request.result);
      request.onerror = request.onabort = () => reject(request.error);
    });

  let database;
  const transaction = async (task) => {
    database ??= settled(
      Object.assign(indexedDB.open(`eld${eld.prefix()}`, 1), {
        onupgradeneeded: ({ target }) => ["titles", "cases"].forEach((name) => target.result.createObjectStore(name)),
      }),
    );
    const open = (await database).transaction(["titles", "cases"], "readwrite");
    const [result] = await Promise.all([task(open.objectStore("titles"), open.objectStore("cases")), settled(open)]);
    return result;
  };

  const list = async () => {
    kept = (await transaction((titles) => settled(titles.getAll()))).sort((a, b) => b.saved - a.saved);
    if (eld.draft) drawPicker();
  };

  /* Where this tab is, and where a new tab starts. */
  const remember = (place) => [sessionStorage, localStorage].forEach((s) => s.setItem(`eld${eld.prefix()}`, JSON.stringify(place)));
  const keyOf = ({ id }) => forks.get(id) ?? id;
  const isOwn = ({ sample, link }) => !sample && !link;
  const nameOf = (draft) => {
    const name = draft.case.settings.name || "Untitled case";
    return draft.link ? `${name} (shared)` : draft.opened.sample || draft.opened.link ? `${name} (edited)` : name;
  };

  const keep = (draft) =>
    transaction(async (titles, cases) => {
      const stored = await settled(titles.get(keyOf(draft)));
      if (stored && stored.stamp !== stamps.get(stored.id)) forks.set(draft.id, eld.newId());
      const id = keyOf(draft), stamp = eld.newId();
      stamps.set(id, stamp);
      titles.put({ id, stamp, name: nameOf(draft), saved: Date.now() }, id);
      cases.put({ ...draft, id }, id);
      remember({ id, view: eld.view });
    });

  const drawPicker = () => {
    const { draft } = eld, key = keyOf(draft);
    const when = (saved) => new Date(saved).toLocaleString(undefined, { dateStyle: "short", timeStyle: "short" });
    const others = kept.filter(({ id }) => id !== key || !isOwn(draft));
    const group = document.getElementById("own-cases");
    group.replaceChildren(
      ...(draft.sample ? [] : [eld.element("option", { value: "" }, nameOf(draft))]),
      ...others.map(({ id, name, saved }) => eld.element("option", { value: `own:${id}` }, `${name}, ${when(saved)}`)),
    );
    group.hidden = !group.children.length;
    document.getElementById("case-picker").value = draft.sample;
    document.getElementById("forget").hidden = !isOwn(draft);
  };

  eld.listeners.push(async () => {
    const { draft } = eld, changed = draft !== last;
    last = draft;
    if (changed) drawPicker();
    try {
      if (changed && isOwn(draft)) await keep(draft).then(list);
      else if (!draft.link) remember(draft.sample ? { sample: draft.sample, view: eld.view } : { id: keyOf(draft), view: eld.view });
    } catch {
      const text = "Its storage is full or switched off. Export or share the case before you close this tab.";
      if (!warned && isOwn(draft)) eld.say("This browser cannot keep your edits", [{ text }]), (warned = true);
    }
  });

  const reopen = async (id, view) => {
    const [title, draft] = await transaction((titles, cases) => Promise.all([titles, cases].map((s) => settled(s.get(id)))));
    if (!draft) return false;
    stamps.set(id, title.stamp);
    forks.delete(id);
    last = draft; // opening it is no change, and must not make another tab's copy look out of date
    eld.show(draft, view);
    drawPicker();
    return true;
  };

  actions.pickCase = (key) => {
    if (key.startsWith("own:")) eld.inTurn(async () => (await reopen(key.slice(4))) || list());
    else if (key) eld.openSample(key);
  };

  actions.forget = async () => {
    await transaction((...stores) => stores.forEach((store) => store.delete(keyOf(eld.draft))));
    await eld.openSample();
    list();
  };

  eld.resume = async (link) => {
    let place = {};
    try {
      await list();
      place = JSON.parse(sessionStorage.getItem(`eld${eld.prefix()}`) ?? localStorage.getItem(`eld${eld.prefix()}`)) ?? {};
      if (!link && place.id && (await reopen(place.id, place.view))) return;
    } catch {
      // Without storage the page still works, and says so at the first edit.
    }
    if (link) return eld.openLink(link);
    if (!(await eld.openSample(place.sample, place.view)) && place.sample) eld.openSample();
  };
})();
