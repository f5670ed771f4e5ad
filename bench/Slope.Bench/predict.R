# Tunes glmnet at five mixings on the given folds, and predicts the rows of fold 0. Arguments: long or default (the grid), family, folder.
# Prints a line of linear predictors for each of: the best mixing, the lasso, ridge, and the mean of all five.
suppressMessages(library(glmnet))
arguments <- commandArgs(trailingOnly = TRUE)
path_of <- function(name) file.path(arguments[3], name)
read <- function(name) readBin(path_of(name), "double", file.size(path_of(name)) / 8)

y <- read("y")
x <- matrix(read("x"), nrow = length(y))
folds <- read("folds")
fitted <- folds > 0

# On wide data the default strengths can end before the best one, above all for ridge.
tuned <- lapply(c(1, 0.5, 0.1, 0.01, 0), function(mixing) {
  grid <- if (arguments[1] == "long") list(lambda.min.ratio = if (mixing > 0) 1e-4 else 1e-6)
  do.call(cv.glmnet, c(list(x[fitted, ], y[fitted], family = arguments[2], alpha = mixing, foldid = folds[fitted]), grid))
})
linear <- sapply(tuned, predict, newx = x[!fitted, ], s = "lambda.min")
best <- which.min(sapply(tuned, function(one) min(one$cvm)))
for (line in list(linear[, best], linear[, 1], linear[, 5], rowMeans(linear))) cat(sprintf("%.12g", line), "\n")
