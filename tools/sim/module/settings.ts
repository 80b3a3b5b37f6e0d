import { has, isNewerChip, type Model } from "./models.js";

/** A stored value, kept as the text that sets it. */
export interface Setting {
  initial: string;
  form: RegExp;
  /** What follows the name in a query. */
  query: string;
}

type Row = [name: string, initial: string, form: string, present?: boolean, query?: string];

const FLAG = "[01]";
const WORD = "0x(?!0000|FFFF)[0-9A-F]{4}";
const LONG = "[0-9A-F]{8}";
const MASK = "[0-3][0-9A-F]{2}";
const ADDRESS = "[0-9A-F]{12}";
export const NO_ADDRESS = "000000000000";

function genuineRows(model: Model): Row[] {
  const since = (first: number, third?: number): boolean => has(model, first, third);
  const between = (first: number, gone: number): boolean => model.level >= first && model.level < gone;
  const sensor = model.name === "HMSensor";
  return [
    ["ADTY", "0", "[0-3]", since(519)],
    ["ADVI", "0", since(522) ? "[0-9A-F]" : sensor ? "\\d" : FLAG, since(517)],
    ["AFTC", "000", MASK, since(527)],
    ["ALLO", "0", FLAG, since(523)],
    ...["AD1", "AD2", "AD3"].map((slot): Row => [slot, NO_ADDRESS, ADDRESS, since(523), "??"]),
    ["ANCS", "0", FLAG, between(524, 700)],
    ["BATC", "0", FLAG, since(520)],
    ["BAUD", "0", "[0-8]"],
    ["BEFC", "000", MASK, since(527)],
    ["BIT7", "0", FLAG, between(516, 606)],
    ["CHAR", "0xFFE1", WORD, since(518)],
    ["COLA", "0", "[0-4]", since(538)],
    ["COMA", "7", "\\d", since(538)],
    ["COMI", "3", "\\d", since(538)],
    ["COMP", "0", FLAG, between(542, 700)],
    ["COSU", "6", "[0-6]", since(538)],
    ["COUP", "1", FLAG, since(538)],
    ["CYC", "10", "\\d\\d", since(515), "??"],
    ["FFE2", "0", since(550) ? "[0-2]" : FLAG, since(545)],
    ["FILT", "0", FLAG, between(0, 530)],
    ["FLOW", "0", FLAG, since(520)],
    ["GAIN", "0", FLAG, since(535)],
    ["IBEA", "0", FLAG, since(517)],
    ["IBE0", "74278BDA", LONG, since(520)],
    ["IBE1", "B6444520", LONG, since(520)],
    ["IBE2", "8F0C720E", LONG, since(520)],
    ["IBE3", "AF059935", LONG, since(520)],
    ["IMME", "0", FLAG],
    ["MARJ", "0xFFE0", WORD, since(517)],
    ["MEA", "0xC5", "0x(?!00)[0-9A-F]{2}", since(519), "??"],
    ["MINO", "0xFFE1", WORD, since(517)],
    ["MODE", "0", since(606) ? "[0-3]" : "[0-2]"],
    ["NAME", "HMSoft", `[ -~\\x80-\\xff]{1,${model.family !== "genuine" ? 18 : since(544) ? 13 : 12}}`],
    ["NOTI", "0", FLAG],
    ["NOTP", "0", FLAG, since(534)],
    ["PARI", "0", "[0-2]"],
    ["PASS", "000000", "\\d{6}"],
    ["PCTL", "1", FLAG, since(527)],
    ["PIO1", "0", FLAG],
    ["POWE", "2", isNewerChip(model) ? "[0-7]" : "[0-3]"],
    ["PWRM", "1", FLAG],
    ["RAT", "00", "\\d\\d", sensor || since(700), "??"],
    ["RELI", "0", FLAG, since(530)],
    ["RESP", "0", FLAG, since(540)],
    ["ROLE", "0", since(604) ? "[0-2]" : FLAG],
    ["SAVE", "0", FLAG],
    ["SCAN", "3", "[1-9]", since(543)],
    ["SENS", "0", "[0-2]", sensor || since(609)],
    ["SHOW", "0", since(550) ? "[0-3]" : FLAG, since(521)],
    ["STOP", "0", FLAG],
    ["TCON", "000000", "\\d{6}"],
    ["TYPE", "0", since(524) ? "[0-3]" : "[0-2]"],
    ["UART", "0", FLAG, sensor || since(706, 706)],
    ["UUID", "0xFFE0", WORD, since(518)],
    ["128B", "0", FLAG, between(546, 700)],
  ];
}

const EVERY_CLONE = "NAME BAUD PASS POWE ROLE UUID CHAR";
const CLONE_SETTINGS: Record<string, string> = {
  "CC41-A": `${EVERY_CLONE} PWRM PARI STOP IMME IBEA IBE0 IBE1 IBE2 IBE3 MARJ MINO MEA NOTI`,
  BT05: `${EVERY_CLONE} PWRM PARI STOP IMME SHOW`,
  "MLT-BT05": `${EVERY_CLONE} ADVI TYPE`,
  "AT-09": `${EVERY_CLONE} TYPE`,
};

function cloneRows(model: Model): Row[] {
  const names = (CLONE_SETTINGS[model.name] ?? "NAME BAUD").split(" ");
  const indexes = model.bauds.flatMap((baud, index) => (baud && !(model.name === "AT-09" && index < 3) ? index : []));
  const forms: Record<string, string> = { BAUD: `[${indexes.join("")}]`, ADVI: "[0-6]", TYPE: "[0-3]" };
  if (model.name === "MLT-BT05") forms.TYPE = "[0-2]";
  if (model.name === "CC41-A") forms.ROLE = "0";
  const { passkeyDigits, addressInNotice } = model.variants;
  if (addressInNotice) names.push("NOTP");
  forms.PASS = `\\d{${passkeyDigits}}`;
  const initials: Record<string, string> = { PASS: passkeyDigits === 4 ? "1234" : "000000", NOTP: "1" };
  return genuineRows(model).map(([name, initial, form]) => [
    name,
    initials[name] ?? initial,
    forms[name] ?? form,
    names.includes(name),
  ]);
}

/** The settings that a model has, by their AT names. */
export function settingsOf(model: Model): Map<string, Setting> {
  const table = new Map<string, Setting>();
  const rows = model.family === "genuine" ? genuineRows(model) : cloneRows(model);
  for (const [name, initial, form, present = true, query = "?"] of rows) {
    if (present) table.set(name, { initial: model.defaults[name] ?? initial, form: new RegExp(`^${form}$`), query });
  }
  return table;
}

export function factorySettings(table: Map<string, Setting>): Record<string, string> {
  return Object.fromEntries([...table].map(([name, setting]) => [name, setting.initial]));
}
