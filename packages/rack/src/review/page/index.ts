export { type Html, html, isReportPage, reportPage, table, whole } from "./report-page.js";
