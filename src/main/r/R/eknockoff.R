eknockoff <- function(x, ...) {
  place <- match("formula", ...names())
  if (is.na(place)) UseMethod("eknockoff") else UseMethod("eknockoff", ...elt(place))
}

eknockoff.default <- function(
  x, y, ...,
  fdr = NULL, fdp = NULL, kfwer = NULL, alpha = NULL, rule = NULL,
  task = NULL, log_target = FALSE, order = NULL, event = NULL, exposure = NULL,
  cluster = NULL, time = NULL, kinship = NULL, weights = NULL, environment = NULL, at_least = NULL,
  adjust = NULL, exclude = NULL, groups = NULL, categorical = NULL, keep = NULL,
  missing = NULL, missing_target = NULL, strict = FALSE,
  method = NULL, scheme = NULL, train_share = NULL, repeats = NULL,
  learner = NULL, model = NULL, preset = NULL, layers = NULL, epochs = NULL, penalty = NULL,
  inputs = NULL, depth = NULL, kernel = NULL,
  sampler = NULL, construction = NULL, covariance = NULL, knockoffs = NULL, group_above = NULL,
  seed = NULL, threads = NULL, memory = NULL, backend = NULL, verbose = TRUE
) {
  check_names(list(...))
  if (missing(x) || missing(y)) {
    refuse("Give `x` and `y`, or a formula and `data`.")
  }
  if (inherits(y, "formula")) {
    refuse("The formula comes first, as in eknockoff(y ~ ., data = frame).")
  }
  if (length(dim(x)) != 2) {
    refuse("`x` must be a matrix or a data frame.")
  }
  if (!is.data.frame(x)) {
    x <- as.matrix(x)
  }
  analyse(x, target_columns(y, "y"), mget(option_names()), match.call())
}

eknockoff.formula <- function(formula, data, ...) {
  if (missing(data) || length(dim(data)) != 2) {
    refuse("A formula needs `data`, a data frame.")
  }
  data <- as.data.frame(data)
  written <- as.list(substitute(list(...)))[-1]
  check_names(written)
  options <- list()
  for (i in seq_along(written)) {
    key <- names(written)[i]
    options[[key]] <- if (key %in% by_row) {
      in_data(key, written[[i]], ...elt(i), data, formula)
    } else {
      ...elt(i)
    }
  }
  for (key in intersect(c(by_row, listing), names(options))) {
    options[[key]] <- column_names(key, options[[key]], data)
  }
  if (is.list(options[["groups"]])) {
    options[["groups"]] <- lapply(options[["groups"]], column_names, key = "groups", x = data)
  }
  wanted <- Filter(function(one) length(one) != nrow(data), options[c(by_row, "adjust")])
  x <- formula_features(formula, data, matching(unlist(wanted), names(data)))
  analyse(x, formula_target(formula, data), options, match.call())
}

option_names <- function() setdiff(names(formals(eknockoff.default)), c("x", "y", "..."))

check_names <- function(options) {
  given <- if (is.null(names(options))) character(length(options)) else names(options)
  for (name in setdiff(given, option_names())) {
    refuse(if (nzchar(name)) sprintf("There is no argument `%s`.", name) else "Name each option.")
  }
}

analyse <- function(x, target, options, call) {
  call[[1]] <- quote(eknockoff)
  folder <- tempfile("eknockoff-")
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  verbose <- !isFALSE(options[["verbose"]])
  options[["verbose"]] <- NULL
  options <- write_request(x, target, options, folder)
  found <- as_result(run_program(folder, options, call_text(call), verbose))
  if (length(found$doubts) > 0) {
    warning(warningCondition(found$headline, class = "eknockoff_doubt"))
  }
  found
}

# Through do.call(), a call holds the data themselves.
call_text <- function(call) {
  is_data <- function(part) !is.null(dim(part)) || length(part) > longest_shown
  long <- vapply(call, function(part) !is.language(part) && is_data(part), TRUE)
  call[long] <- lapply(names(call)[long], as.name)
  deparse1(call)
}

longest_shown <- 20 # values of an argument; more are data

refuse <- function(message) stop(errorCondition(message, class = "eknockoff_input_error"))
