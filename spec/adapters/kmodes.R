# A template in R. Put your k-modes into `fit`, and leave the rest, which speaks ../protocol.md.
# It needs the jsonlite package.
#
#     python -m refkmodes conform --suite quick --inits given -- Rscript spec/adapters/kmodes.R
#
# To keep your code in a file of its own, define `fit` there and name that file last:
#
#     python -m refkmodes conform --inits given,own -- Rscript spec/adapters/kmodes.R mine.R

# Cluster `data`, a data frame of factors.
#
# `start` is either the number of clusters (for --inits own) or a data frame of starting modes
# (for --inits given), because R's packages take one or the other in a single argument.
#
# Return a list with `labels`, counted from 1, `modes`, with one row for each cluster, and `cost`
# if you have it. Return NULL to skip a case, and call stop() to refuse it. For klaR, that is:
#
#     fit <- function(data, start) {
#       if (min(dim(data)) == 1) return(NULL)  # klaR fails on a single row or column.
#       model <- klaR::kmodes(data, start, iter.max = 1000)
#       list(labels = model$cluster, modes = model$modes, cost = sum(model$withindiff))
#     }
#
# The example below is the paper's loop, with the default tie rules.
fit <- function(data, start) {
  if (!is.data.frame(start)) return(NULL)
  rows <- data.matrix(data)
  modes <- data.matrix(start)
  if (nrow(modes) > nrow(unique(rows))) stop("There are more modes than distinct rows.")
  previous_labels <- NULL
  repeat {
    distances <- apply(modes, 1, function(mode) colSums(t(rows) != mode))
    distances <- matrix(distances, nrow(rows))
    labels <- max.col(-distances, ties.method = "first")
    if (identical(labels, previous_labels)) break
    for (label in unique(labels)) {
      members <- rows[labels == label, , drop = FALSE]
      modes[label, ] <- apply(members, 2, greatest_most_frequent)
    }
    previous_labels <- labels
  }
  list(labels = labels, modes = modes, cost = sum(rows != modes[labels, , drop = FALSE]))
}

greatest_most_frequent <- function(codes) {
  counts <- tabulate(codes)
  max(which(counts == max(counts)))
}

# Convert JSON rows to a matrix of their values.
as_value_matrix <- function(rows) {
  widths <- unique(lengths(rows))
  if (length(widths) != 1 || widths == 0) stop("The rows must have one length, above 0.")
  matrix(unlist(rows), ncol = widths, byrow = TRUE)
}

# Convert a matrix of values to a data frame of factors whose levels are the codes 1, 2, 3...
# `fit` never sees the values themselves, so it cannot take "NA" or "" for a missing value.
encode <- function(values, domains) {
  columns <- lapply(seq_along(domains), function(j) {
    factor(match(values[, j], domains[[j]]), levels = seq_along(domains[[j]]))
  })
  names(columns) <- paste0("V", seq_along(columns))
  list2DF(columns)
}

# Convert modes back to a matrix of values. Their codes may be numbers, text or factors.
decode <- function(modes, domains) {
  modes <- as.data.frame(modes)
  columns <- lapply(seq_along(domains), function(j) {
    domains[[j]][as.integer(as.character(modes[[j]]))]
  })
  do.call(cbind, columns)
}

answer <- function(request) {
  if (request$op != "cluster" || !request$init %in% c("given", "own")) {
    return(list(unsupported = TRUE))
  }
  rows <- as_value_matrix(request$rows)
  start_modes <- NULL
  if (request$init == "given") {
    # `fit` gets the modes without k, so it cannot make this check itself.
    if (length(request$modes) != request$k) stop("There must be k starting modes.")
    start_modes <- as_value_matrix(request$modes)
    if (ncol(start_modes) != ncol(rows)) stop("The modes must be as long as the rows.")
  }
  # A radix sort orders text by code point, whatever the locale.
  domains <- lapply(seq_len(ncol(rows)), function(j) {
    sort(unique(c(rows[, j], start_modes[, j])), method = "radix")
  })
  start <- if (is.null(start_modes)) request$k else encode(start_modes, domains)

  # Standard output is for replies, so whatever `fit` prints goes to standard error.
  sink(stderr())
  on.exit(sink())
  result <- fit(encode(rows, domains), start)
  if (is.null(result)) return(list(unsupported = TRUE))

  # I() keeps a single label an array in the JSON.
  reply <- list(labels = I(as.integer(result$labels) - 1L), modes = decode(result$modes, domains))
  reply$cost <- result$cost
  reply
}

for (path in commandArgs(trailingOnly = TRUE)) source(path)
input <- file("stdin", open = "r")
repeat {
  line <- readLines(input, n = 1)
  if (length(line) == 0) break
  # Unlike fromJSON, parse_json does not simplify, which would turn the text "NA" into NA.
  request <- jsonlite::parse_json(line)
  reply <- tryCatch(answer(request), error = function(e) list(error = conditionMessage(e)))
  writeLines(jsonlite::toJSON(reply, auto_unbox = TRUE, digits = NA), useBytes = TRUE)
  flush(stdout())
}
