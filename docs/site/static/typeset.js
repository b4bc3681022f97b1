// Typesets with KaTeX the formulas that Sphinx has put between \( \) or \[ \].
document.addEventListener("DOMContentLoaded", () => {
    for (const element of document.querySelectorAll("span.math, div.math")) {
        const formula = element.textContent.trim().slice(2, -2);
        katex.render(formula, element, {displayMode: element.tagName === "DIV", throwOnError: false});
    }
});
