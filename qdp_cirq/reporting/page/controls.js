// One setting's field, slider and box. Its value is text, or null where it is left unset.

const NUMBER = /^(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i, POWER = /^\d{1,4}\^\d{1,4}$/;
const MACHINES = {1e9: "one core", 1e13: "one GPU", 1e18: "an exascale machine"};

class Control {
  /** `change(value, settled)` is told of each good value. A drag is not settled until it ends. */
  constructor(element, change) {
    Object.assign(this, element.dataset);
    [this.field, this.slider, this.box] = element.querySelectorAll("input");
    this.hint = element.querySelector(".hint");
    const slid = () => typed(Number((10 ** this.slider.value).toPrecision(2)));
    this.slider.addEventListener("input", () => change(slid(), false));
    this.slider.addEventListener("change", () => change(slid(), true));
    const first = () => this.field.placeholder || (this.name === "memory" ? "1e15" : slid());
    this.box?.addEventListener("change", () => change(this.box.checked ? null : first(), true));
    this.field.addEventListener("input", () => {
      const value = this.read(this.field.value.trim() || this.box?.value);
      if (value !== undefined) return change(value, true);
      this.field.setAttribute("aria-invalid", "true");
      this.hint.textContent = `Not used: give ${this.wanted}.`;
    });
  }

  get wanted() {
    const kind = {memory: "a whole number, ", read_seconds: "0, or "}[this.name] ?? "";
    return `${kind}${this.least} to ${this.most}`;
  }

  /** The value that a text means, or undefined if the command line would refuse it. */
  read(text = "") {
    if (text === this.box?.value) return null;
    const memory = this.name === "memory";
    if (!NUMBER.test(text) && !(memory && POWER.test(text))) return undefined;
    const number = numberOf(text);
    if (number === 0 && this.name === "read_seconds") return "0";
    if (number < this.least || number > this.most || (memory && number % 1)) return undefined;
    // A float would round these.
    return memory && (POWER.test(text) || /^\d{16,}$/.test(text)) ? text : typed(number);
  }

  /** `unset` is the logarithm of what an unset time comes to, where that is known. */
  show(value, unset, remark, typing) {
    const log = value === null ? unset : Math.log10(numberOf(value)), known = Number.isFinite(log);
    if (!typing) this.field.value = value ?? "";
    this.field.removeAttribute("aria-invalid");
    this.field.placeholder = known ? typed(Number((10 ** log).toPrecision(2))) : "";
    this.slider.value = known ? log : this.name === "memory" ? this.slider.max : this.slider.min;
    this.slider.classList.toggle("unset", value === null);
    this.slider.setAttribute("aria-valuetext", value ?? this.box.parentNode.textContent.trim());
    if (this.box) this.box.checked = value === null;
    const time = this.name.endsWith("_seconds") && known ? duration(log) : "";
    const machine = this.name === "classical_speed" && MACHINES[numberOf(value)];
    this.hint.textContent = remark || machine || time;
  }
}
