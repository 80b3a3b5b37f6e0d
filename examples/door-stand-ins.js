// For the simulator: somebody goes through the door once a minute for five minutes, which takes three seconds each time.
export default function ({ board, simulation }) {
  const contact = board.pin("B3");
  contact.hold(false);
  for (let seconds = 30; seconds < 300; seconds += 60) {
    simulation.after(seconds * 1000, () => contact.hold(true));
    simulation.after((seconds + 3) * 1000, () => contact.hold(false));
  }
}
