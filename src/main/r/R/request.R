# Turns the arguments and the data into the program's options and files.

# Arguments that name a column, or give a value for each row.
by_row <- c("event", "exposure", "cluster", "time", "weights", "environment")
# Arguments that list columns, by name or position.
listing <- c("adjust", "exclude", "categorical", "keep")

# Writes the files into a folder, and returns the options that go with them.
write_request <- function(x, target, options, folder) {
  if (nrow(x) == 0 || ncol(x) == 0) {
    refuse(sprintf("There is nothing to select from in %d rows of %d columns.", nrow(x), ncol(x)))
  }
  options <- Filter(Negate(is.null), options)
  names <- names_of(x)
  others <- list()
  add <- function(name, values) {
    if (NROW(values) != nrow(x)) {
      refuse(sprintf("`%s` has %d values, but there are %d rows.", name, NROW(values), nrow(x)))
    }
    while (name %in% c(names, names(others))) name <- paste0(name, "'")
    others[[name]] <<- values
    name
  }
  for (key in intersect(c(by_row, listing), names(options))) {
    given <- column_names(key, options[[key]], x)
    options[[key]] <- if (key %in% by_row && length(given) != 1) add(key, given) else given
  }
  options[["target"]] <- add(names(target)[1], target[[1]])
  if (length(target) == 2) {
    options[["event"]] <- add(names(target)[2], target[[2]])
  }
  options[["order"]] <- grades(target[[1]], options)
  options[["groups"]] <- named_groups(options[["groups"]], x)
  if (!is.null(colnames(options[["kinship"]]))) {
    rows <- if (is.null(rownames(x))) seq_len(nrow(x)) else rownames(x)
    options[["exclude"]] <- c(options[["exclude"]], add("(row names)", rows))
  }
  for (key in intersect(c("model", "kinship", "covariance", "knockoffs"), names(options))) {
    options[[key]] <- as_file(key, options[[key]], names, folder)
  }
  write_frame(file.path(folder, "x"), x, names, others)
  options
}

names_of <- function(x) if (is.null(colnames(x))) paste0("V", seq_len(ncol(x))) else colnames(x)

# The names in a formula such as ~ a + b, or the values of one such as ~ I(1 / a).
formula_columns <- function(key, given, x) {
  terms <- signed_terms(given[[length(given)]])$terms
  if (all(vapply(terms, is.name, TRUE)) && (length(terms) == 1 || !key %in% by_row)) {
    return(vapply(terms, as.character, ""))
  }
  if (length(terms) > 1 || !key %in% by_row || !grepl("^[[:alpha:]]", deparse1(terms[[1]][[1]]))) {
    refuse(sprintf("`%s` cannot be %s; make that a column, and name it.", key, deparse1(given)))
  }
  evaluate(terms[[1]], as.data.frame(x), given)
}

# Names in place of positions. Values for each row stay, unless they are those of a column.
column_names <- function(key, given, x) {
  if (inherits(given, "formula")) {
    return(formula_columns(key, given, x))
  }
  if (key %in% by_row && length(given) != 1) {
    same <- Position(function(j) identical(column_of(x, j), given), seq_len(ncol(x)))
    return(if (is.na(same)) given else names_of(x)[same])
  }
  if (is.character(given)) {
    return(given)
  }
  if (!is.numeric(given) || !all(given %in% seq_len(ncol(x)))) {
    refuse(sprintf("`%s` takes names of columns, or their positions from 1 to %d.", key, ncol(x)))
  }
  names_of(x)[given]
}

grades <- function(y, options) {
  order <- options[["order"]]
  if (is.null(order) && is.ordered(y) && all(options[["task"]] == "ordinal")) {
    order <- levels(droplevels(y))
  }
  if (!is.null(order)) paste(order, collapse = ",")
}

named_groups <- function(groups, x) {
  if (length(groups) == 0) {
    return(NULL)
  }
  labels <- names(groups)
  if (!is.list(groups) || is.null(labels) || anyDuplicated(labels) || any(grepl("^$|=", labels))) {
    refuse("`groups` must be a list of columns for each group, under distinct names without '='.")
  }
  lapply(groups, column_names, key = "groups", x = x)
}

# The path that the user gave, or that of a matrix once it is written.
as_file <- function(key, given, features, folder) {
  if (key == "model" || is.null(dim(given))) {
    if (!is.character(given) || length(given) != 1) {
      refuse(sprintf("`%s` must be %s.", key, if (key == "model") "a file" else "a matrix"))
    }
    return(path.expand(given))
  }
  names <- colnames(given)
  if (is.null(names) && key != "kinship" && ncol(given) != length(features)) {
    refuse(sprintf("`%s` has %d columns, but `x` has %d.", key, ncol(given), length(features)))
  }
  if (is.null(names)) {
    names <- if (key == "kinship") as.character(seq_len(ncol(given))) else features
  }
  write_frame(file.path(folder, key), if (is.data.frame(given)) given else as.matrix(given), names)
}
