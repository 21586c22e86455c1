// Reloads this page when `netstudy run --watch` has written a newer one.
let misses = 0;

function poll() {
  const probe = document.createElement("script");
  probe.nonce = "VERSION";
  probe.src = "SCRIPT?" + Date.now();

  probe.onload = () => {
    probe.remove();
    misses = 0;
    if (window.latestReport === "VERSION") setTimeout(poll, 250);
    else location.reload();
  };
  // A page that was copied elsewhere soon stops asking.
  probe.onerror = () => {
    probe.remove();
    if (++misses < 20) setTimeout(poll, 250);
  };
  document.head.append(probe);
}

setTimeout(poll, 250);
