// What the build puts into users' code in place of a built-in that Espruino lacks or gets wrong. A script takes only
// those that it uses. One for a method gets the receiver first, which may turn out to have its own method of that name.
export * from "./angles";
export * from "./async";
export * from "./lists";
export * from "./matches";
export * from "./numbers";
export * from "./objects";
export * from "./pattern";
export * from "./text";
