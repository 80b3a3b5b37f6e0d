// `require("HM10Device")`: what a device in plain JavaScript needs.
export { startDevice } from "../device/index";
export { connect } from "../index";
