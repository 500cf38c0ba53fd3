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
  return String(number).length <= power.length ? String(number) : power;
}

/** The first and last of each run of items that pass a test, and the item after it. */
function runs(items, test) {
  const found = [];
  items.forEach((item, at) => {
    if (!test(item)) return;
    if (!at || !test(items[at - 1])) found.push({first: item});
    Object.assign(found.at(-1), {last: item, next: items[at + 1]});
  });
  return found;
}

function memorySpans(found, shades) {
  const words = change => rounded(change.logWords);
  return runs(found, change => shades.includes(change.shade))
    .map(({first, next}) => `${words(first)} ${next ? `to ${words(next)}` : "or more"}`)
    .join(", ") || "none";
}

const sizeSpans = (points, test) => runs(points, test)
  .map(({first, last}) => (first === last ? first.n : `${first.n} to ${last.n}`)).join(", ");

/** Near a tie, with enough figures to tell it from 1. */
function speedUp({lead, atLeast}) {
  const figures = Math.abs(lead) < 0.005 ? 5 : 3;
  return (atLeast ? "at least " : "") +
    (Math.abs(lead) < 1.99 ? (10 ** lead).toPrecision(figures) : rounded(lead));
}

/** What stands before the crossover, the crossover, and what follows it. */
function headline({n, searched, unsure, points, subject}) {
  const about = searched ? "" : unsure ? "by about " : "about ";
  if (n !== null) return [`${about}n = `, String(n), subject.mark];
  if (searched?.never) return ["", "never", ""];
  if (!points.length) return ["", "not counted", " in this memory"];
  return ["", "none", `${unsure ? " shown" : ""} up to n = ${points.at(-1).n}`];
}

function explanation({n, searched, points, sizes, races, subject}, limited) {
  const said = [subject.terms], top = points.at(-1)?.n, open = sizeSpans(points, unsettled);
  const before = points.filter(point => n === null || point.n < n);
  const early = sizeSpans(before, ahead), each = `at each size ${open ? "settled" : "counted"}`;
  if (n !== null) {
    const start = before.length ? "the crossover" : "the smallest";
    said.push(`The quantum run is ahead ${each}, from ${start} to n = ${top}.`);
    if (limited) said.push("In a limited memory it may fall behind later.");
  } else if (points.some(behind) && !early) {
    said.push(`The quantum run is behind ${each}, up to n = ${top}.`);
  }
  if (early) {
    const lost = before.slice(before.findLastIndex(ahead)).find(point => !ahead(point));
    said.push(`A lead comes and goes: there is one at n = ${early}, ` +
      (lost ? `and none at n = ${lost.n}.` : "which may not last."));
  }
  if (open) said.push(`Not settled at n = ${open}: a plan that was not counted might win.`);
  const missing = sizeSpans(sizes, size => !races.some(race => race.n === size.n));
  if (missing) said.push(`At n = ${missing} no counted race fits this memory.`);
  if (searched) said.push("The report searched these very settings.");
  else if (n !== null && before.length) said.push("The crossover is interpolated.");
  return said.join(" ");
}

function planFacts(race) {
  const {plan, rival} = race, {row} = plan;
  const levels = `${row.levels} level${row.levels === 1 ? "" : "s"} of search`;
  return {
    "Speed-up": speedUp(race),
    "Quantum run": duration(plan.seconds),
    "Precomputation": `${percent(plan.precomputing - plan.seconds)} of it`,
    "Table depth": `${row.depth}, under ${levels}`,
    "Largest table": `${rounded(row.logWords)} words`,
    "Toffolis": rounded(row.toffolis),
    "QRAM reads": rounded(row.reads),
    "Logical qubits": row.qubits,
    "Classical run": duration(rival.seconds),
    "Classical program": `${rival.row.name}, in ${rounded(rival.row.logWords)} words`,
  };
}
