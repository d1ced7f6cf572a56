# R's own terms() builds a matrix of variables by terms, which a table of genes does not survive.

# The columns that the right side names, and then those of `also` that it lacks.
formula_features <- function(formula, data, also) {
  if (length(formula) != 3) {
    refuse("The formula needs a target on its left, as in y ~ . or y ~ a + b.")
  }
  if (anyDuplicated(names(data))) {
    refuse(sprintf("Two columns are named '%s'.", names(data)[anyDuplicated(names(data))]))
  }
  parts <- signed_terms(formula[[3]])
  labels <- vapply(parts$terms, function(one) deparse1(one, backtick = !is.name(one)), "")
  others <- setdiff(names(data), all.vars(formula[[2]]))
  expand <- function(some) unlist(lapply(some, function(one) if (one == ".") others else one))
  for (label in setdiff(labels[!parts$added], c(names(data), labels[parts$added], "."))) {
    refuse(sprintf("The formula leaves out '%s', but `data` has no such column.", label))
  }
  wanted <- setdiff(expand(labels[parts$added]), expand(labels[!parts$added]))
  wanted <- union(setdiff(wanted, deparse1(formula[[2]])), intersect(also, names(data)))
  columns <- as.list(data)[wanted]
  for (j in which(!wanted %in% names(data))) {
    columns[[j]] <- evaluate_term(parts$terms[[match(wanted[j], labels)]], data, formula)
  }
  structure(columns, names = wanted, row.names = .row_names_info(data, 0), class = "data.frame")
}

# An argument as written. As in lm(), its variables are first sought among the data's columns.
in_data <- function(key, written, value, data, formula) {
  used <- all.vars(written)
  if (length(used) == 0 || !all(used %in% names(data)) || "~" %in% all.names(written)) {
    return(value)
  }
  if (!is.name(written)) {
    return(evaluate(written, data, formula))
  }
  other <- tryCatch(value, error = function(e) NULL)
  if (is.character(other) && length(other) == 1 && other %in% setdiff(names(data), used)) {
    refuse(sprintf("`%s` could be the column '%s' or '%s'; give its values.", key, used, other))
  }
  used
}

# Some names, and the columns that fit those of them that are patterns.
matching <- function(items, names) {
  patterns <- grep("[*?]", setdiff(items, names), value = TRUE)
  c(items, unlist(lapply(utils::glob2rx(patterns), grep, x = names, value = TRUE)))
}

# The terms of a sum from the left, without recursion along it, and whether each is added.
signed_terms <- function(sum, added = TRUE) {
  found <- list()
  while (is.call(sum) && length(sum) == 3 && deparse1(sum[[1]]) %in% c("+", "-")) {
    found[[length(found) + 1]] <- signed_terms(sum[[3]], added == identical(sum[[1]], quote(`+`)))
    sum <- sum[[2]]
  }
  first <- if (is.call(sum) && deparse1(sum[[1]]) %in% c("(", "-")) {
    signed_terms(sum[[2]], added == identical(sum[[1]], quote(`(`)))
  } else if (!is.numeric(sum)) { # every model has an intercept
    list(terms = list(sum), added = added)
  }
  all <- c(list(first), rev(found))
  list(
    terms = do.call(c, lapply(all, `[[`, "terms")),
    added = as.logical(unlist(lapply(all, `[[`, "added")))
  )
}

evaluate_term <- function(term, data, formula) {
  head <- if (is.call(term)) sub(".*::", "", deparse1(term[[1]])) else ""
  advice <- switch(head,
    ":" = ,
    "*" = ,
    "^" = ,
    "/" = ,
    "poly" = ,
    "%in%" = "products and curves are found by themselves, and I() makes one a feature",
    "|" = ,
    "cluster" = "give `cluster`",
    "offset" = "give `exposure`, without the logarithm",
    "strata" = "give `adjust` or `environment`"
  )
  if (!is.null(advice)) {
    refuse(sprintf("The formula cannot hold %s; %s.", deparse1(term), advice))
  }
  values <- evaluate(term, data, formula)
  if (NROW(values) != nrow(data) || is.function(values)) {
    refuse(sprintf("'%s' in the formula has no value for each row of `data`.", deparse1(term)))
  }
  values
}

evaluate <- function(expression, data, formula) {
  used <- as.list(data)[intersect(all.vars(expression), names(data))]
  if ("Surv" %in% all.names(expression) && requireNamespace("survival", quietly = TRUE)) {
    used <- c(used, Surv = survival::Surv)
  }
  tryCatch(eval(expression, used, environment(formula)), error = function(e) {
    refuse(sprintf("Cannot compute %s: %s.", deparse1(expression), conditionMessage(e)))
  })
}

formula_target <- function(formula, data) {
  left <- formula[[2]]
  y <- evaluate(left, data, formula)
  named <- inherits(y, "Surv") && is.call(left) && grepl("Surv$", deparse1(left[[1]]))
  target_columns(y, deparse1(if (named) match.call(survival::Surv, left)$time else left))
}

# The target as a named list of one column, or of a time and its event.
target_columns <- function(y, label) {
  if (inherits(y, "Surv")) {
    if (attr(y, "type") != "right") {
      refuse("Only times that are censored on the right are modelled, as in Surv(time, status).")
    }
    columns <- list(unclass(y)[, 1], unclass(y)[, 2])
    return(structure(columns, names = c(label, "the status as Surv() codes it")))
  }
  if (NCOL(y) != 1) {
    advice <- "analyse one at a time, or give successes as counts with their trials as `exposure`"
    refuse(sprintf("The target has %d columns; %s.", NCOL(y), advice))
  }
  structure(list(if (is.data.frame(y)) y[[1]] else y), names = label)
}
