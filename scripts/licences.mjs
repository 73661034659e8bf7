// The licences of the packages whose code or data is copied into dist/.
import fs from "node:fs";
import path from "node:path";

/** `inputs` are the files that were copied, from `root`. */
export function licencesOf(root, inputs) {
  const folders = new Set(inputs.flatMap((file) => file.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []));
  const notices = [...folders].sort().map((folder) => {
    const read = (file) => fs.readFileSync(path.join(root, folder, file), "utf8");
    const { name, version, license } = JSON.parse(read("package.json"));
    const files = fs.readdirSync(path.join(root, folder)).filter((file) => /^(?:licen[cs]e|notice)/i.test(file));
    return [`# ${name} ${version} (${license})`, ...files.map((file) => read(file).trim())].join("\n\n");
  });
  return `${notices.join("\n\n\n")}\n`;
}
