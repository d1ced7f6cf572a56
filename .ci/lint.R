# Fails if styler would change any of the R package's code, or if lintr finds fault with it.
options(styler.cache_name = NULL, styler.quiet = TRUE)
for (folder in c("R", "tests")) styler::style_dir(file.path("src/main/r", folder), dry = "fail")

# lintr looks for the names that one file takes from another among the attached ones.
package <- attach(NULL, name = "sources")
sources <- c(Sys.glob("src/main/r/R/*.R"), "src/main/r/tests/testthat/helper.R")
for (file in sources) sys.source(file, package)
faults <- lintr::lint_package("src/main/r")
print(faults)
quit(status = as.integer(length(faults) > 0))
