most_printed <- 20 # findings, and members of each; summary() has them all

as_result <- function(answer) {
  structure(
    list(
      selected = as.character(answer$selected),
      sets = lapply(answer$sets, `[[`, "members"),
      results = as_table(answer$table),
      notes = as.character(answer$notes),
      doubts = as.character(answer$doubts),
      settings = unlist(answer$settings),
      headline = answer$headline,
      text = answer$text,
      page = answer$page,
      effects = answer$effects
    ),
    class = "eknockoff"
  )
}

# A column has its type even if every cell is missing.
as_table <- function(columns) {
  typed <- Map(function(heading, cells) {
    switch(sub(":.*", "", heading),
      name = ,
      level = ,
      role = ,
      members = ,
      set_lead = ,
      found_in = as.character(cells),
      direction = ,
      set = as.integer(cells),
      selected = cells,
      as.double(cells)
    )
  }, names(columns), columns)
  list2DF(typed)
}

print.eknockoff <- function(x, ...) {
  lines <- strsplit(x$headline, "\n", fixed = TRUE)[[1]]
  if (length(lines) == 2) {
    sets <- vapply(x$sets, function(members) {
      paste0(if (length(members) > 1) "at least one of ", first_few(members, ", "))
    }, "")
    lines <- c(lines[1], paste0("  ", first_few(sets, "\n  ")), lines[2])
  }
  selected <- if (length(x$selected) > 0) paste0("  ", first_few(x$selected, ", "))
  writeLines(c(lines, selected, sprintf("note: %s", x$notes)))
  invisible(x)
}

first_few <- function(items, between) {
  rest <- length(items) - most_printed
  shown <- c(utils::head(items, most_printed), if (rest > 0) sprintf("and %d more", rest))
  paste(shown, collapse = between)
}

summary.eknockoff <- function(object, ...) {
  structure(object[c("text", "notes", "results")], class = "summary.eknockoff")
}

print.summary.eknockoff <- function(x, ...) {
  writeLines(c(sub("\n$", "", x$text), sprintf("note: %s", x$notes)))
  invisible(x)
}

write_report <- function(x, file) {
  if (!inherits(x, "eknockoff")) {
    refuse("`x` must be a result of eknockoff().")
  }
  writeBin(charToRaw(enc2utf8(x$page)), file)
  invisible(file)
}
