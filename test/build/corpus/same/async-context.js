function outer(first) {
  const inner = async (second, third = 1000) => (await first) + this.base + second + third;
  const plain = async () => (await inner(100)) + this.base;
  return plain();
}
const object = {
  base: 1,
  outer,
  async method(first, ...rest) {
    return (await first) + rest.length + this.base + rest[0];
  },
};
class Parent {
  async name() {
    return "parent";
  }
}
class Child extends Parent {
  async name() {
    return `${await super.name()} and child`;
  }
}
function fail() {
  throw new Error("in a default");
}
async function withDefault(value = fail()) {
  return value;
}
async function withPattern({ value }) {
  return await value;
}
async function neverWaits() {
  const calls = [];
  for (let index = 0; index < 3; index++) calls.push(() => index);
  print("at once", calls.map((call) => call()).join());
}
async function main() {
  print(await object.outer(2), await object.method(1, 2, 3), await new Child().name());
  print(await withDefault().catch((error) => error.message));
  print(await withPattern({ value: 4 }), await withPattern(null).catch(() => "rejected"));
  print(await null, await undefined, await "text", (await { a: 5 }).a);
}
neverWaits();
print("after");
main();
