// Prints the help of the command and of all below it, as JSON. One process asks for all, which is many times quicker.
import { pathToFileURL } from 'node:url';

const [node, , main] = process.argv;
const { write } = process.stdout;
const helps = {};

async function ask(words) {
  let text = '';
  process.argv = [node, main, ...words, '--help'];
  process.stdout.write = (more) => {
    text += more;
    return true;
  };
  await import(`${pathToFileURL(main)}?${words}`);
  process.stdout.write = write;
  helps[words.join(' ')] = text;
  const listed = text.split(/\n\n(?=\S)/).filter((section) => /^(?!Arguments|Options).*:\n {2}/.test(section));
  const names = listed.flatMap((section) => section.match(/(?<=^ {2})[a-z][\w-]*/gm) ?? []);
  if (text.split('\n')[0].includes('[command]'))
    for (const name of names) if (name !== 'help') await ask([...words, name]);
}

await ask([]);
console.log(JSON.stringify(helps));
