// The tests of the pages again, in a stock Firefox, which is driven through WebDriver BiDi.

process.env.IN_FIREFOX = "1";
await import("./pages.test.js");
