import type { BoardProfile } from "../../../boards/index.js";

export function readme(title: string, board: BoardProfile): string {
  const wiring = board.tx
    ? `| HM-10 | ${board.title} |
| ----- | ----- |
| VCC   | 3.3 V |
| GND   | GND   |
| RX    | ${board.tx.padEnd(5)} |
| TX    | ${board.rx!.padEnd(5)} |`
    : "Give the module's device file as `path` in `hm10.json`.";

  return `# ${title}

Firmware for an HM-10 Bluetooth module on this board: ${board.title}.

\`\`\`sh
npm install
npm test        # against the simulator
npm start       # in the simulator, where you are the phone: type led true
npm run build   # writes build/app.js
npm run flash   # saves it to the board
\`\`\`

The program is \`app.ts\`. The pins and the module's settings are in \`hm10.json\`.
The device's key is in \`hm10.key\`, which git ignores. Keep a copy: without it, only a cable can reach the device.
\`npx hm10 add DS18B20\` fetches one of Espruino's modules into \`modules/\`. Commit that folder, and \`vendor/\` if there is one.

## Wiring

${wiring}
`;
}
