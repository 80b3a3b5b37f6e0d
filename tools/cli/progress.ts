/** One line that fills in a terminal, and a line for each quarter in a log. */
export function progressBar(): (fraction: number) => void {
  let shown = -1;
  return (fraction) => {
    const percent = Math.floor(fraction * 100);
    if (process.stdout.isTTY) {
      process.stdout.write(
        `\rSending [${"#".repeat(percent / 4).padEnd(25)}] ${percent}%${fraction === 1 ? "\n" : ""}`,
      );
    } else if (Math.floor(fraction * 4) > shown) {
      shown = Math.floor(fraction * 4);
      console.log(`Sending ${percent}%`);
    }
  };
}
