test_that("a long run shows progress, and an interrupt ends the JVM", {
  endless <- "
    x <- matrix(rnorm(4e5), 2000)
    library(eknockoff)
    tryCatch(eknockoff(x, x[, 1], method = 'mx', repeats = 1e5), interrupt = function(e) {
      message('interrupted')
      Sys.sleep(600)
    })"
  caller <- processx::process$new(
    file.path(R.home("bin"), "Rscript"), c("-e", endless),
    stderr = "|", env = c("current", R_LIBS = paste(.libPaths(), collapse = ":"), R_TESTS = "")
  )
  on.exit(caller$kill())
  wait_for <- function(text) {
    while (caller$is_alive()) {
      caller$poll_io(1000)
      if (any(grepl(text, caller$read_error_lines()))) {
        return(TRUE)
      }
    }
    FALSE
  }
  expect_true(wait_for("%"))
  jvm <- ps::ps_children(caller$as_ps_handle())[[1]]
  expect_identical(ps::ps_name(jvm), "java")
  caller$interrupt()
  expect_true(wait_for("interrupted"))
  expect_false(ps::ps_is_running(jvm))
})

test_that("without Java one sentence says so", {
  before <- Sys.getenv("JAVA_HOME")
  Sys.setenv(JAVA_HOME = tempdir())
  on.exit(Sys.setenv(JAVA_HOME = before))
  expect_error(eknockoff(features, y), "^Java 17 or later is needed; [^.]*\\.$")
})
