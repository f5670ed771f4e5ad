# Times glmnet's lasso path on the arrays in a folder. Arguments: clock, family, folder.
suppressMessages(library(glmnet))
arguments <- commandArgs(trailingOnly = TRUE)
path_of <- function(name) file.path(arguments[3], name)
read <- function(name) readBin(path_of(name), "double", file.size(path_of(name)) / 8)

y <- read("y")
if (file.exists(path_of("responses"))) y <- matrix(y, ncol = read("responses"))
x <- if (file.exists(path_of("starts"))) {
  Matrix::sparseMatrix(i = read("rows"), p = read("starts"), x = read("x"), index1 = FALSE,
                       dims = c(length(y), length(read("starts")) - 1))
} else {
  matrix(read("x"), nrow = NROW(y))
}

# Given folds, it prints the time of cross-validation and its best score.
if (file.exists(path_of("folds"))) {
  time <- system.time(tuned <- cv.glmnet(x, y, family = arguments[2], foldid = read("folds")))
  cat(time[[arguments[1]]], format(min(tuned$cvm), digits = 12))
  quit()
}
strengths <- read("strengths")
if (file.exists(path_of("events"))) y <- cbind(time = y, status = read("events"))

# Tweedie's family with the power 1.5.
family <- arguments[2]
if (family == "tweedie") {
  family <- quasipoisson()
  family$variance <- function(mu) mu^1.5
  family$dev.resids <- function(y, mu, weights) 4 * weights * (sqrt(y) - sqrt(mu))^2 / sqrt(mu)
}

# Given a threshold, it prints the time of one path, and the worst relative duality gap along it.
if (file.exists(path_of("threshold"))) {
  source(sub("path.R$", "gap.R", sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))))
  path <- function(lambda) glmnet(x, y, family = family, lambda = lambda, thresh = read("threshold"), maxit = 1e9)
  invisible(path(strengths[1:2]))
  time <- system.time(fit <- path(strengths))
  cat(time[[arguments[1]]], if (length(fit$lambda) < length(strengths)) 1 else worst_gap(fit, x, y, family))
  quit()
}

# The clock counts whole milliseconds, so short paths are timed several at once.
seconds <- function(runs) {
  system.time(for (run in seq_len(runs)) glmnet(x, y, family = family, lambda = strengths))[[arguments[1]]] / runs
}
runs <- ceiling(0.15 / max(0.001, min(seconds(1), seconds(1))))
cat(median(replicate(3, seconds(runs))))
