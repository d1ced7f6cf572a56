# Writes tables as the program's FrameFormat reads them.

frame_magic <- as.raw(c(0x89, 0x45, 0x4b, 0x46))
frame_alignment <- 64 # bytes; the numbers start on a cache line

# Writes the columns of x under some names, and further columns after them.
write_frame <- function(path, x, names, others = list()) {
  all_names <- c(names, names(others))
  if (anyNA(all_names)) {
    refuse("A column has no name.")
  }
  column <- function(j) if (j > ncol(x)) others[[j - ncol(x)]] else column_of(x, j)
  levels <- lapply(seq_along(all_names), function(j) levels_of(column(j), all_names[j]))
  header <- json_bytes(list(
    rows = nrow(x), firstRow = 1, names = I(all_names), width = ncol(x), type = "<f8",
    byRow = FALSE,
    declared = I(all_names[vapply(seq_along(all_names), function(j) is.factor(column(j)), TRUE)]),
    levels = lapply(Filter(Negate(is.null), structure(levels, names = all_names)), I)
  ))
  lead <- length(frame_magic) + 4
  header <- c(header, rep(charToRaw(" "), -(lead + length(header)) %% frame_alignment))
  out <- file(path, "wb")
  on.exit(close(out))
  writeBin(frame_magic, out)
  writeBin(length(header), out, size = 4, endian = "little")
  writeBin(header, out)
  for (j in seq_along(all_names)) {
    values <- column(j)
    numbers <- if (is.null(levels[[j]])) values else match(labels_of(values), levels[[j]]) - 1
    writeBin(as.double(unclass(numbers)), out, endian = "little")
  }
  path
}

column_of <- function(x, j) if (is.data.frame(x)) .subset2(x, j) else x[, j]

# A column's distinct labels; NULL if it holds numbers.
levels_of <- function(values, name) {
  plain <- is.atomic(values) || inherits(values, "POSIXt")
  if (!plain || NCOL(values) != 1 || is.complex(values)) {
    refuse(sprintf("Column '%s' must hold one number, label or date in each row.", name))
  }
  if (is.character(values) || inherits(values, c("factor", "Date", "POSIXt", "integer64"))) {
    labels <- unique(labels_of(if (is.factor(values)) sort(values) else values))
    labels[!is.na(labels)]
  }
}

labels_of <- function(values) {
  if (inherits(values, "POSIXt")) {
    return(format(as.POSIXct(values), "%Y-%m-%d %H:%M:%OS6", tz = "UTC"))
  }
  enc2utf8(as.character(values))
}

json_bytes <- function(value) charToRaw(enc2utf8(jsonlite::toJSON(value, auto_unbox = TRUE)))
