# What an R user runs in place of `slope fit`. Argument: a CSV file whose first column is the response.
suppressMessages(library(glmnet))
table <- read.csv(commandArgs(trailingOnly = TRUE)[1])
set.seed(1)
cat(cv.glmnet(as.matrix(table[, -1]), table[, 1], nfolds = 5)$lambda.min)
