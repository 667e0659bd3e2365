// Builds the report. This file comes last.

offerThemes(redrawCharts);
showHeader();
if (content.answer) {
  showSolutions(showAnswer(content.answer));
  showGrounds();
  showModes(content.answer);
  showSettings(content.answer);
} else {
  showNoAnswer();
}
showInput();
showRun();
