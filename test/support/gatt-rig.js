import { addScale, SCALE } from "./devices.js";
import { readyRig } from "./rig.js";

export function gattRig(options) {
  const test = readyRig({ model: "V709", ...options });
  return Object.assign(test, { gatt: test.HM10.gatt(test.radio), central: test.HM10.central(test.radio) });
}

export function linkedRig(options) {
  const test = gattRig(options);
  const scale = addScale(test.sim);
  test.settle(test.central.connect(SCALE));
  test.forget();
  return Object.assign(test, { scale, both: scale.characteristic(0xfff3) });
}
