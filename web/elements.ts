// A device's text only ever goes into the page as `textContent`.

export const byId = <Kind extends HTMLElement = HTMLElement>(id: string) => document.getElementById(id) as Kind;

/** Makes an element. A child that is text stays text. */
export function create<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** Hides an element that has nothing to say. The same text is not written again, or a screen reader would repeat it. */
export function say(element: HTMLElement, text: string): void {
  if (element.textContent !== text) element.textContent = text;
  element.hidden = !text;
}

export function showProblem(message: string): void {
  say(byId("problem"), message);
  if (message) byId("problem").scrollIntoView({ block: "nearest" });
}

export type Outcome = "pending" | "done" | "failed" | "";

/** Shows how a request stands, in words and in colour. */
export function showOutcome(element: HTMLElement, outcome: Outcome, text = ""): void {
  element.className = `outcome ${outcome}`;
  element.textContent = text;
}

export function onSubmit(form: HTMLFormElement, submit: () => void): void {
  form.onsubmit = (event) => {
    event.preventDefault();
    submit();
  };
}
