// Builds the report. This file comes last.

offerThemes(redrawCharts);
showHeader();
if (content.answer) {
  showAnswer(content.answer);
  showClusters(content.answer);
  showSettings(content.answer);
} else {
  showNoAnswer();
}
showInput();
showRun();
