# Okabe and Ito's colours, which colour-blind readers can tell apart. Their vermilion is kept for outliers.
cluster_palette <- c("#0072B2", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#999933")
outlier_colour <- "#D55E00"
most_panels <- 12

plot.curvesweep <- function(x, type = c("clusters", "means", "outliers"), channel = 1, most = 200, ...) {
  type <- match.arg(type)
  channels <- names(x$means)
  if (!isTRUE(channel %in% if (is.numeric(channel)) seq_along(channels) else channels)) {
    refuse("`channel` must be a number up to ", length(channels), ", or one of: ", toString(channels))
  }
  if (!is.numeric(most) || !isTRUE(most >= 1)) {
    refuse("`most` must be a number of curves, at least 1")
  }
  scene <- list(
    means = x$means[[channel]], curves = x$curves[[channel]], most = most, style = list(...),
    colours = cluster_colours(nrow(x$clusters)), xlab = axis_label(parse_model(x$model)[["axis"]]),
    ylab = if (is.numeric(channel)) channels[channel] else channel
  )
  if (type != "means" && NROW(scene$curves) < length(x$cluster)) {
    message("The result holds only the first ", NROW(scene$curves), " curves. browseURL(fit$report) draws from all.")
  }
  switch(type, clusters = plot_clusters(x, scene), means = plot_means(x, scene), outliers = plot_outliers(x, scene))
  invisible(x)
}

plot_clusters <- function(fit, scene) {
  clusters <- fit$clusters$cluster
  limits <- shared_limits(fit, scene)
  if (length(clusters) > 1) {
    saved <- split_page(min(length(clusters), most_panels))
    on.exit(graphics::par(saved))
  }
  for (row in seq_along(clusters)) {
    inside <- fit$cluster %in% clusters[row]
    odd <- inside & fit$outlier %in% TRUE
    title <- paste0("Cluster ", clusters[row], ": ", counted(fit$clusters$size[row], "curve"))
    open_panel(scene, title, limits)
    if (any(odd)) graphics::mtext(paste("and", counted(sum(odd), "outlier")), col = outlier_colour, cex = 0.8)
    draw_curves(scene$curves, some_rows(inside & !odd, scene), faint(scene$colours[row]))
    draw_curves(scene$curves, some_rows(odd, scene), outlier_colour, lty = 2)
    draw_curves(scene$means, row, "black", lwd = 2.5)
  }
}

# Far outliers run off the panels, rather than flatten the clusters.
shared_limits <- function(fit, scene) {
  is_usual <- fit$outlier[seq_len(NROW(scene$curves))] %in% FALSE
  usual <- range(scene$means, scene$curves[is_usual, ], finite = TRUE)
  every <- range(usual, scene$curves, finite = TRUE)
  c(max(every[1], usual[1] - diff(usual) / 2), min(every[2], usual[2] + diff(usual) / 2))
}

plot_means <- function(fit, scene) {
  open_panel(scene, "Cluster means", range(scene$means, finite = TRUE))
  for (row in seq_len(nrow(scene$means))) {
    draw_curves(scene$means, row, scene$colours[row], lwd = 2.5)
  }
  labels <- paste0(fit$clusters$cluster, ": ", fit$clusters$size, " curves")
  graphics::legend("topleft", legend = labels, col = scene$colours, lwd = 2.5, bty = "n")
}

plot_outliers <- function(fit, scene) {
  # The rows of `outliers` are named by their places among the curves.
  places <- as.integer(rownames(fit$outliers))
  shown <- utils::head(which(places <= NROW(scene$curves)), most_panels)
  if (length(shown) == 0) {
    message("There is no outlier to draw.")
    return()
  }
  saved <- split_page(length(shown))
  on.exit(graphics::par(saved))
  for (at in shown) {
    outlier <- fit$outliers[at, ]
    row <- match(outlier$cluster, fit$clusters$cluster)
    usual <- some_rows(fit$cluster %in% outlier$cluster & fit$outlier %in% FALSE, scene)
    limits <- range(scene$curves[c(usual, places[at]), ], finite = TRUE)
    open_panel(scene, paste0(as_text(outlier$id), ": ", outlier$kind), limits)
    if (outlier$channel %in% c(NA, scene$ylab)) {
      graphics::rect(outlier$from, limits[1], outlier$to, limits[2], col = "grey92", border = "grey80")
    }
    draw_curves(scene$curves, usual, faint(scene$colours[row]))
    draw_curves(scene$curves, places[at], outlier_colour, lwd = 2)
  }
}

split_page <- function(panels) {
  graphics::par(mfrow = rev(grDevices::n2mfrow(panels)), mar = c(3.2, 3.2, 2.8, 0.8), mgp = c(2, 0.7, 0))
}

open_panel <- function(scene, title, limits) {
  across <- range(parse_arguments(c(colnames(scene$means), colnames(scene$curves))))
  style <- list(x = across, y = limits, type = "n", main = title, xlab = scene$xlab, ylab = scene$ylab, cex.main = 1)
  do.call(graphics::plot, utils::modifyList(style, scene$style))
}

# Evenly spaced rather than random, which would move the user's random numbers on.
some_rows <- function(chosen, scene) {
  rows <- which(chosen[seq_len(NROW(scene$curves))])
  rows[round(seq(1, length(rows), length.out = min(scene$most, length(rows))))]
}

# A line joins each curve's own points, since on irregular grids nearly every other column is a gap.
draw_curves <- function(curves, rows, colour, ...) {
  arguments <- parse_arguments(colnames(curves))
  for (row in rows) {
    seen <- !is.na(curves[row, ])
    graphics::lines(arguments[seen], curves[row, seen], col = colour, ...)
  }
}

faint <- function(colour) grDevices::adjustcolor(colour, alpha.f = 0.35)

cluster_colours <- function(count) {
  if (count <= length(cluster_palette)) cluster_palette[seq_len(count)] else grDevices::hcl.colors(count, "Dark 3")
}

axis_label <- function(axis) {
  name <- c(axis[["name"]], switch(or_na(axis[["kind"]]), clock = "time", calendar = "date", "argument"))[1]
  if (is.null(axis[["unit"]]) || identical(axis[["kind"]], "calendar")) name else paste0(name, " (", axis$unit, ")")
}
