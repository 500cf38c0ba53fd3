// Numbers as the rest of a report writes them, from their logarithms.

const UNITS = [["years", 31557600], ["days", 86400], ["hours", 3600], ["minutes", 60]];
const SHORT_UNITS = [["s", 0], ["ms", -3], ["µs", -6], ["ns", -9], ["ps", -12]];

/** To three figures. */
function rounded(log) {
  if (log === ZERO) return "0";
  const [digits, carry] = (10 ** (log - Math.floor(log))).toExponential(2).split("e");
  const power = Math.floor(log) + Number(carry), text = `${digits}e${power}`;
  if (power >= 6 || power < -3) return text;
  return Number(text).toLocaleString("en", {maximumSignificantDigits: 3});
}

function duration(log) {
  const [name, length] = UNITS.find(([, seconds]) => log >= Math.log10(2 * seconds)) ?? [];
  if (name) return `${rounded(log - Math.log10(length))} ${name}`;
  const [unit, power] = SHORT_UNITS.find(([, least]) => log >= least - 1e-9) ?? SHORT_UNITS[0];
  return `${rounded(log - power)} ${unit}`;
}

const percent = log => (log > ZERO && log < -3 ? "<0.1%" : `${(100 * 10 ** log).toFixed(1)}%`);

/** A number as a person would type it. */
function typed(number) {
  const power = number.toExponential().replace("e+", "e");
  return String(number).length < power.length ? String(number) : power;
}

/** The first and last of each run of items that pass a test, and the item after that run. */
function runs(items, test) {
  const found = [];
  items.forEach((item, at) => {
    if (!test(item)) return;
    if (!at || !test(items[at - 1])) found.push({first: item});
    Object.assign(found.at(-1), {last: item, next: items[at + 1]});
  });
  return found;
}

function memorySpans(found, shade) {
  const words = change => rounded(change.logWords);
  return runs(found, change => change.shade >= shade)
    .map(({first, next}) => `${words(first)} ${next ? `to ${words(next)}` : "or more"}`)
    .join(", ") || "none";
}

/** What stands before the crossover, the crossover, and what follows it. */
function headline({n, exact, never, leads, subject}) {
  if (n !== null) return [exact ? "n = " : "about n = ", String(n), subject.mark];
  if (never) return ["", "never", ""];
  return ["", "none", leads.length ? ` up to n = ${leads.at(-1)[0]}` : " fits this memory"];
}

function explanation({n, exact, leads, sizes, races, subject}, limited) {
  const said = [subject.terms], top = leads.at(-1)?.[0];
  const passing = runs(leads.filter(([size]) => n === null || size < n), ([, lead]) => lead > 0)
    .map(({first, last}) => (first === last ? first[0] : `${first[0]} to ${last[0]}`));
  if (n !== null) {
    const start = n === leads[0][0] ? "from the smallest size counted" : "from there";
    said.push(`The quantum run is ahead ${start} to n = ${top}, at each size counted.`);
    if (limited) said.push("In a limited memory it may fall behind later.");
  } else if (leads.length && !passing.length) {
    said.push(`The quantum run is behind at each size counted, up to n = ${top}.`);
  }
  if (passing.length) {
    said.push(`A lead comes and goes: it is ahead at n = ${passing.join(", ")}, and then behind.`);
  }
  if (races.length < sizes.length) {
    said.push(`At ${sizes.length - races.length} of the ${sizes.length} sizes, one side has no ` +
      "counted program that fits.");
  }
  if (exact) said.push("The report searched these very settings.");
  else if (n !== null) said.push("The crossover is interpolated between counted sizes.");
  return said.join(" ");
}

function planFacts({plan, rival, lead}) {
  const {row} = plan, levels = `${row.levels} level${row.levels === 1 ? "" : "s"} of search`;
  return {
    "Speed-up": rounded(lead),
    "Quantum run": duration(plan.seconds),
    "Precomputation": `${percent(plan.precomputing - plan.seconds)} of it`,
    "Table depth": `${row.depth}, under ${levels}`,
    "Largest table": `${rounded(row.logWords)} words`,
    "Toffolis": rounded(row.toffolis),
    "Timed reads": rounded(row.reads),
    "Logical qubits": row.qubits.toLocaleString("en"),
    "Classical run": duration(rival.seconds),
    "Classical program": `${rival.row.name}, in ${rounded(rival.row.logWords)} words`,
  };
}
