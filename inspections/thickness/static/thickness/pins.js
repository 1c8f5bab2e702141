// A click on the picture pins the chosen point there.
"use strict";

const form = document.getElementById("pin-form");

document.querySelector(".board").addEventListener("click", (event) => {
  event.preventDefault();
  const box = event.currentTarget.getBoundingClientRect();
  const share = (offset, size) => Math.min(Math.max((100 * offset) / size, 0), 100).toFixed(1);
  form.elements.x.value = share(event.clientX - box.left, box.width);
  form.elements.y.value = share(event.clientY - box.top, box.height);
  form.requestSubmit();
});
