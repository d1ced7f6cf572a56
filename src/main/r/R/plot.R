found_colour <- "#1769aa"
other_colour <- "#8793a0"
band_colour <- "#cfe2f3"
longest_label <- 24 # characters; more would leave no room for the plot

plot.eknockoff <- function(x, which = c("importance", "effects"), most = NULL, ...) {
  which <- match.arg(which)
  tested <- x$results[x$results$role == "tested", ]
  if (if (which == "effects") length(x$effects) == 0 else nrow(tested) == 0) {
    graphics::plot.new()
    graphics::text(0.5, 0.5, "Nothing was found.")
  } else if (which == "effects") {
    plot_effects(utils::head(x$effects, if (is.null(most)) 9 else most), ...)
  } else {
    plot_importance(tested, if (is.null(most)) 20 else most, ...)
  }
  invisible(x)
}

shortened <- function(names) {
  long <- nchar(names) > longest_label
  ifelse(long, paste0(substr(names, 1, longest_label - 3), "..."), names)
}

# Calls plot() with some defaults, which the user's own arguments replace.
plot_with <- function(defaults, ...) {
  do.call(graphics::plot, utils::modifyList(defaults, list(...)))
}

plot_importance <- function(rows, most, ...) {
  rows <- utils::head(rows[order(!rows$selected, rows$set, rows$p_value, -rows$statistic), ], most)
  losses <- !anyNA(rows$loss_increase)
  rows$size <- if (losses) rows$loss_increase else rows$statistic
  rows <- rows[order(rows$size), ]
  at <- seq_len(nrow(rows))
  in_set <- !rows$selected & !is.na(rows$set)
  labels <- paste0(shortened(rows$name), ifelse(in_set, sprintf(" (set %d)", rows$set), ""))
  margins <- graphics::par("mai")
  margins[2] <- max(graphics::strwidth(labels, "inches")) + 0.4
  old <- graphics::par(mai = margins)
  on.exit(graphics::par(old))
  # An interval can be all but endless.
  right <- max(rows$size, pmin(rows$high, 3 * max(rows$size)), 0, na.rm = TRUE)
  plot_with(list(
    x = rows$size, y = at, type = "n", yaxt = "n", ylab = "", ylim = c(0.5, nrow(rows) + 0.5),
    xlim = range(0, rows$size, rows$low, right, na.rm = TRUE),
    xlab = if (losses) "increase in loss when the feature is replaced" else "statistic",
    sub = paste0(
      "Filled: selected. Up or down: the effect's sign.",
      if (!all(is.na(rows$low))) " Lines: 95% intervals."
    )
  ), ...)
  graphics::axis(2, at, labels, las = 1, tick = FALSE, gap.axis = -1)
  graphics::abline(v = 0, col = other_colour, lty = 3)
  colours <- ifelse(rows$selected | in_set, found_colour, other_colour)
  graphics::segments(rows$low, at, pmin(rows$high, right), at, col = colours)
  graphics::points(ifelse(rows$high > right, right, NA), at, pch = ">", col = colours)
  graphics::points(
    rows$size, at,
    pch = c(25, 21, 24)[rows$direction + 2], col = colours,
    bg = ifelse(rows$selected, found_colour, "white")
  )
}

plot_effects <- function(effects, ...) {
  grid <- grDevices::n2mfrow(length(effects))
  old <- graphics::par(mfrow = grid, mar = c(4, 4, 1, 1), oma = c(0, 0, 2, 0))
  on.exit(graphics::par(old))
  heights <- unlist(lapply(effects, function(one) lapply(one$curves, `[`, c("low", "high"))))
  for (effect in effects) {
    curves <- effect$curves
    levels <- as.character(effect$levels)
    single <- length(curves) == 1
    plot_with(list(
      x = range(effect$at) + if (length(levels) > 0) c(-0.5, 0.5) else 0, y = range(heights),
      type = "n", xaxt = if (length(levels) > 0) "n" else "s", xlab = shortened(effect$name),
      ylab = if (single) curves[[1]]$of else "chance"
    ), ...)
    if (length(levels) > 0) {
      graphics::axis(1, effect$at, shortened(levels))
    }
    colours <- if (single) found_colour else grDevices::hcl.colors(length(curves), "Dark 3")
    for (k in seq_along(curves)) {
      draw_curve(effect$at, curves[[k]], length(levels) > 0, single, colours[k])
    }
  }
  keys <- vapply(curves, `[[`, "", "of")
  if (single) {
    keys <- "Mean prediction. A band is the spread between rows, not a confidence interval."
  }
  at <- (seq_along(keys) - 0.5) / length(keys)
  graphics::mtext(keys, at = at, outer = TRUE, col = colours, cex = 0.8)
}

draw_curve <- function(at, curve, by_level, banded, colour) {
  band <- if (banded) band_colour else NA
  half <- 0.35 # of the room that a level has
  if (by_level) {
    graphics::rect(at - half, curve$low, at + half, curve$high, col = band, border = NA)
    graphics::segments(at - half, curve$mean, at + half, col = colour, lwd = 2)
  } else {
    graphics::polygon(c(at, rev(at)), c(curve$low, rev(curve$high)), col = band, border = NA)
    graphics::lines(at, curve$mean, col = colour, lwd = 2)
  }
}
