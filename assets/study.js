/* Every day of a long demand file. Its findings outlast the opening of one of its days. */
"use strict";

(() => {
  const { actions } = eld;
  const DAILY = ["demand", "hours", "starts", "availability", "inflows"];
  const fleet = () => JSON.stringify(eld.draft.case, (key, value) => (DAILY.includes(key) || key === "notes" ? undefined : value));
  let studied = { days: [] };
  eld.lasting.study = () => studied.fleet === fleet();

  const run = async (files, settings = {}) => {
    const answer = await eld.sendFiles("read_days", files, settings);
    if (answer.faults) return eld.say("The days were not read", answer.faults, (key, value) => run(files, { ...settings, [key]: value }));
    eld.say(null);
    delete eld.findings.study;
    studied = { days: answer.days, fleet: fleet() };
    actions.inquire("study", answer.days, answer.notes);
  };

  const input = eld.element("input", { type: "file", multiple: true, hidden: true, id: "days-input" });
  document.body.append(input);
  input.addEventListener("change", async () => {
    await run(await eld.copiesOf([...input.files]));
    input.value = "";
  });
  actions.chooseDays = () => input.click();

  actions.studyUpload = () => {
    const upload = eld.lastUpload();
    actions.look({ tab: "days" });
    upload ? run(upload.files, upload.settings) : actions.chooseDays();
  };

  actions.openDay = (index) => {
    const { label, ...parts } = studied.days[index] ?? {};
    if (!label) return;
    eld.change(({ notes }) => ({ ...parts, notes: notes.filter((note) => !note.startsWith("Demand: ")) }));
    actions.look({ tab: "schedule", hour: null });
  };
})();
