// Uploads dropped or chosen files to the library, one at a time, each with its progress.
const picker = () => document.querySelector("dialog[open].picker");
const takesDrops = () => picker() || location.pathname.startsWith("/file");

function send(file, line) {
  return new Promise((resolve) => {
    const request = new XMLHttpRequest();
    const body = new FormData();
    body.append("file", file);
    request.open("POST", "/file/upload.json");
    request.responseType = "json";
    request.upload.onprogress = ({ loaded, total }) =>
      Object.assign(line.querySelector("progress"), { value: loaded, max: total });
    request.onloadend = () => {
      const kept = request.status === 201;
      const text = kept ? "Uploaded" : (request.response?.detail ?? "The upload was cut off. Try again.");
      line
        .querySelector("progress")
        .replaceWith(
          Object.assign(document.createElement("span"), { textContent: text, className: kept ? "help" : "error" }),
        );
      resolve(kept);
    };
    request.send(body);
  });
}

async function upload(files) {
  const list = Object.assign(document.createElement("ul"), { className: "uploads", ariaLive: "polite" });
  const anchor = picker()?.querySelector("form") ?? document.querySelector(".drop, .heading");
  anchor.after(list);
  const lines = files.map((file) => {
    const line = list.appendChild(document.createElement("li"));
    line.append(file.name, Object.assign(document.createElement("progress"), { value: 0, ariaLabel: file.name }));
    return line;
  });
  let all = true;
  for (const [i, file] of files.entries()) all = (await send(file, lines[i])) && all;
  const search = picker()?.querySelector("form") ?? document.getElementById("search");
  if (search) search.requestSubmit();
  else if (all) location.assign("/file/list");
}

document.addEventListener("change", ({ target }) => {
  if (!target.matches("[data-upload]")) return;
  upload([...target.files]);
  target.value = "";
});

for (const name of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(name, (event) => {
    if (!takesDrops() || !event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", name === "dragover");
    if (name === "drop") upload([...event.dataTransfer.files]);
  });
}
