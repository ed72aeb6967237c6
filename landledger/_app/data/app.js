// Files that are dropped anywhere on the page are added at once. All else works without this script.
const upload = document.getElementById("upload");
if (upload) {
  for (const name of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(name, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      upload.classList.toggle("over", name === "dragover");
      if (name === "drop") {
        upload.elements.files.files = event.dataTransfer.files;
        upload.requestSubmit();
      }
    });
  }
}
