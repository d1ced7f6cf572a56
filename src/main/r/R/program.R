# Runs the Java program, which does all the statistics.

refusal_prefix <- "eknockoff: "
bad_input_status <- 2
poll_milliseconds <- 200 # an interrupt is noticed so soon
stop_milliseconds <- 2000 # for the JVM to delete its files before it is killed
line_width <- 79 # characters that a line of progress blanks out

# Analyses the table in a folder, and returns the program's answer.
run_program <- function(folder, options, call, verbose) {
  options <- Map(as_text, names(options), options)
  files <- file.path(folder, c("x", "request", "answer"))
  request <- list(
    options = options, renamed = list(group = "groups"), equals = " = ", call = call,
    wholeTable = "the result's $results"
  )
  writeBin(json_bytes(request), files[2])
  # The launcher sizes the JVM by these, and does not read the request.
  sizing <- unlist(options[c("threads", "memory", "method", "learner")])
  flags <- sprintf("--%s=%s", names(sizing), sizing)
  cache <- Sys.getenv("EKNOCKOFF_CACHE", tools::R_user_dir("eknockoff", "cache"))
  process <- processx::process$new(
    if (nzchar(Sys.which("bash"))) "bash" else "/bin/bash",
    c(launcher(), "select", files[1], "--caller", files[2], flags),
    stdout = files[3], stderr = "|", encoding = "UTF-8",
    env = c("current", EKNOCKOFF_CACHE = cache)
  )
  on.exit(stop_program(process))
  said <- relay(process, folder, verbose)
  process$wait()
  if (process$get_exit_status() != 0) {
    fail(process$get_exit_status(), said)
  }
  jsonlite::read_json(files[3], simplifyVector = TRUE, simplifyDataFrame = FALSE)
}

# An option with its numbers in the fewest digits that read back exactly.
as_text <- function(key, value) {
  if (is.list(value)) {
    return(lapply(value, as_text, key = key))
  }
  if (!is.atomic(value) || anyNA(value)) {
    refuse(sprintf("`%s` must hold numbers or text, and no NA.", key))
  }
  if (!is.numeric(value)) {
    return(as.vector(value))
  }
  short <- sprintf("%.15g", as.double(value))
  ifelse(as.double(short) == value, short, sprintf("%.17g", as.double(value)))
}

launcher <- function() {
  home <- Sys.getenv("EKNOCKOFF_HOME")
  home <- if (nzchar(home)) home else file.path(system.file(package = "eknockoff"), "program")
  script <- file.path(home, "bin", "eknockoff")
  if (!file.exists(script)) {
    stop("There is no eknockoff in ", home, "; reinstall it or set EKNOCKOFF_HOME.", call. = FALSE)
  }
  normalizePath(script)
}

# Shows notes and progress as they come. Where someone watches, progress stays on one line.
relay <- function(process, folder, verbose) {
  said <- character()
  blank <- ""
  while (process$is_incomplete_error()) {
    process$poll_io(poll_milliseconds)
    for (line in gsub(paste0(folder, "/"), "", process$read_error_lines(), fixed = TRUE)) {
      said <- c(said, line)
      if (verbose && !startsWith(line, refusal_prefix)) {
        passing <- interactive() && !startsWith(line, "note")
        message(blank, line, appendLF = !passing)
        blank <- if (passing) paste0("\r", strrep(" ", line_width), "\r") else ""
      }
    }
  }
  if (nzchar(blank)) {
    message(blank, appendLF = FALSE)
  }
  said
}

# Ends a run that was interrupted, with whatever its launcher has started.
stop_program <- function(process) {
  if (process$is_alive()) {
    process$signal(tools::SIGTERM)
    process$wait(stop_milliseconds)
    process$kill_tree()
  }
}

fail <- function(status, said) {
  if (any(grepl("UnsupportedClassVersionError", said, fixed = TRUE))) {
    stop("Java 17 or later is needed; install a newer one or set JAVA_HOME.", call. = FALSE)
  }
  last <- utils::tail(c("", said), 1)
  if (!startsWith(last, refusal_prefix)) {
    lines <- c(sprintf("The Java program ended with status %d.", status), said)
    stop(paste(lines, collapse = "\n"), call. = FALSE)
  }
  sentence <- substring(last, nchar(refusal_prefix) + 1)
  if (status == bad_input_status) refuse(sentence) else stop(sentence, call. = FALSE)
}
