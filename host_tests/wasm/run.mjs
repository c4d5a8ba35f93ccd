// Runs FOLDER/script.py on MicroPython with ulab: node run.mjs PROJECT FOLDER
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { loadMicroPython } from "@micropython/micropython-webassembly-pyscript/micropython.mjs";

const [project, folder] = process.argv.slice(2);
const wasm = import.meta.resolve("@micropython/micropython-webassembly-pyscript/micropython-ulab.wasm");
const python = await loadMicroPython({ url: fileURLToPath(wasm), heapsize: 64 << 20 });

function copy(from, to) {
  python.FS.mkdirTree(to);
  for (const entry of fs.readdirSync(from, { withFileTypes: true })) {
    const source = path.join(from, entry.name);
    if (entry.isFile()) python.FS.writeFile(`${to}/${entry.name}`, fs.readFileSync(source));
    else if (entry.name !== "__pycache__") copy(source, `${to}/${entry.name}`);
  }
}

for (const layer of ["calc", "hal", "firmware"]) copy(path.join(project, layer), `/lib/tankpanel/${layer}`);
copy(path.join(project, "host_tests/device"), "/lib/host_tests/device");
copy(folder, "/work");
python.runPython(fs.readFileSync(path.join(folder, "script.py"), "utf8"));
