// For `doc --serve`: reloads the page once the preview has been rebuilt, and shows why it was not.
"use strict";

{
  const PAUSE = 500;
  const { url = "", generation } = /** @type {HTMLElement} */ (document.currentScript).dataset;

  // The project's own stylesheet may be what is broken, so the panel has its own look.
  const panel = document.createElement("aside");
  panel.id = "xsdpack-preview";
  panel.role = "alert";
  panel.style.cssText = `position: fixed; inset: auto 0 0; z-index: 9; max-height: 60vh;
    padding: 0.8rem 1.2rem; overflow: auto; border-top: 3px solid #ff9a91; background: #22181a;
    color: #f4e9e8; font: 0.9rem/1.5 system-ui, sans-serif; box-shadow: 0 -6px 24px #0005`;
  const heading = document.createElement("b");
  const errors = document.createElement("pre");
  errors.style.cssText = `margin: 0.4rem 0 0; padding: 0; border: 0; background: none;
    font-size: 0.8rem; white-space: pre-wrap; overflow-wrap: anywhere`;
  panel.append(heading, errors);

  /**
   * @param {string} title Empty if there is nothing to tell.
   * @param {string} text
   */
  const tell = (title, text) => {
    if (heading.textContent === title && errors.textContent === text) return;
    heading.textContent = title;
    errors.textContent = text;
    if (title) document.body.append(panel);
    else panel.remove();
  };

  const check = async () => {
    try {
      const [latest, ...lines] = (await (await fetch(url)).text()).split("\n");
      if (latest !== generation) return location.reload();

      const text = lines.join("\n").trim();
      const outcome = generation ? "This is the last good page." : "There are no pages yet.";
      tell(text && `The project has errors. ${outcome}`, text);
    } catch {
      tell("The preview has stopped. This page reloads when it runs again.", "");
    }
    setTimeout(check, PAUSE);
  };
  check();
}
