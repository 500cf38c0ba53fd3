// Keeps the explorer, its controls and the address in step.

function explore(data) {
  const subjects = data.subjects.map(unpacked), several = subjects.length > 1;
  const own = () => ({settings: {...data.own}, subject: subjects[0], n: null});
  let state = own();
  const say = (id, text) => (byId(id).textContent = text);

  const controls = [...document.querySelectorAll(".control")].map(element =>
    new Control(element, (value, settled) => {
      state.settings[element.dataset.name] = value;
      changed(settled);
    }));

  function parts() {
    const set = controls.filter(({name}) => state.settings[name] !== data.own[name])
      .map(({name, box}) => [name, state.settings[name] ?? box.value]);
    if (state.subject !== subjects[0]) set.push(["problem", state.subject.name]);
    if (state.n !== null) set.push(["n", state.n]);
    return set.map(([name, value]) => `${name}=${encodeURIComponent(value)}`);
  }

  /** Sets one part of the state from the address, or says why not. */
  function refusal(name, text) {
    const control = controls.find(each => each.name === name);
    if (control) {
      const value = control.read(text);
      if (value === undefined) return `give ${control.wanted}`;
      state.settings[name] = value;
    } else if (name === "problem") {
      const subject = subjects.find(each => each.name === text);
      if (!subject) return "this page has no such problem";
      state.subject = subject;
    } else if (name === "n") {
      if (!state.subject.sizes.some(({n}) => String(n) === text)) return "that size is not counted";
      state.n = Number(text);
    } else {
      return `the settings are ${controls.map(each => each.name).join(", ")}`;
    }
    return null;
  }

  function load() {
    state = own();
    // Each problem has its own sizes, so n comes last.
    const pairs = addressed().pairs.sort(([a], [b]) => (a === "n") - (b === "n"));
    const ignored = pairs.flatMap(([name, text], at) => {
      const again = pairs.slice(0, at).some(([other]) => other === name);
      const why = again ? "it is set twice" : refusal(name, text);
      const part = text === undefined ? name : `${name}=${text}`;
      return why ? [`Ignored “${part.slice(0, 60)}” in the address: ${why}.`] : [];
    });
    draw(ignored.join(" "));
  }

  function changed(settled = true) {
    draw("", document.activeElement);
    if (settled) writeAddress(parts());
  }

  function draw(ignored, focus = null) {
    const {settings, subject} = state, all = subjects.map(each => outcome(each, settings));
    const found = all[subjects.indexOf(subject)];
    const race = state.n === null ? found.near : found.races.find(({n}) => n === state.n);
    const [before, crossover, after] = headline(found);
    const moved = !sameSettings(data.own, settings);
    byId("explorer").classList.toggle("moved", moved);
    say("x-ignored", ignored);
    byId("x-ignored").hidden = !ignored;
    say("x-before", `Crossover${several ? ` for ${subject.name}` : ""}: ${before}`);
    say("crossover", crossover);
    say("x-after", after);
    say("x-note", explanation(found, settings.memory !== null).replaceAll("n = ", "n\xa0=\xa0"));
    showControls(race, focus);
    showChart(found, all, race, moved);
    showPlan(found, race);
    showMap(found);
    showCommands(race);
    if (several) showTable(all);
    carryInLinks(parts());
  }

  function showControls(race, focus) {
    const reads = state.subject.sizes.some(size => size.plans.some(row => row.reads > ZERO));
    const unset = {toffoli_seconds: race?.plan.row.toffoli, read_seconds: race?.plan.row.read};
    for (const control of controls) {
      const {name, field} = control, idle = name === "read_seconds" && !reads;
      const remark = idle ? "No effect: no plan waits for a read." : "";
      control.show(state.settings[name], unset[name], remark, field === focus);
    }
  }

  function showChart(found, all, race, moved) {
    const {subject, points, n} = found;
    // Sizes past the rows are drawn only as far as the verdict needs them.
    const lost = n === null && found.races.at(-1)?.lead > 0;
    const needed = lost ? Infinity : 1.25 * (n ?? points.findLast(ahead)?.n ?? 0);
    const last = Math.max(needed, subject.sizes.at(-1)?.n ?? Infinity);
    // Between searched sizes, a bound adds nothing.
    const reach = found.searched?.leads.at(-1)[0] ?? 0;
    const drawn = line => line.filter(each => each.n <= last && !(each.atLeast && each.n < reach));
    const label = several ? subject.name : `${moved ? "your" : "the report’s"} settings`;
    const beside = (moved ? [] : data.beside)
      .map(each => ({...each, points: drawn(pointsOf(each.points))}));
    const others = several ? all : moved ? [outcome(subject, data.own)] : [];
    drawChart(byId("x-chart"), data.titles.chart, {
      series: [{label, colour: BLUE, points: drawn(points)}, ...beside],
      faint: {
        label: several ? "the other problems" : "the report’s settings",
        lines: others.map(each => each.points),
      },
      crossing: n !== null && {n, label: headline(found).join("")},
      picked: race,
      keyRows: 2 + Math.max(1, data.beside.length),
      pick(distance) {
        const sizes = found.races.map(each => each.n);
        state.n = sizes.sort((a, b) => distance(a) - distance(b))[0] ?? null;
        changed();
      },
    });
  }

  function showPlan({sizes, near, n}, race) {
    const beside = near?.n >= n ? "first past the crossover" : "the largest of these";
    const why = n === null ? "the best of these" : beside;
    const automatic = new Option(near ? `n = ${near.n}, ${why}` : "no size", "");
    const counted = sizes.map(size => new Option(`n = ${size.n}`, size.n));
    byId("x-size").replaceChildren(automatic, ...counted);
    byId("x-size").value = state.n ?? "";
    const list = document.querySelector("#x-plan dl");
    list.replaceChildren();
    const facts = race ? planFacts(race) : {"Not counted": "No counted race fits this memory."};
    for (const [name, text] of Object.entries(facts)) {
      add(list, "dt", {}, name);
      add(list, "dd", name === "Speed-up" ? {id: "x-speedup"} : {}, text);
    }
  }

  function showMap({sizes}) {
    const columns = sizes.map(size => ({n: size.n, found: changes(size, data.clearLead)}));
    const limit = numberOf(state.settings.memory), memory = limit && Math.log10(limit);
    drawMap(byId("x-map"), data.titles.map, {columns, shades: data.shades, memory});
    const body = document.querySelector("#x-map-words tbody");
    body.replaceChildren(body.rows[0]);
    for (const {n, found} of columns) {
      const row = add(body, "tr");
      add(row, "td", {}, n);
      for (const shades of [[2, 3], [3], [0]]) {
        add(row, "td", {class: "words"}, memorySpans(found, shades));
      }
    }
  }

  function showCommands(race) {
    const {settings, subject} = state;
    const flags = Object.entries(settings).filter(([, text]) => text !== null).map(([name, text]) =>
      ` --${name.replace("_", "-")} ${POWER.test(text) ? `'${text}'` : text}`).join("");
    say("x-estimate", race ? `${subject.estimate}${flags} -n ${race.n}` : "");
    // No search can hold the paper's plan to a memory.
    const refused = subject.plan === "paper" && settings.memory !== null;
    say("x-search", refused ? "" : subject.crossover + flags);
  }

  function showTable(all) {
    const top = Math.max(...all.map(({n}) => n ?? 0), 200);
    all.forEach((found, at) => {
      const row = problemRows[at], {n, near} = found;
      row.classList.toggle("chosen", found.subject === state.subject);
      row.cells[1].textContent = headline(found).join("");
      row.querySelector("meter").value = n / top;
      row.cells[3].textContent = n !== null && near?.n >= n ? `${speedUp(near)} at ${near.n}` : "";
    });
    byId("x-problem").value = state.subject.name;
  }

  function choose(subject) {
    Object.assign(state, {subject, n: subject.sizes.some(({n}) => n === state.n) ? state.n : null});
    changed();
  }

  const [heading, ...problemRows] = document.querySelectorAll("#x-table tr");
  if (several) {
    add(heading, "td", {class: "bar"});
    add(heading, "th", {}, "Speed-up at n");
    problemRows.forEach((row, at) => {
      add(add(row, "td", {class: "bar"}), "meter", {"aria-hidden": "true"});
      add(row, "td");
      row.addEventListener("click", event => event.target.closest("a") || choose(subjects[at]));
    });
    const menu = byId("x-problem");
    menu.addEventListener("change", () => choose(subjects[menu.selectedIndex]));
  }
  byId("x-size").addEventListener("change", ({target}) => {
    state.n = target.value ? Number(target.value) : null;
    changed();
  });
  byId("x-reset").addEventListener("click", () => {
    state = own();
    draw("");
    writeAddress([]);
  });
  for (const element of document.querySelectorAll(".scripted")) element.hidden = false;
  byId("explorer").classList.add("live");
  addEventListener("hashchange", load);
  let width = innerWidth;
  addEventListener("resize", () => {
    // A phone's keyboard changes only the height.
    if (width !== innerWidth) draw(byId("x-ignored").textContent, document.activeElement);
    width = innerWidth;
  });
  load();
}

if (byId("x-data")) explore(JSON.parse(byId("x-data").textContent));
